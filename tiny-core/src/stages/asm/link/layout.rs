//! Where each statement goes: the main program first, then the subroutines that it reaches.

use alloc::format;
use alloc::vec::Vec;

use crate::diagnostics::diagnostic::{Diagnostic, Lint};
use crate::diagnostics::report::Report;
use crate::diagnostics::source::Span;
use crate::diagnostics::wording::brief;
use crate::flow::components;
use crate::ir::value::Value;
use crate::limits;
use crate::machine::WordSize;
use crate::machine::isa::Mnemonic;
use crate::numbers::integer::Integer;
use crate::stages::asm::resolve::names::{Meaning, Names};
use crate::stages::asm::syntax::{
    Body, BodyId, Jumps, Name, ScopeId, Statement, StatementKind, Syntax,
};

pub(super) struct Layout {
    /// By body: whether the main program can reach it. The others are checked, then left out.
    emitted: Vec<bool>,
    /// The emitted bodies, then the others.
    pub(super) order: Vec<BodyId>,
    /// By body: where it starts.
    pub(super) starts: Vec<usize>,
    /// The offset of each emitted instruction, and then the end of the code.
    pub(super) instructions: Vec<usize>,
    prefixes: Vec<Prefix>,
}

struct Prefix {
    written: Integer,
    span: Span,
    offset: usize,
    index: usize,
}

/// Whether control can pass the last statement.
pub(super) fn falls_through(body: &Body, syntax: &Syntax) -> bool {
    let counts = |statement: &&Statement| {
        !matches!(statement.kind, StatementKind::Prefix(_)) && !syntax.is_dead(statement)
    };
    !body.statements.iter().rfind(counts).is_some_and(|last| last.kind.never_goes_on())
}

/// For each statement: whether the next word of code after it, or its own first, is data.
fn are_before_data(body: &Body) -> Vec<bool> {
    let mut answers = alloc::vec![false; body.statements.len()];
    let mut is_data = false;
    for (answer, statement) in answers.iter_mut().zip(&body.statements).rev() {
        if !statement.kind.is_marker() {
            is_data = matches!(statement.kind, StatementKind::Data(_));
        }
        *answer = is_data;
    }
    answers
}

/// The operand of each `APRINT` that some text stands for.
pub(super) fn text_words(text: &str, word_size: WordSize) -> Vec<u64> {
    match word_size {
        WordSize::U8 => text.bytes().map(u64::from).collect(),
        _ => text.chars().map(u64::from).collect(),
    }
}

/// The words of `CALL`, which is a `MOV` and a `JMP`.
pub(super) fn call_size() -> usize {
    size(Mnemonic::Mov) + size(Mnemonic::Jmp)
}

fn size(mnemonic: Mnemonic) -> usize {
    1 + mnemonic.arity()
}

impl Layout {
    pub(super) fn plan(
        syntax: &Syntax,
        word_size: WordSize,
        names: &mut Names<'_>,
        report: &mut Report,
    ) -> Self {
        let emitted = reachable_bodies(syntax, names, report);
        let (mut order, others): (Vec<_>, Vec<_>) =
            (0..syntax.bodies.len()).map(BodyId).partition(|body| emitted[body.0]);
        order.extend(others);
        let starts = alloc::vec![0; order.len()];
        let mut layout = Self {
            emitted,
            order: Vec::new(),
            starts,
            instructions: Vec::new(),
            prefixes: Vec::new(),
        };

        let mut offset = 0;
        let mut end = 0;
        for &id in &order {
            let Some(after) = layout.plan_body(syntax, id, offset, word_size, names) else {
                report.add(Diagnostic::unplaced(format!(
                    "the code is over the limit of {} words",
                    limits::CODE_WORDS
                )));
                return layout;
            };
            offset = after;
            if layout.is_emitted(id) {
                end = after;
            }
        }
        layout.instructions.retain(|&start| start < end);
        layout.instructions.push(end);
        Self { order, ..layout }
    }

