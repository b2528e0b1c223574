//! What a path knows of the cells.

use alloc::vec::Vec;

use crate::machine::{Memory, MemoryError, Word};

/// The cells whose values are known, by address. Reading any other fails.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Known<W>(Vec<(W, W)>);

impl<W: Word> Known<W> {
    pub(super) const NOTHING: Self = Self(Vec::new());

    pub(super) fn get(&self, address: &W) -> Option<&W> {
        self.0.iter().find(|(known, _)| known == address).map(|(_, value)| value)
    }

    pub(super) fn forget(&mut self, address: &W) {
        self.forget_all(|known| known == address);
    }

    pub(super) fn forget_all(&mut self, is_changed: impl Fn(&W) -> bool) {
        self.0.retain(|(known, _)| !is_changed(known));
    }

    pub(super) fn is_nothing(&self) -> bool {
        self.0.is_empty()
    }

    /// The cost of copying this set. An empty set costs 1.
    pub(super) fn weight(&self) -> usize {
        let bytes: usize = self.0.iter().map(|(_, value)| value.heap_bytes()).sum();
        1 + self.0.len() / 8 + bytes / 64
    }
}

impl<W: Word> Memory<W> for Known<W> {
    fn load(&mut self, address: W) -> Result<W, MemoryError> {
        self.get(&address).cloned().ok_or(MemoryError::Failed)
    }

    #[inline(always)]
    fn is_passive(&self) -> bool {
        true
    }

    fn largest_value_bytes(&self) -> usize {
        crate::limits::FOLLOWED_VALUE_BYTES
    }

    fn store(&mut self, address: W, value: W) -> Result<(), MemoryError> {
        match self.0.binary_search_by(|(known, _)| known.cmp(&address)) {
            Ok(at) => self.0[at].1 = value,
            Err(at) => self.0.insert(at, (address, value)),
        }
        Ok(())
    }
}
