//! The jumps around blocks: `.if`, `.while` and `.for`.

use alloc::format;
use alloc::vec;
use alloc::vec::Vec;

use super::compute::{compute, is_one_jump, jump, store};
use super::formula::{Cell, Formula, Literal, Region, Test};
use super::resolve::Resolver;
use super::writer::Writer;
use crate::diagnostics::diagnostic::Diagnostic;
use crate::ir::site::{Site, SiteKind, Written};
use crate::machine::isa::{Mnemonic, OperandKind};
use crate::numbers::integer::Integer;
use crate::numbers::interval::Interval;
use crate::numbers::operator::Operator;
use crate::stages::asm::resolve::mistakes;
use crate::stages::asm::syntax::{
    BodyId, DeclarationForm, Expression, ExpressionKind, HiddenCell, Name, Operand, Range, ScopeId,
    Statement, StatementKind, Structured, Syntax, Term,
};

pub(super) struct Lowering<'a> {
    syntax: &'a Syntax,
    pub(super) resolver: Resolver<'a>,
    pub(super) writer: Writer,
    /// By scope: whether a constant condition rules it out.
    pub(super) dead_scopes: Vec<bool>,
    /// Whether the source jumps through a cell. Then code may leave a loop and come back.
    has_indirect_jumps: bool,
    /// How many cells hold the ends of loops that are under way in the present body.
    loop_ends: usize,
}

/// The statement that starts a block, and the statements in it.
#[derive(Clone, Copy)]
struct Block<'a> {
    head: &'a Statement,
    scope: ScopeId,
    inside: &'a [Statement],
}

fn structured(statement: &Statement) -> Option<&Structured> {
    if let StatementKind::Structured(structured) = &statement.kind {
        Some(structured)
    } else {
        None
    }
}

/// Takes the statements of a block off the front of `rest`, but not its `.else` or `.end`. Those
/// are the next statements in the scope of its head.
fn take_block<'a>(head: &'a Statement, scope: ScopeId, rest: &mut &'a [Statement]) -> Block<'a> {
    let length =
        rest.iter().position(|statement| statement.scope == head.scope).unwrap_or(rest.len());
    let (inside, after) = rest.split_at(length);
    *rest = after;
    Block { head, scope, inside }
}

impl<'a> Lowering<'a> {
    pub(super) fn new(syntax: &'a Syntax, resolver: Resolver<'a>, writer: Writer) -> Self {
        let mut instructions =
            syntax.statements().filter_map(|statement| statement.kind.instruction());
        let has_indirect_jumps = instructions
            .any(|(mnemonic, operands)| mnemonic.jumps() && operands[0].kind == OperandKind::Cell);
        let dead_scopes = vec![false; syntax.scopes.len()];
        Self { syntax, resolver, writer, dead_scopes, has_indirect_jumps, loop_ends: 0 }
    }

    pub(super) fn body(&mut self, id: BodyId) -> Vec<Statement> {
        self.loop_ends = 0;
        self.statements(&self.syntax.bodies[id.0].statements);
        core::mem::take(&mut self.writer.statements)
    }

    /// The writer, set to give its instructions to this statement.
    fn at(&mut self, statement: &Statement) -> &mut Writer {
        self.writer.span = statement.span;
        self.writer.scope = statement.scope;
        &mut self.writer
    }

    fn statements(&mut self, mut rest: &'a [Statement]) {
        while let Some(statement) = rest.split_off_first() {
            match structured(statement) {
                None => self.pass_on(statement),
                Some(Structured::Set { target, value }) => self.set(statement, target, value),
                Some(Structured::If { condition, block }) => {
                    let mut arms =
                        vec![(Some(condition), take_block(statement, *block, &mut rest))];
                    while let Some(Structured::Else { condition, block }) =
                        rest.first().and_then(structured)
                    {
                        let head = &rest[0];
                        rest = &rest[1..];
                        arms.push((condition.as_ref(), take_block(head, *block, &mut rest)));
                    }
                    self.choice(arms);
                }
                Some(Structured::While { condition, block }) => {
                    self.while_loop(condition, take_block(statement, *block, &mut rest))
                }
                Some(Structured::For { range, block }) => {
                    self.for_loop(range, take_block(statement, *block, &mut rest))
                }
                Some(Structured::Else { .. } | Structured::End) => {}
            }
        }
    }

