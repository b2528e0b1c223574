//! What the `Script` of a module is made of: its errors, and the steps of a call.

use core::fmt::{self, Debug, Display};
use core::marker::PhantomData;
use core::ops::RangeInclusive;

use super::engine::{MOST_FUEL, Processor, interpret};
use super::host::Host;
use super::outcome::{Exit, FaultKind};
use super::word::{Arithmetic, Word};

/// What the errors of a module's `Script` need to know of it.
pub trait Contract: Clone + Debug + Eq + 'static {
    /// The type of a range's ends, as [`RangeError::range`] gives them.
    type Bound: Word + Copy + Into<i64>;

    /// Each range that is checked: the name of its field, and its two ends.
    /// After them comes the text of each clause, with the empty range `1..=0`.
    const RANGES: &'static [(&'static str, Self::Bound, Self::Bound)];

    /// The entry of the first clause, if there is one.
    const FIRST_CLAUSE: Option<u16> = None;
}

/// A field of the script `S` is outside its range, or some fields break a clause of its contract.
///
/// It holds only which field or clause. So the names take no flash unless they are asked for.
#[derive(Clone, PartialEq, Eq)]
pub struct RangeError<S> {
    entry: u16,
    script: PhantomData<fn() -> S>,
}

impl<S: Contract> Copy for RangeError<S> {}

/// The error for an entry of [`Contract::RANGES`].
#[cold]
pub const fn out_of_range<S>(entry: u16) -> RangeError<S> {
    RangeError { entry, script: PhantomData }
}

impl<S: Contract> RangeError<S> {
    const fn entry(&self) -> (&'static str, S::Bound, S::Bound) {
        let entry = self.entry as usize;
        if entry < S::RANGES.len() {
            S::RANGES[entry]
        } else {
            ("", S::Bound::ZERO, S::Bound::ZERO)
        }
    }

    /// The clause that does not hold, such as `.requires length > 0`. It is `None` for a range.
    pub const fn clause(&self) -> Option<&'static str> {
        match S::FIRST_CLAUSE {
            Some(first) if self.entry >= first => Some(self.name()),
            _ => None,
        }
    }

    /// The name of the field's cell, or the text of the [clause](Self::clause).
    pub const fn name(&self) -> &'static str {
        self.entry().0
    }

    /// The range that it is outside. For an array, some element is. For a clause, it is empty.
    ///
    /// The ends are `i64` if that is the script's word, `i32` for the other signed words, and otherwise `u32`.
    pub const fn range(&self) -> RangeInclusive<S::Bound> {
        self.entry().1..=self.entry().2
    }
}

impl<S: Contract> Debug for RangeError<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(clause) = self.clause() {
            return f.debug_struct("RangeError").field("clause", &clause).finish();
        }
        f.debug_struct("RangeError")
            .field("name", &self.name())
            .field("range", &self.range())
            .finish()
    }
}

impl<S: Contract> Display for RangeError<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, low, high) = self.entry();
        if self.clause().is_some() {
            return write!(f, "`{name}` does not hold");
        }
        write!(f, "`{name}` is outside {low}..={high}")
    }
}

impl<S: Contract> core::error::Error for RangeError<S> {}

#[cfg(feature = "defmt")]
impl<S: Contract> defmt::Format for RangeError<S> {
    fn format(&self, f: defmt::Formatter<'_>) {
        let (name, low, high) = self.entry();
        if self.clause().is_some() {
            return defmt::write!(f, "`{=str}` does not hold", name);
        }
        defmt::write!(f, "`{=str}` is outside {=i64}..={=i64}", name, low.into(), high.into());
    }
}

/// Why a call of the script `S` failed. Its state is as it was, though it may have printed or read.
///
/// A module names it `Error`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum CallError<S: Contract> {
    /// An input is outside the range that the proof covers, or the inputs break a `.requires`.
    Input(RangeError<S>),
    /// The host failed, or a script that was loaded at run time faulted.
    Fault(FaultKind),
    /// `AREAD` found no byte.
    NoInput,
    /// A loaded script took more steps than its image said.
    OutOfFuel,
    /// A loaded script would have left its state out of range, or broken an `.invariant`.
    State(RangeError<S>),
    /// A loaded script gave an output that is out of range, or broke an `.ensures`.
    Output(RangeError<S>),
}

impl<S: Contract> Copy for CallError<S> {}

impl<S: Contract> Display for CallError<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(error) if error.clause().is_some() => write!(f, "of the inputs, {error}"),
            Self::State(error) | Self::Output(error) if error.clause().is_some() => {
                write!(f, "after the script, {error}")
            }
            Self::Input(error) => write!(f, "the input {error}"),
            Self::Fault(kind) => write!(f, "the script faulted: {kind}"),
            Self::NoInput => f.write_str("the script found no byte to read"),
            Self::OutOfFuel => f.write_str("the script took more steps than its image said"),
            Self::State(error) => write!(f, "the script's state {error}"),
            Self::Output(error) => write!(f, "the script's output {error}"),
        }
    }
}

impl<S: Contract> core::error::Error for CallError<S> {}

/// Passes on an item of an expansion, and derives `defmt::Format` for it if this crate has that
/// feature. A procedural macro cannot see the features of the crates that its caller uses.
#[cfg(feature = "defmt")]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_format {
    ($($item:tt)*) => {
        #[derive($crate::__private::defmt::Format)]
        #[defmt(crate = $crate::__private::defmt)]
        $($item)*
    };
}

