//! Sparse memory on the heap, with a cap.

use alloc::collections::BTreeMap;

use super::memory::{DEFAULT_LIMIT_BYTES, Memory, MemoryError};
use super::word::Word;

/// Sparse memory on the heap, in which any word is an address.
///
/// Needs the feature `alloc`.
///
/// A store that would pass the limit faults with [`MemoryFull`](crate::FaultKind::MemoryFull),
/// so a runaway program cannot exhaust the host. Each cell that is not zero counts as four words,
/// which covers the map's overhead, plus the digits of an unbounded address and value.
///
/// ```
/// use tiny_core::{HeapMemory, Vm};
///
/// let code: [u32; 4] = [0x08, 4_000_000_000, 7, 0xff]; // MOV [4000000000] 7  HALT
/// let mut vm = Vm::with_memory(&code, HeapMemory::new());
/// vm.run(&mut ())?;
/// assert_eq!(vm.memory().get(&4_000_000_000), 7);
/// # Ok::<(), tiny_core::Fault>(())
/// ```
#[derive(Clone, Debug)]
pub struct HeapMemory<W> {
    cells: BTreeMap<W, W>,
    used_bytes: usize,
    limit_bytes: usize,
}

impl<W: Word> HeapMemory<W> {
    /// An empty memory with a limit of 256 MiB.
    pub const fn new() -> Self {
        Self::with_limit(DEFAULT_LIMIT_BYTES)
    }

    /// An empty memory with a limit in bytes.
    pub const fn with_limit(limit_bytes: usize) -> Self {
        Self { cells: BTreeMap::new(), used_bytes: 0, limit_bytes }
    }

    /// The value of a cell.
    pub fn get(&self, address: &W) -> W {
        self.cells.get(address).cloned().unwrap_or(W::ZERO)
    }

    /// The address and value of each cell that is not zero, lowest address first.
    pub fn iter(&self) -> impl Iterator<Item = (&W, &W)> {
        self.cells.iter()
    }
}

impl<W: Word> Default for HeapMemory<W> {
    fn default() -> Self {
        Self::new()
    }
}

fn cell_bytes<W: Word>(address: &W, value: &W) -> usize {
    if *value == W::ZERO {
        0
    } else {
        4 * size_of::<W>() + address.heap_bytes() + value.heap_bytes()
    }
}

impl<W: Word> Memory<W> for HeapMemory<W> {
    fn load(&mut self, address: W) -> Result<W, MemoryError> {
        Ok(self.get(&address))
    }

    #[inline(always)]
    fn is_passive(&self) -> bool {
        true
    }

    fn largest_value_bytes(&self) -> usize {
        self.limit_bytes
    }

    fn store(&mut self, address: W, value: W) -> Result<(), MemoryError> {
        let freed = self.cells.get(&address).map_or(0, |old| cell_bytes(&address, old));
        let used = (self.used_bytes - freed).checked_add(cell_bytes(&address, &value));
        self.used_bytes = used.filter(|&used| used <= self.limit_bytes).ok_or(MemoryError::Full)?;
        if value == W::ZERO {
            self.cells.remove(&address);
        } else {
            self.cells.insert(address, value);
        }
        Ok(())
    }
}
