//! Where the jumps of a proved program lead.

use alloc::vec::Vec;

/// For each jump, every offset at which some run goes on after it, taken or not.
///
/// A proof finds these by following all runs. It may list a way that no run takes, but it leaves
/// none out.
#[derive(Clone, Debug, Default)]
pub struct Landings {
    /// Indexed by the offset of the jump. Each list is short, and in the order found.
    by_jump: Vec<Vec<usize>>,
}

impl Landings {
    pub(crate) fn add(&mut self, jump: usize, landing: usize) {
        if jump >= self.by_jump.len() {
            self.by_jump.resize(jump + 1, Vec::new());
        }
        let known = &mut self.by_jump[jump];
        if !known.contains(&landing) {
            known.push(landing);
        }
    }

    /// Every offset that some jump leads to.
    pub fn all(&self) -> impl Iterator<Item = usize> {
        self.by_jump.iter().flatten().copied()
    }

    /// The offsets that come after the jump at this offset.
    pub fn after(&self, jump: usize) -> &[usize] {
        self.by_jump.get(jump).map_or(&[], Vec::as_slice)
    }
}
