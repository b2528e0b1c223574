//! Where cells live.

use core::fmt::{self, Display};
use core::hash::BuildHasher;
use core::task::{Context, Poll};

use super::outcome::FaultKind;
use super::word::Word;

/// 256 MiB, or all that the target can count.
pub(super) const DEFAULT_LIMIT_BYTES: usize = 256usize.saturating_mul(1024).saturating_mul(1024);

/// The cells of a machine.
///
/// Arrays and slices hold the cells from address 0 on. `heapless::LinearMap` and
/// `heapless::IndexMap` hold only the cells that are not zero, at any address. The second is faster
/// for many cells, but links in a bounds check of its own. Implement the trait to map cells to
/// hardware:
///
/// ```
/// use tiny_core::{Memory, MemoryError, Vm};
///
/// struct Board { led: bool, ram: [u8; 8] }
///
/// impl Memory<u8> for Board {
///     fn load(&mut self, address: u8) -> Result<u8, MemoryError> {
///         match address {
///             255 => Ok(self.led.into()),
///             _ => self.ram.load(address),
///         }
///     }
///
///     fn store(&mut self, address: u8, value: u8) -> Result<(), MemoryError> {
///         match address {
///             255 => Ok(self.led = value != 0),
///             _ => self.ram.store(address, value),
///         }
///     }
/// }
///
/// let code = [0x08, 255, 1, 0xff]; // MOV [255] 1  HALT
/// let mut vm = Vm::with_memory(&code, Board { led: false, ram: [0; 8] });
/// vm.run(&mut ())?;
/// assert!(vm.memory().led);
/// # Ok::<(), tiny_core::Fault>(())
/// ```
#[diagnostic::on_unimplemented(
    note = "a memory is an array, slice or `heapless` map of the code's own word type, `{W}`",
    note = "a `Vec`, a `Box` and `HeapMemory` need the feature `alloc`"
)]
pub trait Memory<W: Word> {
    /// Reads a cell. A cell that was never written holds zero.
    fn load(&mut self, address: W) -> Result<W, MemoryError>;

    /// Writes a cell, or leaves it as it was and fails.
    fn store(&mut self, address: W, value: W) -> Result<(), MemoryError>;

    /// The cells from address 0 on that are plain RAM, which need not be all of them.
    ///
    /// Predecoded and native code work on this slice, and may keep its cells in registers. With
    /// `None`, the default, the interpreter runs instead and every access reaches the host.
    fn as_plain_cells(&mut self) -> Option<&mut [W]> {
        None
    }

    /// For `Vm::run_async`, after an access was [not ready](MemoryError::NotReady):
    /// whether it is worth another try. If not, wake the context's waker when it is.
    ///
    /// By default it always is, so the machine tries again each time that it has yielded.
    fn poll_access(&mut self, _context: &mut Context<'_>) -> Poll<()> {
        Poll::Ready(())
    }

    /// A cell that is plain RAM, whether or not it is among those from address 0 on.
    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn resident_cell(&mut self, address: W) -> Option<&mut W> {
        self.as_plain_cells()?.get_mut(address.index())
    }

    /// Whether reading a cell twice is the same as reading it once, so that nothing need be kept.
    #[doc(hidden)]
    #[inline(always)]
    fn is_passive(&self) -> bool {
        false
    }

    /// The most heap that an unbounded product may take. A larger one is not even worked out.
    #[doc(hidden)]
    #[inline(always)]
    fn largest_value_bytes(&self) -> usize {
        DEFAULT_LIMIT_BYTES
    }
}

/// Why a cell could not be read or written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum MemoryError {
    /// There is no cell at that address.
    OutOfRange,
    /// There is no room for the value.
    Full,
    /// The device behind the cell failed.
    Failed,
    /// Not yet. The run stops with a fault, and the next tries this access again, and only this
    /// one: the instruction's loads that succeeded are remembered.
    NotReady,
}

