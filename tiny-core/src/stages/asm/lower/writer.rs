//! The statements of one body, as they are being written, and the hidden cells and labels that they use.

use alloc::vec;
use alloc::vec::Vec;

use super::formula::{Cell, Region};
use crate::diagnostics::source::{Origin, Span};
use crate::ir::site::{Site, SiteKind};
use crate::machine::WordSize;
use crate::machine::isa::Mnemonic;
use crate::stages::asm::syntax::{
    Atom, HiddenCell, HiddenLabel, Operand, ScopeId, Statement, StatementKind, Term,
};

pub(super) struct Writer {
    pub(super) word_size: WordSize,
    pub(super) statements: Vec<Statement>,
    /// The statement that the next instructions come from.
    pub(super) span: Span,
    pub(super) scope: ScopeId,
    labels: usize,
    /// How many temporaries hold a value that is still needed.
    temporaries: usize,
}

impl Writer {
    pub(super) fn new(word_size: WordSize) -> Self {
        let span = Span::new(Origin::Macro, 0..0);
        Self {
            word_size,
            statements: Vec::new(),
            span,
            scope: ScopeId::GLOBAL,
            labels: 0,
            temporaries: 0,
        }
    }

    pub(super) fn label_count(&self) -> usize {
        self.labels
    }

    fn push(&mut self, kind: StatementKind) {
        self.statements.push(Statement { kind, span: self.span, scope: self.scope });
    }

    fn term(&self, atom: Atom) -> Term {
        Term { factor: 1, atom, span: self.span, scope: self.scope }
    }

    pub(super) fn instruction(&mut self, mnemonic: Mnemonic, operands: Vec<Operand>, site: Site) {
        self.push(StatementKind::Generated(mnemonic, operands, site.into()));
    }

    /// An instruction that stands for no part of its statement in particular.
    pub(super) fn plain(&mut self, mnemonic: Mnemonic, operands: Vec<Operand>) {
        self.instruction(mnemonic, operands, Site { span: self.span, kind: SiteKind::Other });
    }

    pub(super) fn copy(&mut self, to: &Cell, from: Operand) {
        self.plain(Mnemonic::Mov, vec![to.operand.clone(), from]);
    }

    pub(super) fn number(&self, number: i64) -> Operand {
        Operand::literal(Term::number(number, self.span).into())
    }

    pub(super) fn new_label(&mut self) -> HiddenLabel {
        self.labels += 1;
        HiddenLabel(self.labels - 1)
    }

    pub(super) fn place(&mut self, label: HiddenLabel) {
        self.push(StatementKind::HiddenLabel(label));
    }

    /// A label as the operand of a jump.
    pub(super) fn target(&self, label: HiddenLabel) -> Operand {
        Operand::literal(self.term(Atom::HiddenLabel(label)).into())
    }

    pub(super) fn go_to(&mut self, label: HiddenLabel) {
        self.plain(Mnemonic::Jmp, vec![self.target(label)]);
    }

    pub(super) fn hidden_cell(&self, cell: HiddenCell) -> Cell {
        let operand = Operand::cell(self.term(Atom::HiddenCell(cell)).into());
        Cell { operand, address: None, region: Region::Hidden(cell) }
    }

    /// A cell that is free until the innermost `with_temporaries` ends.
    pub(super) fn temporary(&mut self) -> Cell {
        self.temporaries += 1;
        self.hidden_cell(HiddenCell::Temporary(self.temporaries - 1))
    }

    /// Writes some code, after which the temporaries that it took are free again.
    pub(super) fn with_temporaries(&mut self, write: impl FnOnce(&mut Self)) {
        let in_use = self.temporaries;
        write(self);
        self.temporaries = in_use;
    }
}
