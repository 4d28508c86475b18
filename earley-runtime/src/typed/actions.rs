//! Runs one action, and gives its error the type that the parser returns.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::Display;

use crate::error::{Cause, Error, Position};

/// Keeps `return` and `?` within the action.
#[inline(always)]
pub fn run<T>(action: impl FnOnce() -> T) -> T {
    action()
}

#[diagnostic::on_unimplemented(
    message = "an alternative with no action and no values gives its text, a `{T}`, and not a `{Self}`",
    label = "the type of the rule",
    note = "bind the text and convert it, as in `text:$( … ) => {{ text.to_owned() }}`"
)]
pub trait MatchedText<T> {
    fn of(text: T) -> Self;
}

impl<T> MatchedText<T> for T {
    #[inline(always)]
    fn of(text: T) -> T {
        text
    }
}

/// A reference also coerces to a pointer.
#[diagnostic::do_not_recommend]
impl<T: ?Sized> MatchedText<&T> for *const T {
    fn of(text: &T) -> Self {
        text
    }
}

#[inline(always)]
pub fn matched<V: MatchedText<T>, T>(text: T) -> V {
    V::of(text)
}

/// The error of an action in a grammar that names no error type.
pub struct Message(String);

/// `?` turns any error into it.
impl<E: Display> From<E> for Message {
    fn from(error: E) -> Self {
        Self(error.to_string())
    }
}

#[inline(always)]
pub fn fallible<T, E: Display>(action: impl FnOnce() -> Result<T, E>) -> Result<T, Message> {
    action().map_err(Message::from)
}

/// For a grammar with `#![error(F)]`.
#[inline(always)]
pub fn fallible_into<T, E, F: From<E>>(action: impl FnOnce() -> Result<T, E>) -> Result<T, F> {
    action().map_err(F::from)
}

/// Why a typed parser has no value.
pub enum Stop<F> {
    Parse(Error),
    /// With the position and the length of the action's text.
    Action(F, Place),
}

impl<F> Stop<F> {
    pub(super) fn offset(&self) -> u64 {
        match self {
            Self::Parse(error) => error.stream_offset(),
            Self::Action(_, Place(position, _)) => position.offset,
        }
    }
}

pub struct Place(pub(super) Position, pub(super) usize);

pub fn converted<F, E>(stops: Vec<Stop<F>>, convert: impl FnMut(Stop<F>) -> E) -> Vec<E> {
    stops.into_iter().map(convert).collect()
}

#[cold]
pub fn into_error(stop: Stop<Message>) -> Error {
    match stop {
        Stop::Parse(error) => error,
        Stop::Action(Message(message), Place(position, length)) => {
            Error::new(position, Cause::Action { message, length })
        }
    }
}

#[cold]
pub fn into_own_error<F: From<Error>>(stop: Stop<F>) -> F {
    match stop {
        Stop::Parse(error) => error.into(),
        Stop::Action(error, _) => error,
    }
}