impl From<MemoryError> for FaultKind {
    #[inline]
    fn from(error: MemoryError) -> Self {
        match error {
            MemoryError::OutOfRange => Self::AddressOutOfRange,
            MemoryError::Full => Self::MemoryFull,
            MemoryError::Failed => Self::MemoryFailed,
            MemoryError::NotReady => Self::MemoryNotReady,
        }
    }
}

impl Display for MemoryError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        FaultKind::from(*self).fmt(f)
    }
}

impl core::error::Error for MemoryError {}

impl<W: Word> Memory<W> for [W] {
    #[inline(always)]
    fn load(&mut self, address: W) -> Result<W, MemoryError> {
        self.get(address.index()).cloned().ok_or(MemoryError::OutOfRange)
    }

    #[inline(always)]
    fn store(&mut self, address: W, value: W) -> Result<(), MemoryError> {
        *self.get_mut(address.index()).ok_or(MemoryError::OutOfRange)? = value;
        Ok(())
    }

    #[inline(always)]
    fn as_plain_cells(&mut self) -> Option<&mut [W]> {
        Some(self)
    }

    #[inline(always)]
    fn is_passive(&self) -> bool {
        true
    }
}

macro_rules! delegate {
    ([$($generics:tt)*] $type:ty, |$this:ident| $inner:expr) => {
        impl<W: Word, $($generics)*> Memory<W> for $type {
            // Unoptimised, a copy in each of the interpreter's arms would double its stack frame.
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn load(&mut $this, address: W) -> Result<W, MemoryError> {
                $inner.load(address)
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn store(&mut $this, address: W, value: W) -> Result<(), MemoryError> {
                $inner.store(address, value)
            }

            #[inline(always)]
            fn as_plain_cells(&mut $this) -> Option<&mut [W]> {
                $inner.as_plain_cells()
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn resident_cell(&mut $this, address: W) -> Option<&mut W> {
                $inner.resident_cell(address)
            }

            fn poll_access(&mut $this, context: &mut Context<'_>) -> Poll<()> {
                $inner.poll_access(context)
            }

            #[inline(always)]
            fn is_passive(&$this) -> bool {
                $inner.is_passive()
            }

            #[inline(always)]
            fn largest_value_bytes(&$this) -> usize {
                $inner.largest_value_bytes()
            }
        }
    };
}

delegate!([const N: usize] [W; N], |self| self[..]);
delegate!([M: Memory<W> + ?Sized] &mut M, |self| (**self));
#[cfg(feature = "alloc")]
delegate!([M: Memory<W> + ?Sized] alloc::boxed::Box<M>, |self| (**self));
#[cfg(feature = "alloc")]
delegate!([] alloc::vec::Vec<W>, |self| self[..]);

/// Zeros take no room, so storing one removes its cell.
macro_rules! sparse {
    (|$map:ident, $address:ident| $remove:expr) => {
        fn load(&mut self, address: W) -> Result<W, MemoryError> {
            Ok(self.get(&address).cloned().unwrap_or(W::ZERO))
        }

        fn is_passive(&self) -> bool {
            true
        }

        fn store(&mut self, $address: W, value: W) -> Result<(), MemoryError> {
            let $map = self;
            if value == W::ZERO {
                $remove;
                return Ok(());
            }
            $map.insert($address, value).map(drop).map_err(|_| MemoryError::Full)
        }
    };
}

impl<W: Word, const N: usize> Memory<W> for heapless::LinearMap<W, W, N> {
    // `remove` would link in a panic.
    sparse!(|map, address| map.retain(|cell, _| *cell != address));
}

impl<W: Word> Memory<W> for heapless::linear_map::LinearMapView<W, W> {
    sparse!(|map, address| map.retain(|cell, _| *cell != address));
}

impl<W: Word, S: BuildHasher, const N: usize> Memory<W> for heapless::IndexMap<W, W, S, N> {
    sparse!(|map, address| map.swap_remove(&address));
}
