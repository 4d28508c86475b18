//! Places in the input that a recognizer can return to.

use alloc::boxed::Box;
#[cfg(not(target_has_atomic = "ptr"))]
use alloc::rc::Rc as Arc;
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt::{self, Display, Formatter};

use super::{Failure, Pending, Recent, Recognizer};
use crate::engine::SavedSet;
use crate::error::{Position, Window};

/// A place in the input that a [`Recognizer`] can return to. Dropping it frees what it kept alive.
#[derive(Clone, Debug)]
pub struct Checkpoint {
    /// Shared with one slot. Its address is the identity, and its count shows whether it is held.
    token: Arc<()>,
}

/// The [`Checkpoint`] is stale, or belongs to another recognizer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InvalidCheckpoint;

impl Display for InvalidCheckpoint {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("the checkpoint belongs to another recognizer, or was ended by a reset or by a rollback past it")
    }
}

impl core::error::Error for InvalidCheckpoint {}

#[derive(Debug)]
struct Slot {
    token: Arc<()>,
    set: SavedSet,
    position: Position,
    partial: Window,
    recent: Recent,
    failure: Option<Failure>,
    pending: Option<Box<Pending>>,
}

impl Slot {
    #[inline]
    fn is_held(&self) -> bool {
        Arc::strong_count(&self.token) > 1
    }
}

/// The valid checkpoints of one recognizer, oldest first.
#[derive(Debug, Default)]
pub(super) struct Checkpoints {
    slots: Vec<Slot>,
    /// Tokens that no checkpoint holds any more, kept to spare an allocation.
    spare_tokens: Vec<Arc<()>>,
    /// At this many slots, the dropped ones are sought among them all.
    next_sweep: usize,
}

impl Checkpoints {
    /// Also makes room to keep the token later, so that a warm recognizer allocates nothing.
    #[cold]
    fn new_token(&mut self) -> Arc<()> {
        self.spare_tokens.reserve(self.slots.len() + 1);
        Arc::default()
    }

    #[inline]
    fn pop(&mut self) {
        if let Some(slot) = self.slots.pop().filter(|slot| !slot.is_held()) {
            self.spare_tokens.push(slot.token);
        }
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        while self.slots.len() > len {
            self.pop();
        }
    }
}

impl Recognizer {
    /// Marks the current place, at the cost of copying the current items and any pending terminal.
    ///
    /// The checkpoint stays valid, for any number of rollbacks, until a [`reset`](Self::reset) or a
    /// rollback to an earlier checkpoint.
    #[inline]
    pub fn checkpoint(&mut self) -> Checkpoint {
        self.release_dropped_checkpoints();
        if self.checkpoints.slots.len() > self.checkpoints.next_sweep {
            self.sweep_checkpoints();
        }
        let token = self.checkpoints.spare_tokens.pop().unwrap_or_else(|| self.checkpoints.new_token());
        let checkpoint = Checkpoint { token: Arc::clone(&token) };
        let (position, partial, failure) = (self.position, self.partial, self.failure.clone());
        self.checkpoints.slots.push(Slot {
            token,
            set: self.engine.save(),
            position,
            partial,
            recent: self.recent,
            failure,
            pending: self.pending.clone(),
        });
        checkpoint
    }

    /// Returns to a checkpoint, even after a failed [`feed`](Self::feed), and ends the later ones.
    ///
    /// # Errors
    ///
    /// If the checkpoint is not a valid one of this recognizer, which then stays as it is.
    #[inline]
    pub fn rollback(&mut self, checkpoint: &Checkpoint) -> Result<(), InvalidCheckpoint> {
        let is_sought = |slot: &Slot| Arc::ptr_eq(&slot.token, &checkpoint.token);
        let index = self.checkpoints.slots.iter().rposition(is_sought).ok_or(InvalidCheckpoint)?;
        self.checkpoints.truncate(index + 1);
        let slot = &self.checkpoints.slots[index];
        self.engine.forget_after(Some(&slot.set));
        self.engine.restore(&slot.set);
        (self.position, self.partial, self.recent) = (slot.position, slot.partial, slot.recent);
        if slot.pending.is_some() {
            self.pending.clone_from(&slot.pending);
        }
        if self.failure.is_some() || slot.failure.is_some() {
            self.failure.clone_from(&slot.failure);
        }
        Ok(())
    }

    #[inline]
    pub(super) fn release_dropped_checkpoints(&mut self) {
        while self.checkpoints.slots.last().is_some_and(|slot| !slot.is_held()) {
            self.checkpoints.pop();
            self.engine.forget_after(self.checkpoints.slots.last().map(|slot| &slot.set));
        }
    }

    #[cold]
    fn sweep_checkpoints(&mut self) {
        let Checkpoints { slots, spare_tokens, next_sweep } = &mut self.checkpoints;
        spare_tokens.extend(slots.extract_if(.., |slot| !slot.is_held()).map(|slot| slot.token));
        self.engine.keep_only(slots.iter_mut().map(|slot| &mut slot.set));
        *next_sweep = 2 * slots.len() + 8;
    }
}
