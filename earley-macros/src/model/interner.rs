//! Numbers distinct values in the order in which they are first seen.

use std::collections::HashMap;
use std::hash::Hash;

#[derive(Debug)]
pub struct Interner<T> {
    values: Vec<T>,
    indices: HashMap<T, usize>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { values: Vec::new(), indices: HashMap::new() }
    }
}

impl<T: Clone + Eq + Hash> Interner<T> {
    pub fn starting_with(values: impl IntoIterator<Item = T>) -> Self {
        let mut interner = Self::default();
        values.into_iter().for_each(|value| _ = interner.intern(value));
        interner
    }

    pub fn intern(&mut self, value: T) -> usize {
        *self.indices.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() - 1
        })
    }
}

impl<T> std::ops::Deref for Interner<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.values
    }
}