    fn block(&mut self, block: Block<'a>) {
        self.dead_scopes[block.scope.0] = self.resolver.is_dead;
        self.statements(block.inside);
    }

    /// Checks a block that never runs. Only what the source wrote as instructions is kept, for the
    /// linker to check too.
    fn dead_block(&mut self, block: Block<'a>) {
        let start = self.writer.statements.len();
        let was_dead = core::mem::replace(&mut self.resolver.is_dead, true);
        self.block(block);
        self.resolver.is_dead = was_dead;
        let mut written = self.writer.statements.split_off(start);
        written.retain(|statement| {
            !matches!(statement.kind, StatementKind::Generated(..) | StatementKind::HiddenLabel(_))
        });
        self.writer.statements.append(&mut written);
        // What is written next must not fall in the block's scope, which the linker leaves out.
        self.at(block.head);
    }

    fn pass_on(&mut self, statement: &Statement) {
        if let Some((mnemonic, [first, ..])) = statement.kind.instruction()
            && mnemonic.writes_first_operand()
        {
            self.refuse_store_to_counter(first);
        }
        self.writer.statements.push(statement.clone());
    }

    fn set(&mut self, statement: &Statement, target: &Expression, value: &Expression) {
        if let ExpressionKind::Cell(cell) = &target.kind {
            self.refuse_store_to_counter(cell);
        }
        let target = self.resolver.target(target);
        let value = self.resolver.value(value);
        store(self.at(statement), &target, &value);
    }

    fn refuse_store_to_counter(&mut self, cell: &Operand) {
        let names = &self.resolver.values.names;
        let mut named = cell.sum.terms().filter_map(|term| names.bare_cell(term));
        if let (Some(id), None) = (named.next(), named.next())
            && names
                .declaration(id)
                .is_some_and(|declared| declared.form == DeclarationForm::Counter)
        {
            let name = names[id].name;
            let message = format!("`{name}` is the variable of a `.for`, so it cannot be changed");
            let error = Diagnostic::error(cell.span, message)
                .with_related(names[id].span, "the loop counts it here");
            self.resolver
                .report
                .add(error.with_help("copy it with `.let`, or count in a `.while`"));
        }
    }

