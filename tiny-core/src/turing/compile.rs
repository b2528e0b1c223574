//! Chooses a word size, writes the source and assembles it.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Display};

use num_bigint::BigInt;

use super::machine::{Machine, TapeSymbol};
use super::tapes::{self, Tape};
use super::writer::Writer;
use super::{classic, states};
use crate::diagnostics::diagnostic::{Diagnostic, Diagnostics};
use crate::diagnostics::wording::counted;
use crate::limits;
use crate::machine::WordSize;
use crate::pipeline::{Assembler, Program};

/// The longest tape, which leaves room under the limit of declared cells for the others.
const MOST_TAPE_CELLS: usize = limits::DECLARED_CELLS as usize - 16;

/// A way of making Tiny act as a Turing machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// The state is the program counter, and the tape runs both ways.
    #[default]
    Compact,
    /// The construction of Verkamp's article. Its tape ends on the left.
    Classic,
    /// Each half of the tape is one number, so there is no `MMOV`.
    MmovFree,
}

impl Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Compact => "compact",
            Self::Classic => "classic",
            Self::MmovFree => "mmov-free",
        })
    }
}

/// How to compile a [`Machine`].
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    layout: Layout,
    word_size: Option<WordSize>,
    tape_cells: Option<usize>,
    memory_limit: Option<usize>,
}

impl Options {
    /// The compact layout, in the narrowest word that holds the program, with all the tape that
    /// this word can address.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the layout. [`Layout::MmovFree`] takes unbounded words unless told otherwise.
    pub fn layout(self, layout: Layout) -> Self {
        Self { layout, ..self }
    }

    /// Sets the word size.
    pub fn word_size(self, size: WordSize) -> Self {
        Self { word_size: Some(size), ..self }
    }

    /// Sets the length of the tape, to fit a small memory. [`Layout::MmovFree`] has none to set.
    pub fn tape_cells(self, cells: usize) -> Self {
        Self { tape_cells: Some(cells), ..self }
    }

    /// Sets the bytes that [`Compiled::run`] may use for unbounded words, as
    /// [`HeapMemory`](crate::HeapMemory) counts them.
    pub fn memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: Some(bytes), ..self }
    }
}

/// A machine and its starting tape, as a Tiny program.
#[derive(Clone, Debug)]
pub struct Compiled {
    pub(super) machine: Machine,
    pub(super) start: Vec<TapeSymbol>,
    pub(super) memory_limit: Option<usize>,
    pub(super) tape_cells: usize,
    pub(super) layout: Layout,
    source: String,
    program: Program,
}

impl Compiled {
    /// The source, with labels and comments that name the states.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// The assembled source.
    pub fn program(&self) -> &Program {
        &self.program
    }
}

