//! Evaluates `.input`, `.state` and `.output`, and gathers the contract that they make.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::rc::Rc;
use alloc::vec::Vec;

use super::evaluate::lone_name;
use super::linker::Linker;
use super::names::Meaning;
use crate::diagnostics::diagnostic::{Diagnostic, Lint};
use crate::diagnostics::source::Span;
use crate::diagnostics::wording::brief;
use crate::ir::claims::{Claims, Expectation, InputCell};
use crate::ir::condition::{Moment, Node};
use crate::ir::contract::{Field, FieldType, Given};
use crate::limits;
use crate::machine::WordSize;
use crate::numbers::integer::Integer;
use crate::numbers::interval::Interval;
use crate::numbers::operator::Operator;
use crate::stages::asm::syntax::{
    Atom, BodyId, Expression, Operand, Port, PortKind, Selection, Sum,
};

impl Linker<'_> {
    /// `inputs` has the index of each address among the inputs so far.
    pub(super) fn port(
        &mut self,
        port: &Port,
        span: Span,
        claims: &mut Claims,
        inputs: &mut BTreeMap<Integer, usize>,
    ) -> Option<()> {
        let Port { kind, cells, rust_type, range, first, .. } = port;
        let selected = self.select(cells);
        let range = match (range, rust_type) {
            (None, None) if *kind == PortKind::Output => None,
            (None, None) => Some(self.any_word(cells.span())?),
            (None, &Some((rust_type, span))) => Some(self.whole_type(rust_type, span)?),
            (Some(ends), _) => Some(self.range(ends, *rust_type)?),
        };
        let (address, count) = selected?;
        if claims.inputs.len() as u64 + count > limits::INPUTS {
            let message = format!("this passes the limit of {} cells in a proof", limits::INPUTS);
            return self.report.fail(
                Diagnostic::error(cells.span(), message).with_help("prove a shorter buffer"),
            );
        }
        let addresses = (0..count).map(|index| address.add_multiple(1, &index.into()));
        let addresses: Vec<_> = addresses.collect::<Option<_>>()?;
        let given = match (kind, &range) {
            (PortKind::Input, Some(range)) => Some((Given::Input, range.clone())),
            // The low end of a whole signed type is no value to start from.
            (PortKind::State, Some(range)) if port.range.is_none() && first.is_none() => {
                Some((Given::State(Integer::ZERO), range.clone()))
            }
            (PortKind::State, Some(range)) => {
                if first.is_none()
                    && range.low.is_negative()
                    && self.linked.word_size != WordSize::Unbounded
                {
                    let message =
                        format!("this state starts at {}, the low end of its range", range.low);
                    let warning = Diagnostic::warning(Lint::NegativeStart, span, message);
                    self.report.add(
                        warning
                            .with_help("write the value to start at after the range, as in `= 0`"),
                    );
                }
                Some((Given::State(self.first_value(first.as_ref(), range)?), range.clone()))
            }
            _ => None,
        };
        for address in addresses.iter().cloned() {
            let Some((_, range)) = given.clone() else { break };
            if let Some(&earlier) = inputs.get(&address) {
                let error =
                    Diagnostic::error(cells.span(), "this cell is an input already, or a state");
                let error = error.with_related(claims.inputs[earlier].span, "first declared here");
                return self.report.fail(error.with_help("keep one"));
            }
            inputs.insert(address.clone(), claims.inputs.len());
            let is_lone_name =
                matches!(cells, Selection::One(cell) if lone_name(&cell.sum).is_some());
            claims.inputs.push(InputCell { address, range, span: cells.span(), is_lone_name });
        }
        if *kind != PortKind::Input {
            claims.states.extend((*kind == PortKind::State).then_some(claims.expectations.len()));
            claims.expectations.push((self.stay_within(&addresses, range.as_ref()), span));
        }
        self.place_field(cells, address, given, range);
        Some(())
    }

    fn first_value(&mut self, first: Option<&Expression>, range: &Interval) -> Option<Integer> {
        let Some(expression) = first else { return Some(range.low.clone()) };
        let first = self.word(expression)?;
        if range.contains(&first) {
            return Some(first);
        }
        let message =
            format!("the state starts at {}, outside its range {}", brief(first), brief(range));
        self.report.fail(
            Diagnostic::error(expression.last()?.1, message)
                .with_help("start it within the range, or widen the range"),
        )
    }

    /// The claim that some cells end in a range. It leaves out what any word does.
    fn stay_within(&self, addresses: &[Integer], range: Option<&Interval>) -> Expectation {
        let word = Interval::of_word(self.linked.word_size);
        let low = range
            .map(|range| &range.low)
            .filter(|&low| word.as_ref().is_none_or(|word| *low != word.low));
        let high = range
            .map(|range| &range.high)
            .filter(|&high| word.as_ref().is_none_or(|word| *high != word.high));
        let mut nodes = Vec::new();
        for address in addresses {
            for (operator, bound) in [(Operator::AtLeast, low), (Operator::AtMost, high)] {
                let (Some(bound), is_first) = (bound, nodes.is_empty()) else { continue };
                nodes.extend([
                    Node::Cell(Moment::End, address.clone()),
                    Node::Number(bound.clone()),
                    Node::Apply(operator),
                ]);
                nodes.extend((!is_first).then_some(Node::Apply(Operator::Both)));
            }
        }
        if nodes.is_empty() { Expectation::Halts } else { Expectation::Holds(nodes) }
    }

    /// Adds a port's field to the contract. Until it is placed, it is a stand-in for Rust to name.
    pub(super) fn declare_field(
        &mut self,
        Port { kind, cells, rust_type, doc, .. }: &Port,
    ) -> Option<()> {
        let (span, is_buffer) = (cells.span(), matches!(cells, Selection::Buffer(..)));
        let id = field_name(cells).and_then(|name| self.names.find(BodyId::MAIN, name));
        let meaning = id.map(|id| self.names[id].meaning);
        let name = match (field_name(cells), meaning) {
            (Some(name), None | Some(Meaning::Cell { .. })) => name,
            _ => {
                let error = Diagnostic::error(span, "a cell of a contract needs a name of its own");
                return self.report.fail(
                    error.with_help("declare it with `.cell`, and write `[name]` or `name[..]`"),
                );
            }
        };
        let count = id.and_then(|id| self.cells.lengths.get(&id)).copied().unwrap_or(1);
        let place = self.linked.contract.iter().position(|field| field.name == **name);
        if place.is_none() && self.linked.contract.len() == limits::FIELDS {
            let message =
                format!("this passes the limit of {} names in a contract", limits::FIELDS);
            return self
                .report
                .fail(Diagnostic::error(span, message).with_help("gather some into a buffer"));
        }
        let place = place.unwrap_or_else(|| {
            let length = (is_buffer || count > 1).then_some(count);
            self.linked.contract.push(Field { span: Some(span), ..Field::new(name, length) });
            self.linked.contract.len() - 1
        });
        let (field, zero) = (&mut self.linked.contract[place], Interval::exactly(Integer::ZERO));
        let (own_type, own_doc) = match kind {
            PortKind::Input | PortKind::State => (&mut field.given_type, &mut field.given_doc),
            PortKind::Output => (&mut field.output_type, &mut field.output_doc),
        };
        *own_doc = format!("{}{doc}", id.map_or("", |id| self.names.doc(id)));
        *own_type = rust_type.map(|(rust_type, _)| rust_type);
        let given =
            if *kind == PortKind::Input { Given::Input } else { Given::State(Integer::ZERO) };
        if *kind != PortKind::Output {
            field.given.get_or_insert((given, zero));
        } else if field.output.replace(None).is_some() {
            return self
                .report
                .fail(Diagnostic::error(span, "this is an output already").with_help("keep one"));
        }
        if count > 1 && !is_buffer {
            let error =
                Diagnostic::error(span, format!("a contract takes the buffer `{name}` whole"));
            return self.report.fail(error.with_help(format!("write `{name}[..]`")));
        }
        Some(())
    }

    /// Fills in a field. `range` is an output's unless it is `given`.
    fn place_field(
        &mut self,
        cells: &Selection,
        address: Integer,
        given: Option<(Given, Interval)>,
        range: Option<Interval>,
    ) {
        let contract = &mut self.linked.contract;
        let Some(field) = field_name(cells)
            .and_then(|name| contract.iter_mut().find(|field| field.name == **name))
        else {
            return;
        };
        field.address = address;
        match given {
            Some(_) => field.given = given,
            None => field.output = Some(range),
        }
    }

    pub(super) fn refuse_shared_cells(&mut self) {
        let contract = &self.linked.contract;
        let starts_in = |a: &Field, b: &Field| {
            a.address
                .add_multiple(-1, &b.address)
                .and_then(|index| index.to::<u64>())
                .is_some_and(|index| index < b.count())
        };
        for (index, field) in contract.iter().enumerate() {
            if let Some(other) = contract[..index]
                .iter()
                .find(|other| starts_in(field, other) || starts_in(other, field))
            {
                let message = format!("`{}` shares a cell with `{}`", field.name, other.name);
                let error = Diagnostic::unplaced(message)
                    .with_help("in a contract, each cell must have just one name");
                self.report.add(Diagnostic { span: field.span, ..error });
            }
        }
    }

    /// The first address, and the count of cells.
    pub(super) fn select(&mut self, cells: &Selection) -> Option<(Integer, u64)> {
        let name = match cells {
            Selection::One(cell) => return Some((self.address(&cell.sum)?, 1)),
            Selection::Buffer(name, _) => name,
        };
        let id = self.names.resolve(BodyId::MAIN, &name.text, name.span, self.report)?;
        if !matches!(self.names[id].meaning, Meaning::Cell { .. }) {
            let error = Diagnostic::error(name.span, format!("`{}` is no buffer", name.text));
            return self
                .report
                .fail(error.with_help(format!("declare it with `.cell {}[8]`", name.text)));
        }
        let first = self.address(&Sum::of(Atom::Name(name.text.clone()), name.span))?;
        let &count = self.cells.lengths.get(&id)?;
        self.has_room(&first, count, name.span).map(|()| (first, count))
    }

    fn any_word(&mut self, span: Span) -> Option<Interval> {
        Interval::of_word(self.linked.word_size).or_else(|| {
            let error = Diagnostic::error(span, "an unbounded input needs a range");
            self.report.fail(error.with_help("write `.input [n] 1..=20`"))
        })
    }

    fn whole_type(&mut self, rust_type: FieldType, span: Span) -> Option<Interval> {
        let (range, size) = (rust_type.range(), self.linked.word_size);
        let holds_it = |size: WordSize| range.low.fits(size) && range.high.fits(size);
        if holds_it(size) || self.syntax.word_size_in_doubt {
            return Some(range);
        }
        let message =
            format!("the type `{}` does not fit the word, which is `{size}`", rust_type.name);
        let will_do = |wider: &WordSize| {
            holds_it(*wider)
                && (wider.is_signed() || !size.is_signed())
                && wider.bytes() >= size.bytes()
        };
        let help = match WordSize::ALL.into_iter().find(will_do) {
            Some(WordSize::Unbounded) | None => {
                "give it a range that fits, or use a narrower type".into()
            }
            Some(wider) => format!("give it a range that fits, or use `.word {wider}`"),
        };
        self.report.fail(Diagnostic::error(span, message).with_help(help))
    }

    fn range(
        &mut self,
        (from, to): &(Expression, Expression),
        rust_type: Option<(FieldType, Span)>,
    ) -> Option<Interval> {
        let ends = (self.word(from), self.word(to));
        let ((low, high), span) = (ends.0.zip(ends.1)?, from.last()?.1.to(to.last()?.1));
        let error = match rust_type.map(|(rust_type, _)| (rust_type.name, rust_type.range())) {
            _ if low > high => {
                Diagnostic::error(span, "this range is empty").with_help("put the lower end first")
            }
            Some((name, whole)) if !whole.contains(&low) || !whole.contains(&high) => {
                Diagnostic::error(
                    span,
                    format!("this range does not fit the type `{name}`, which holds {whole}"),
                )
                .with_help("narrow the range, or use a wider type")
            }
            _ => return Some(Interval { low, high }),
        };
        self.report.fail(error)
    }
}

fn field_name(cells: &Selection) -> Option<&Rc<str>> {
    match cells {
        Selection::Buffer(name, _) => Some(&name.text),
        Selection::One(Operand { sum, .. }) => match &sum.first.atom {
            Atom::NameOrRust(name, _) if sum.rest.is_empty() => Some(name),
            _ => lone_name(sum),
        },
    }
}