    /// Writes an `.if` and its `.else`s. The arm of a plain `.else` has no condition.
    fn choice(&mut self, arms: Vec<(Option<&Expression>, Block<'a>)>) {
        let end = self.writer.new_label();
        let count = arms.len();
        let was_dead = self.resolver.is_dead;
        // The arms that their tests jump to. They go after the others.
        let mut put_off = Vec::new();
        let mut is_settled = false;
        for (place, (condition, block)) in arms.into_iter().enumerate() {
            self.resolver.is_dead = was_dead || is_settled;
            let test =
                condition.map_or(Test::Always(true), |condition| self.resolver.test(condition));
            self.resolver.is_dead = was_dead;
            let code = self.at(block.head);
            if is_settled || matches!(test, Test::Always(false)) {
                self.dead_block(block);
            } else if matches!(test, Test::Always(true)) {
                is_settled = true;
                self.block(block);
            } else if let [only] = block.inside
                // In dead code it stays an instruction of the source, so that the linker checks it.
                && !was_dead
                && let Some((Mnemonic::Jmp, [target])) = only.kind.instruction()
            {
                jump(code, &test, true, target);
            } else if place + 1 < count && !is_one_jump(code, &test, false) {
                let start = code.new_label();
                jump(code, &test, true, &code.target(start));
                put_off.push((start, block));
            } else {
                let next = code.new_label();
                jump(code, &test, false, &code.target(next));
                self.block(block);
                self.at(block.head).go_to(end);
                self.writer.place(next);
            }
        }
        for (start, block) in put_off {
            self.at(block.head).go_to(end);
            self.writer.place(start);
            self.block(block);
        }
        self.writer.place(end);
    }

    fn while_loop(&mut self, condition: &Expression, block: Block<'a>) {
        let test = self.resolver.test(condition);
        if matches!(test, Test::Always(false)) {
            return self.dead_block(block);
        }
        let code = self.at(block.head);
        if is_one_jump(code, &test, true) {
            return self.repeat_while(&test, block, |_| {});
        }
        // At the foot, this test would take two jumps for each trip, and one more to get there.
        let top = code.new_label();
        let done = code.new_label();
        code.place(top);
        jump(code, &test, false, &code.target(done));
        self.block(block);
        self.at(block.head).go_to(top);
        self.writer.place(done);
    }

    /// A loop with its test at the foot, after the block and what `advance` writes.
    fn repeat_while(&mut self, test: &Test, block: Block<'a>, advance: impl FnOnce(&mut Writer)) {
        let code = self.at(block.head);
        let [top, foot, done] = [(); 3].map(|()| code.new_label());
        let is_simple = match test {
            Test::Compare(sides) => sides.left.is_simple() && sides.right.is_simple(),
            _ => matches!(test, Test::Always(_)),
        };
        // A second copy of a test that is one instruction saves a step.
        if is_simple && is_one_jump(code, test, false) {
            jump(code, test, false, &code.target(done));
        } else {
            code.go_to(foot);
        }
        code.place(top);
        self.block(block);
        let code = self.at(block.head);
        advance(code);
        code.place(foot);
        jump(code, test, true, &code.target(top));
        code.place(done);
    }

    fn for_loop(&mut self, range: &Range, block: Block<'a>) {
        let span = range.variable.span.to(range.to.span);
        let from = self.resolver.value(&range.from);
        let to = self.resolver.value(&range.to);
        let counter =
            self.resolver.cell(&Operand::cell(Term::of_name(range.variable.clone()).into()));
        // The first value that the counter does not take.
        let known_end =
            to.exact().and_then(|to| to.add_multiple(range.is_inclusive.into(), &Integer::ONE));
        if let Some((first, end)) = from.exact().zip(known_end.as_ref())
            && first >= end
        {
            if let Some(warning) = mistakes::backward_range(first, end, range) {
                self.resolver.report.add(warning);
            }
            return self.dead_block(block);
        }
        compute(self.at(block.head), &from, &counter);

        let number = |value: Integer| Formula::Literal(Literal::number(value, range.to.span));
        let counter_is =
            |operator, right| Test::compare(Formula::Cell(counter.clone()), operator, right, span);
        let count_on = |kind| {
            let cell = counter.operand.clone();
            move |code: &mut Writer| {
                code.instruction(Mnemonic::Add, vec![cell, code.number(1)], Site { span, kind })
            }
        };
        let count_exactly = count_on(SiteKind::Exact(Written::InOrder));
        let word = Interval::of_word(self.writer.word_size);
        let is_past_word = |end: &Integer| {
            word.as_ref()
                .is_some_and(|word| word.high.add_multiple(1, &Integer::ONE).as_ref() == Some(end))
        };
        let ends_in_use = self.loop_ends;
        match (known_end, &word) {
            // The last value is the largest word, after which the counter wraps to the smallest.
            (Some(end), Some(word)) if is_past_word(&end) => {
                let test = counter_is(Operator::Greater, number(word.low.clone()));
                self.repeat_at_least_once(&test, block, count_on(SiteKind::Wrapping));
            }
            (Some(end), _) if end.fits(self.writer.word_size) => {
                let test = counter_is(Operator::Less, number(end));
                if from.exact().is_some() {
                    self.repeat_at_least_once(&test, block, count_exactly);
                } else {
                    self.repeat_while(&test, block, count_exactly);
                }
            }
            _ => {
                let end = self.held_end(to, block);
                if range.is_inclusive {
                    let is_empty = counter_is(Operator::Greater, end.clone());
                    self.count_through(
                        &is_empty,
                        &counter_is(Operator::Less, end),
                        block,
                        count_exactly,
                    );
                } else {
                    self.repeat_while(&counter_is(Operator::Less, end), block, count_exactly);
                }
            }
        }
        if !self.has_indirect_jumps {
            self.loop_ends = ends_in_use;
        }
    }

    fn repeat_at_least_once(
        &mut self,
        test: &Test,
        block: Block<'a>,
        advance: impl FnOnce(&mut Writer),
    ) {
        let top = self.writer.new_label();
        self.writer.place(top);
        self.block(block);
        let code = self.at(block.head);
        advance(code);
        jump(code, test, true, &code.target(top));
    }

    /// A loop whose counter never passes its last value, which may be the largest word.
    fn count_through(
        &mut self,
        is_empty: &Test,
        has_more: &Test,
        block: Block<'a>,
        advance: impl FnOnce(&mut Writer),
    ) {
        let code = self.at(block.head);
        let [next, top, done] = [(); 3].map(|()| code.new_label());
        jump(code, is_empty, true, &code.target(done));
        code.go_to(top);
        code.place(next);
        advance(code);
        code.place(top);
        self.block(block);
        let code = self.at(block.head);
        jump(code, has_more, true, &code.target(next));
        code.place(done);
    }

    /// The end of a loop as an operand that keeps its value. It takes a hidden cell only if it must.
    fn held_end(&mut self, end: Formula, block: Block<'a>) -> Formula {
        match &end {
            Formula::Literal(_) => return end,
            Formula::Cell(cell) if !self.may_change(cell, block) => return end,
            _ => {}
        }
        let body = self.syntax.scopes[block.scope.0].body;
        let cell = self.writer.hidden_cell(HiddenCell::LoopEnd(body, self.loop_ends));
        self.loop_ends += 1;
        compute(self.at(block.head), &end, &cell);
        Formula::Cell(cell)
    }

    /// Whether anything that runs between two trips of a loop could store into a cell.
    fn may_change(&mut self, cell: &Cell, block: Block<'a>) -> bool {
        // An address that is not known may be that of a counter.
        self.has_indirect_jumps
            || cell.region == Region::Unknown
            || block
                .inside
                .iter()
                .any(|statement| self.written_by(statement).may_overlap(&cell.region))
    }

    /// `Region::Code`, which overlaps no cell, if it stores nothing.
    fn written_by(&mut self, statement: &Statement) -> Region {
        if let Some(Structured::Set { target, .. }) = structured(statement) {
            return match &target.kind {
                ExpressionKind::Cell(cell) => self.resolver.cell(cell).region,
                ExpressionKind::Element(name, _) => self.region_of_array(name),
                _ => Region::Unknown,
            };
        }
        match (&statement.kind, statement.kind.instruction()) {
            (StatementKind::Call(_) | StatementKind::Data(_), _)
            | (_, Some((Mnemonic::Mmov, _))) => Region::Unknown,
            (_, Some((Mnemonic::Store, [buffer, ..]))) => {
                buffer.sum.lone_name().map_or(Region::Unknown, |name| self.region_of_array(&name))
            }
            (_, Some((mnemonic, [cell, ..]))) if mnemonic.writes_first_operand() => {
                self.resolver.cell(cell).region
            }
            _ => Region::Code,
        }
    }

    fn region_of_array(&mut self, name: &Name) -> Region {
        match self.resolver.values.names.find(name.scope, &name.text) {
            Some(id) if self.resolver.values.names[id].is_buffer() => {
                self.resolver.region_of(id, name.span)
            }
            _ => Region::Unknown,
        }
    }
}