impl Machine {
    /// Compiles the machine with a starting tape, given as symbols between spaces. The head starts
    /// on the first.
    ///
    /// # Errors
    ///
    /// If the tape has an unknown symbol, or the machine does not fit the options.
    pub fn compile(&self, tape: &str, options: &Options) -> Result<Compiled, Diagnostics> {
        if self.states.is_empty() {
            let error = Diagnostic::unplaced("this machine has no states");
            return Err(error.with_help("make one with `Machine::parse`").into());
        }
        if let Some(size @ (WordSize::I16 | WordSize::I32 | WordSize::I64)) = options.word_size {
            let error =
                Diagnostic::unplaced(format!("a Turing machine cannot have `{size}` words"));
            return Err(error.with_help("use `u8`, `u16`, `u32` or `unbounded`").into());
        }
        let tape = self.parse_tape(tape)?;
        let unbounded = (options.layout == Layout::MmovFree).then_some(WordSize::Unbounded);
        let asked = options.word_size.or(unbounded);
        let mut sizes = [WordSize::U8, WordSize::U16, WordSize::U32, WordSize::Unbounded]
            .into_iter()
            .filter(|&size| size >= asked.unwrap_or_default());
        let error = match (sizes.find_map(|size| self.attempt(&tape, options, size)), asked) {
            (Some((compiled, written)), Some(asked)) if compiled.program.word_size() != asked => {
                // The first word that the narrower size cannot address shows what does not fit.
                let past = asked.largest().and_then(|largest| {
                    compiled.program.location(usize::try_from(largest + 1).ok()?)
                });
                let span = past.and_then(|place| *written.origins.get(place.line - 1)?);
                let message = format!(
                    "the {} program for this machine and tape is too large for `{asked}` words",
                    options.layout
                );
                let span = span.or(self.transitions.first().map(|first| first.span));
                Diagnostic { span, ..Diagnostic::unplaced(message) }
                    .with_help(format!("use `{}` words", compiled.program.word_size()))
            }
            (Some((compiled, _)), _) => return Ok(compiled),
            (None, _) => {
                match options
                    .tape_cells
                    .filter(|&cells| !(tape.len().max(1)..=MOST_TAPE_CELLS).contains(&cells))
                {
                    Some(cells) => Diagnostic::unplaced(format!(
                        "the tape cannot have {}",
                        counted(cells, "cell")
                    ))
                    .with_help(format!("give it from {} to {MOST_TAPE_CELLS}", tape.len().max(1))),
                    None => Diagnostic::unplaced(format!(
                        "the {} program for this machine and tape is over the assembler's limits",
                        options.layout
                    ))
                    .with_help("use a shorter tape, fewer transitions or the compact layout"),
                }
            }
        };
        Err(Diagnostic { location: error.span.and_then(|span| self.sources.locate(span)), ..error }
            .into())
    }

    fn attempt(
        &self,
        start: &[TapeSymbol],
        options: &Options,
        size: WordSize,
    ) -> Option<(Compiled, Writer)> {
        let addressable = size.largest().and_then(|largest| usize::try_from(largest + 1).ok());
        let room = addressable
            .map_or(MOST_TAPE_CELLS, |cells| MOST_TAPE_CELLS.min(cells - tapes::FIRST_CELL));
        let tape_cells = options.tape_cells.unwrap_or(room);
        let layout = options.layout;
        if layout != Layout::MmovFree && !(start.len().max(1)..=room).contains(&tape_cells) {
            return None;
        }

        let mut out = Writer::default();
        let numbered =
            self.symbols.iter().enumerate().map(|(number, name)| format!("{number} for {name}"));
        out.line(format_args!("; A Turing machine, in the {layout} layout."));
        out.line(format_args!("; Symbols: {}.", numbered.collect::<Vec<_>>().join(", ")));
        out.line(format_args!(".word {size}"));
        match layout {
            Layout::Classic => classic::write(&mut out, self, start, tape_cells),
            Layout::Compact => {
                states::write(&mut out, self, &Tape::Cells { start, length: tape_cells })
            }
            Layout::MmovFree => states::write(&mut out, self, &self.numbers(start, size)?),
        }
        let program = Assembler::new().unchecked().assemble("<turing>", &out.text).ok()?;
        let source = core::mem::take(&mut out.text);
        Some((
            Compiled {
                machine: self.clone(),
                start: start.into(),
                memory_limit: options.memory_limit,
                tape_cells,
                layout,
                source,
                program,
            },
            out,
        ))
    }

    /// The base that the halves of an `mmov-free` tape are written in.
    pub(super) fn base(&self) -> u64 {
        self.symbols.len().max(2) as u64
    }

    fn numbers(&self, start: &[TapeSymbol], size: WordSize) -> Option<Tape<'static>> {
        let base = self.base();
        let bound = size.largest().map(|largest| largest.div_ceil(2));
        let (&first, rest) = start.split_first().unwrap_or((&TapeSymbol(0), &[]));
        let most_bits = 4 * limits::DIGITS as u64;
        let push = |number: BigInt, symbol: &TapeSymbol| {
            (number.bits() < most_bits).then(|| number * base + symbol.0)
        };
        let rest = rest.iter().rev().try_fold(BigInt::ZERO, push)?;
        bound.is_none_or(|bound| base <= bound && rest < bound.into()).then_some(Tape::Numbers {
            first,
            rest,
            base,
            bound,
        })
    }
}