#[cfg(not(feature = "defmt"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_format {
    ($($item:tt)*) => { $($item)* };
}

/// The result of a call that ended in this way.
pub const fn finish<S: Contract>(exit: Exit) -> Result<(), CallError<S>> {
    if matches!(exit, Exit::Halted) { Ok(()) } else { Err(failure(exit)) }
}

/// The error of a call that ended before its `HALT`.
pub const fn failure<S: Contract>(exit: Exit) -> CallError<S> {
    match exit {
        // No caller passes `Halted`. An arm of its own would take a panic.
        Exit::Halted | Exit::OutOfFuel => CallError::OutOfFuel,
        Exit::WaitingForInput => CallError::NoInput,
        Exit::Fault(kind) => CallError::Fault(kind),
    }
}

/// One call of a script that may have been loaded. Fields go by their places in the signature.
pub trait Runner<W> {
    /// Sets the cells of a field.
    fn store<const LENGTH: usize>(&mut self, field: usize, values: &[W; LENGTH]);

    /// Runs the script from its start, for at most the steps that it claims.
    fn run<H: Host + ?Sized>(&mut self, host: &mut H) -> Exit;

    /// The cells of a field.
    fn load<const LENGTH: usize>(&self, field: usize) -> [W; LENGTH];
}

/// A call on the interpreter.
pub(super) struct Interpreted<'a, W, const CELLS: usize, const FIELDS: usize> {
    pub(super) code: &'a [W],
    pub(super) addresses: &'a [W; FIELDS],
    pub(super) fuel: usize,
    pub(super) cells: &'a mut [W; CELLS],
}

impl<W: Word + Copy, const CELLS: usize, const FIELDS: usize> Runner<W>
    for Interpreted<'_, W, CELLS, FIELDS>
{
    #[inline(always)]
    fn store<const LENGTH: usize>(&mut self, field: usize, values: &[W; LENGTH]) {
        store(self.cells, self.addresses.get(field).map_or(0, W::index), values);
    }

    #[inline(always)]
    fn run<H: Host + ?Sized>(&mut self, host: &mut H) -> Exit {
        run_briefly(self.code, self.cells, self.fuel, host)
    }

    #[inline(always)]
    fn load<const LENGTH: usize>(&self, field: usize) -> [W; LENGTH] {
        load(self.cells, self.addresses.get(field).map_or(0, W::index), [W::ZERO; LENGTH])
    }
}

/// Like [`run`], with no more fuel than `MOST_FUEL`, which takes less flash.
#[inline]
fn run_briefly<W: Word, const CELLS: usize, H: Host + ?Sized>(
    code: &[W],
    cells: &mut [W; CELLS],
    fuel: usize,
    host: &mut H,
) -> Exit {
    let processor = &mut Processor::at(0, fuel);
    // A RISC-V branch compares only registers. A length that is known would be put into one anew for
    // each operand, and one that is hidden stays there.
    if cfg!(target_arch = "riscv32") {
        interpret(code, &mut cells[..core::hint::black_box(CELLS).min(CELLS)], processor, host)
    } else {
        interpret(code, cells, processor, host)
    }
}

/// Runs code from its start, on the interpreter.
pub fn run<W: Word, const CELLS: usize, H: Host + ?Sized>(
    code: &[W],
    cells: &mut [W; CELLS],
    mut fuel: u64,
    host: &mut H,
) -> Exit {
    let mut processor = Processor::new();
    loop {
        let slice = fuel.min(MOST_FUEL as u64);
        processor.fuel = slice as usize;
        fuel = fuel.wrapping_sub(slice);
        let exit = interpret(code, cells, &mut processor, host);
        if fuel == 0 || exit != Exit::OutOfFuel {
            return exit;
        }
    }
}

/// `get_mut`, for a `const fn`.
#[inline(always)]
pub const fn cell<W>(cells: &mut [W], address: usize) -> Option<&mut W> {
    if address < cells.len() { Some(&mut cells[address]) } else { None }
}

/// The address of an element of a field. That is known to be among the cells, so this only adds, but
/// it shows the compiler as much in the fewest instructions.
#[inline(always)]
const fn element<const CELLS: usize>(field: usize, index: usize) -> usize {
    let address = field.wrapping_add(index);
    let last = CELLS.saturating_sub(1);
    if CELLS.is_power_of_two() {
        address & last
    } else if address < last {
        address
    } else {
        last
    }
}

/// Copies a field into the cells.
#[inline(always)]
pub const fn store<W: Copy, const CELLS: usize, const LENGTH: usize>(
    cells: &mut [W; CELLS],
    address: usize,
    values: &[W; LENGTH],
) {
    let mut index = 0;
    while index < LENGTH {
        cells[element::<CELLS>(address, index)] = values[index];
        index = index.wrapping_add(1);
    }
}

/// Copies a field out of the cells, over `values`.
#[inline(always)]
pub const fn load<W: Copy, const CELLS: usize, const LENGTH: usize>(
    cells: &[W; CELLS],
    address: usize,
    mut values: [W; LENGTH],
) -> [W; LENGTH] {
    let mut index = 0;
    while index < LENGTH {
        values[index] = cells[element::<CELLS>(address, index)];
        index = index.wrapping_add(1);
    }
    values
}