    /// Returns where the body ends, unless that is past the limit.
    fn plan_body(
        &mut self,
        syntax: &Syntax,
        id: BodyId,
        start: usize,
        word_size: WordSize,
        names: &mut Names<'_>,
    ) -> Option<usize> {
        let body = &syntax.bodies[id.0];
        self.starts[id.0] = start;
        if let Some(name) = &body.name {
            names.locate(ScopeId::GLOBAL, &name.text, Value::offset(start));
        }
        let mut offset = start;
        let before_data = are_before_data(body);
        for (statement, is_data) in body.statements.iter().zip(before_data) {
            match &statement.kind {
                StatementKind::Label(name) => {
                    let value = Value { data_labels: is_data.into(), ..Value::offset(offset) };
                    names.locate(statement.scope, name, value);
                }
                _ if syntax.is_dead(statement) => {}
                StatementKind::HiddenLabel(label) => names.hidden_labels[label.0] = Some(offset),
                StatementKind::Prefix(written) if self.is_emitted(id) => {
                    let index = self.instructions.len();
                    self.prefixes.push(Prefix {
                        written: written.clone(),
                        span: statement.span,
                        offset,
                        index,
                    });
                }
                StatementKind::Prefix(_) | StatementKind::Structured(_) => {}
                StatementKind::Instruction(mnemonic, _)
                | StatementKind::Generated(mnemonic, ..) => {
                    self.place(&mut offset, &[*mnemonic])?
                }
                StatementKind::Text(text, _) => {
                    self.place(
                        &mut offset,
                        &[Mnemonic::Aprint].repeat(text_words(text, word_size).len()),
                    )?;
                }
                StatementKind::Call(_) => {
                    self.place(&mut offset, &[Mnemonic::Mov, Mnemonic::Jmp])?
                }
                StatementKind::Return => self.place(&mut offset, &[Mnemonic::Jmp])?,
                StatementKind::Data(words) => offset += words.len(),
            }
        }
        if id == BodyId::MAIN {
            offset += usize::from(self.needs_fence(syntax));
        } else if falls_through(body, syntax) {
            self.place(&mut offset, &[Mnemonic::Jmp])?;
        }
        (offset <= limits::CODE_WORDS).then_some(offset)
    }

    fn place(&mut self, offset: &mut usize, mnemonics: &[Mnemonic]) -> Option<()> {
        mnemonics.iter().try_for_each(|&mnemonic| {
            self.instructions.push(*offset);
            *offset += size(mnemonic);
            (*offset <= limits::CODE_WORDS).then_some(())
        })
    }

    pub(super) fn is_emitted(&self, body: BodyId) -> bool {
        self.emitted[body.0]
    }

    /// For each scope: whether its code is emitted.
    pub(super) fn emitted_scopes(&self, syntax: &Syntax) -> Vec<bool> {
        syntax.scopes.iter().map(|scope| self.is_emitted(scope.body) && !scope.is_dead).collect()
    }

    pub(super) fn needs_fence(&self, syntax: &Syntax) -> bool {
        falls_through(&syntax.bodies[BodyId::MAIN.0], syntax) && self.emitted[1..].contains(&true)
    }
}

/// Follows the calls from the main program, and refuses recursion anywhere.
fn reachable_bodies(syntax: &Syntax, names: &mut Names<'_>, report: &mut Report) -> Vec<bool> {
    let mut calls: Vec<Vec<(usize, &Name)>> = Vec::new();
    for body in &syntax.bodies {
        let called = body.statements.iter().filter_map(|statement| match &statement.kind {
            StatementKind::Call(name) => {
                let callee = callee(name, names, report)?;
                (!syntax.is_dead(statement)).then_some((callee.0, name))
            }
            _ => None,
        });
        calls.push(called.collect());
    }
    let edges: Vec<Vec<usize>> =
        calls.iter().map(|calls| calls.iter().map(|&(callee, _)| callee).collect()).collect();

    let mut reachable = alloc::vec![false; edges.len()];
    reachable[BodyId::MAIN.0] = true;
    for mut group in components(&edges) {
        group.sort_unstable();
        let from_group = || group.iter().flat_map(|&caller| &calls[caller]);
        if let Some((_, name)) =
            from_group().rfind(|(callee, _)| group.binary_search(callee).is_ok())
        {
            let error =
                Diagnostic::error(name.span, format!("this call to `{}` is recursive", name.text))
                    .with_note(
                        "a subroutine has one cell for its return address, and there is no stack",
                    );
            report.add(error.with_help("use a loop"));
        }
        if group.iter().any(|&body| reachable[body]) {
            from_group().for_each(|&(callee, _)| reachable[callee] = true);
        }
    }
    reachable
}

pub(super) fn callee(name: &Name, names: &mut Names<'_>, report: &mut Report) -> Option<BodyId> {
    let id = names.resolve(name, report)?;
    let Meaning::Subroutine(body) = names[id].meaning else {
        let error = Diagnostic::error(name.span, format!("`{}` is not a subroutine", name.text));
        return report.fail(error.with_help(format!(
            "`CALL` needs a `.sub {}`; a label is reached with `JMP`",
            name.text
        )));
    };
    Some(body)
}

impl Layout {
    /// An inserted instruction puts every later prefix off by the same amount: that is one warning.
    pub(super) fn warn_of_prefixes(&self, jumps: Jumps, report: &mut Report) {
        let mut last_drift = None;
        for Prefix { written, span, offset, index } in &self.prefixes {
            let counted = if jumps == Jumps::Index { *index } else { *offset };
            let is_right = *written == Integer::from(*offset) || *written == Integer::from(counted);
            let drift = if is_right { None } else { written.add_multiple(-1, &counted.into()) };
            if !is_right && drift != last_drift {
                let message = format!("this is at offset {offset}, not {}", brief(written));
                let warning = Diagnostic::warning(Lint::OffsetPrefix, *span, message);
                report.add(warning.with_help(format!(
                    "write `{counted}:`, and check the jumps that use these numbers"
                )));
            }
            last_drift = drift;
        }
    }
}
