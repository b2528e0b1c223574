//! A machine's whole state during a proof, and the memory and host that work on it.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use crate::machine::{Host, InputError, Memory, MemoryError, OutputError, Word, WordSize};
use crate::numbers::integer::Integer;
use crate::stages::prove::costs::enumeration as cost;

/// How much output past the expected text is kept, for the message.
const SURPLUS_OUTPUT: usize = 40;

/// All that a run's future depends on. Equal states have equal futures.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct State<W> {
    /// The program's own word, which may be narrower than `W`.
    pub(super) word_size: WordSize,
    pub(super) offset: usize,
    /// The cells from address 0 on.
    pub(super) low: Vec<W>,
    /// The other cells that are not zero.
    pub(super) high: BTreeMap<W, W>,
    /// Kept only where some output is expected.
    pub(super) output: Vec<u8>,
}

impl<W: Word> State<W> {
    pub(super) fn get(&self, address: &W) -> W {
        self.low.get(address.index()).or_else(|| self.high.get(address)).cloned().unwrap_or(W::ZERO)
    }

    pub(super) fn value(&self, address: &Integer) -> Integer {
        address.word().map_or(Integer::ZERO, |address| Integer::of_word(&self.get(&address)))
    }

    pub(super) fn set(&mut self, address: W, value: W) {
        match self.low.get_mut(address.index()) {
            Some(cell) => *cell = value,
            None if value == W::ZERO => drop(self.high.remove(&address)),
            None => drop(self.high.insert(address, value)),
        }
    }

    /// Whether two states at one offset are equal, and the bytes that it took to tell. `witness`
    /// is the cell that told them apart last time, which most often does so again.
    pub(super) fn equals(&self, other: &Self, witness: &mut Option<W>) -> (bool, u64) {
        if witness.as_ref().is_some_and(|cell| self.get(cell) != other.get(cell))
            || (self.high.len(), self.output.len()) != (other.high.len(), other.output.len())
        {
            return (false, 0);
        }
        let low = || {
            (0..self.low.len())
                .find(|&cell| self.low[cell] != other.low[cell])
                .and_then(W::from_index)
        };
        let mut high = self.high.iter().zip(&other.high).filter(|(own, other)| own != other);
        *witness = low().or_else(|| high.next().map(|(own, other)| own.0.min(other.0).clone()));
        (witness.is_none() && self.output == other.output, self.bytes())
    }

    /// Roughly the memory that it takes, which is also what copying it costs.
    pub(super) fn bytes(&self) -> u64 {
        let size = self.word_size;
        let high: usize =
            self.high.iter().map(|(address, value)| cell_bytes(size, address, value)).sum();
        (self.low.len() * word_bytes::<W>(size) + high + self.output.len()) as u64
    }
}

fn word_bytes<W>(size: WordSize) -> usize {
    size.bytes().unwrap_or(size_of::<W>())
}

/// What a cell takes in a map, with the map's own overhead.
fn cell_bytes<W: Word>(size: WordSize, address: &W, value: &W) -> usize {
    if *value == W::ZERO {
        0
    } else {
        4 * word_bytes::<W>(size) + address.heap_bytes() + value.heap_bytes()
    }
}

/// The cells of a state, as a memory that charges for the slow ones.
pub(super) struct Metered<'a, W> {
    pub(super) word_size: WordSize,
    pub(super) low: &'a mut [W],
    pub(super) high: &'a mut BTreeMap<W, W>,
    pub(super) budget: &'a mut u64,
    /// One past the highest sparse cell reached.
    pub(super) cells_used: &'a mut u64,
}

impl<W: Word> Metered<'_, W> {
    fn charge(&mut self, address: &W, bytes: usize) -> Result<(), MemoryError> {
        *self.cells_used = (*self.cells_used).max((address.index() as u64).saturating_add(1));
        *self.budget = self.budget.saturating_sub(cost::SPARSE_CELL + bytes as u64);
        if *self.budget == 0 { Err(MemoryError::Full) } else { Ok(()) }
    }

    /// A broken descriptor can give an address beyond the word, which wraps as any sum does.
    fn wrapped_address(&self, address: &W) -> Result<Option<W>, MemoryError> {
        let wrapped = address.clone().wrapped_to(self.word_size);
        if W::HAS_INVALID_ADDRESSES && wrapped.is_below_zero() {
            return Err(MemoryError::OutOfRange);
        }
        Ok((wrapped != *address).then_some(wrapped))
    }

    fn load_high(&mut self, address: W) -> Result<W, MemoryError> {
        if let Some(wrapped) = self.wrapped_address(&address)? {
            return self.load(wrapped);
        }
        let value = self.high.get(&address).cloned().unwrap_or(W::ZERO);
        self.charge(&address, value.heap_bytes()).map(|()| value)
    }

    fn store_high(&mut self, address: W, value: W) -> Result<(), MemoryError> {
        if let Some(wrapped) = self.wrapped_address(&address)? {
            return self.store(wrapped, value);
        }
        self.charge(&address, cell_bytes(self.word_size, &address, &value))?;
        if value == W::ZERO {
            self.high.remove(&address);
        } else {
            self.high.insert(address, value);
        }
        Ok(())
    }
}

// Plain indexing, because `get` is a call in the unoptimised build that the macros run in.
impl<W: Word> Memory<W> for Metered<'_, W> {
    #[inline(always)]
    fn load(&mut self, address: W) -> Result<W, MemoryError> {
        let index = address.index();
        if index < self.low.len() { Ok(self.low[index].clone()) } else { self.load_high(address) }
    }

    #[inline(always)]
    fn is_passive(&self) -> bool {
        true
    }

    /// A larger product takes far more time than its bytes are charged for.
    fn largest_value_bytes(&self) -> usize {
        4096
    }

    #[inline(always)]
    fn store(&mut self, address: W, value: W) -> Result<(), MemoryError> {
        let index = address.index();
        let value = value.wrapped_to(self.word_size);
        if index >= self.low.len() {
            return self.store_high(address, value);
        }
        self.low[index] = value;
        Ok(())
    }
}

/// A host that hands out one chosen draw, and so stops the run at the next.
pub(super) struct Scripted<'a> {
    pub(super) draw: Option<u8>,
    pub(super) output: &'a mut Vec<u8>,
    pub(super) expected_length: Option<usize>,
    pub(super) bytes_written: u64,
}

impl Host for Scripted<'_> {
    fn write_byte(&mut self, byte: u8) -> Result<(), OutputError> {
        self.bytes_written += 1;
        match self.expected_length {
            Some(length) if self.output.len() >= length + SURPLUS_OUTPUT => {
                return Err(OutputError::Full);
            }
            Some(_) => self.output.push(byte),
            None => {}
        }
        Ok(())
    }

    fn read_byte(&mut self) -> Result<Option<u8>, InputError> {
        Ok(self.draw.take())
    }

    fn random_byte(&mut self) -> Option<u8> {
        self.draw.take()
    }
}
