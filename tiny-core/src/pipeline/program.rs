//! The assembler's result, as users see it.

use alloc::vec::Vec;

use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::source::{Location, Sources};
use crate::ir::linked::{Linked, SymbolKind};
use crate::machine::{Word, WordSize};
use crate::numbers::integer::Integer;
use crate::numbers::interval::Interval;
use crate::stages::asm::read::encoding::composed;
use crate::stages::asm::read::files::FilePath;

/// An assembled program, with its names and what the checks found.
///
/// The methods that take a word type `W` give `None` unless it is the program's own.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) linked: Linked,
    pub(crate) sources: Sources,
    /// The files that `.include` brought in.
    pub(crate) included: Vec<FilePath>,
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) proved: Vec<Location>,
    /// The address and range of each cell that a run may start with set.
    pub(crate) inputs: Vec<(Integer, Interval)>,
    pub(crate) longest_run: Option<alloc::boxed::Box<crate::diagnostics::case::Case>>,
}

impl Program {
    /// The size of its words.
    pub fn word_size(&self) -> WordSize {
        self.linked.word_size
    }

    /// The code.
    pub fn code<W: Word>(&self) -> Option<Vec<W>> {
        self.linked.code()
    }

    /// The address of a cell that `.cell` declares.
    pub fn cell<W: Word>(&self, name: &str) -> Option<W> {
        // An image has only the names of its contract.
        let field = || self.linked.contract.iter().find(|field| field.name == composed(name));
        self.word(self.symbol(SymbolKind::Cell, name).or_else(|| Some(&field()?.address))?)
    }

    /// The value of a `.const`, if it fits a word.
    pub fn constant<W: Word>(&self, name: &str) -> Option<W> {
        self.word(self.symbol(SymbolKind::Constant, name)?)
    }

    /// The offset of a label or subroutine.
    pub fn label(&self, name: &str) -> Option<usize> {
        self.symbol(SymbolKind::Label, name)?.to()
    }

    /// Where in the source the word at `offset` came from, such as the instruction of a fault.
    pub fn location(&self, offset: usize) -> Option<Location> {
        self.sources.locate(self.linked.span_at(offset)?)
    }

    /// The warnings, in source order.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Each `.state`, `.output`, `.invariant`, `.ensures` and `.expect`, all of which were proved. None, if the checks were off.
    pub fn proved(&self) -> &[Location] {
        &self.proved
    }

    /// A number of steps that no run exceeds, if halting was proved. Some run reaches it, unless
    /// that was too hard to settle. For an image, or a listing with `.image`, it may be only what that states.
    pub fn max_steps(&self) -> Option<u64> {
        self.linked.max_steps()
    }

    fn symbol(&self, kind: SymbolKind, name: &str) -> Option<&Integer> {
        let name = composed(name);
        let symbol =
            self.linked.symbols.iter().find(|symbol| symbol.kind == kind && symbol.name == name)?;
        symbol.value.as_ref()?.exact()
    }

    fn word<W: Word>(&self, value: &Integer) -> Option<W> {
        if W::SIZE == self.word_size() { value.word() } else { None }
    }
}
