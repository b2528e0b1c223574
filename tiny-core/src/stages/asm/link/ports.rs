//! Evaluates `.input`, `.state` and `.output`, and gathers the contract that they make.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::known;
use crate::diagnostics::diagnostic::{Diagnostic, Lint};
use crate::diagnostics::report::Report;
use crate::diagnostics::source::Span;
use crate::diagnostics::wording::brief;
use crate::ir::claims::{Claim, Expectation, InputCell};
use crate::ir::condition::{Moment, Node};
use crate::ir::contract::{Field, FieldType, Given, Output, Source};
use crate::limits;
use crate::machine::WordSize;
use crate::machine::isa::OperandKind;
use crate::numbers::integer::Integer;
use crate::numbers::interval::Interval;
use crate::numbers::operator::Operator;
use crate::stages::asm::resolve::evaluator::Evaluator;
use crate::stages::asm::resolve::names::Meaning;
use crate::stages::asm::syntax::{
    Expression, Name, Port, PortKind, ScopeId, Selection, Sum, Syntax, TypeName,
};

/// What the ports of a program say.
#[derive(Default)]
pub(super) struct Ports {
    /// The cells that a run starts with set.
    pub(super) inputs: Vec<InputCell>,
    /// That each state and output ends in its range.
    pub(super) claims: Vec<Claim>,
    /// The place of each address in `inputs`.
    input_places: BTreeMap<Integer, usize>,
    /// The first address of each port whose range is `0..=1`, and its length.
    flags: BTreeMap<Integer, u64>,
    /// The first address and the length of each port that has a range.
    ranged: BTreeSet<(Integer, u64)>,
    /// How many cells those have in all.
    ranged_cells: u64,
    /// The ports that are part of the contract.
    mentions: Vec<Mention>,
}

/// What one port says of a field.
struct Mention {
    name: String,
    span: Span,
    address: Integer,
    length: Option<u64>,
    side: Side,
}

/// A field may have one of each.
enum Side {
    Given(Given),
    Output(Output),
}

impl Mention {
    fn repeats(&self, other: &Self) -> bool {
        self.name == other.name
            && core::mem::discriminant(&self.side) == core::mem::discriminant(&other.side)
    }
}

impl Ports {
    pub(super) fn evaluate(syntax: &Syntax, values: &mut Evaluator<'_>) -> Self {
        let has_contract = syntax.ports().any(|(port, _)| port.kind != PortKind::Input);
        let mut ports = Self::default();
        for (port, clause) in syntax.ports() {
            let field = if has_contract { ports.field_of(port, values) } else { None };
            let is_wanted = clause.scope == ScopeId::GLOBAL && (field.is_some() || !has_contract);
            let rust_type = port.rust_type.as_ref().and_then(|(name, _)| field_type(name, values));
            let evaluated = if is_wanted {
                ports.add(port, rust_type.clone(), clause.span, values)
            } else {
                None
            };
            if is_wanted && evaluated.is_none() {
                values.report.ensure_error("a port could not be read");
            }
            if let Some((name, length)) = field {
                // After a mistake the field is still there, so that Rust's uses of it raise no more.
                let (address, mut side) =
                    evaluated.unwrap_or_else(|| (Integer::ZERO, stand_in(port.kind, rust_type)));
                let cell = values.names.find(ScopeId::GLOBAL, &name.text);
                let (Side::Given(Given { doc, .. }) | Side::Output(Output { doc, .. })) = &mut side;
                doc.extend([cell.map_or("", |id| values.names.doc(id)), &port.doc]);
                let span = port.cells.span();
                let mention = Mention { name: (*name.text).into(), span, address, length, side };
                // A second input or state is reported, and a long list of them would be slow to search.
                if !ports.mentions.iter().any(|earlier| earlier.repeats(&mention)) {
                    ports.mentions.push(mention);
                }
            }
        }
        ports
    }

    /// The fields, in the order of their first mentions. It is empty if there is no contract.
    pub(super) fn contract(&mut self) -> Vec<Field> {
        let mut fields = Vec::<Field>::new();
        for Mention { name, span, address, length, side } in self.mentions.drain(..) {
            let place = fields.iter().position(|field| field.name == name).unwrap_or(fields.len());
            if place == fields.len() {
                fields.push(Field {
                    name,
                    span: Some(span),
                    address,
                    length,
                    given: None,
                    output: None,
                });
            }
            match side {
                Side::Given(given) => fields[place].given = Some(given),
                Side::Output(output) => fields[place].output = Some(output),
            }
        }
        fields
    }

    /// The range of an input or a state.
    pub(super) fn range_at_start(&self, address: &Integer) -> Option<&Interval> {
        self.input_places.get(address).map(|&place| &self.inputs[place].range)
    }

    /// Whether some port gives a cell the range `0..=1`.
    pub(super) fn is_flag(&self, address: &Integer) -> bool {
        let nearest = self.flags.range(..=address).next_back();
        let cells = nearest.and_then(|(start, &count)| Interval::of_cells(start.clone(), count));
        cells.is_some_and(|cells| cells.contains(address))
    }

    /// The name and the length of the field that a port is about.
    fn field_of(&self, port: &Port, values: &mut Evaluator<'_>) -> Option<(Name, Option<u64>)> {
        let span = port.cells.span();
        let mut refuse = |message: String, help: String| {
            values.report.fail(Diagnostic::error(span, message).with_help(help))
        };
        let name = port.cells.name();
        let id = name.as_ref().and_then(|name| values.names.find(ScopeId::GLOBAL, &name.text));
        let (Some(name), None | Some(Meaning::Cell { .. })) =
            (name, id.map(|id| values.names[id].meaning))
        else {
            return refuse(
                "a cell of a contract needs a name of its own".into(),
                "declare it with `.cell`, and write `[name]` or `name[..]`".into(),
            );
        };
        let text = &*name.text;
        let sides = || {
            self.mentions.iter().filter(|mention| mention.name == text).map(|mention| &mention.side)
        };
        let is_new = sides().next().is_none();
        let is_output = sides().any(|side| matches!(side, Side::Output(_)));
        let count = id.and_then(|id| values.cells.lengths.get(&id)).copied().unwrap_or(1);
        let is_whole = matches!(port.cells, Selection::Buffer(..));
        if is_new && self.has_most_fields() {
            let message =
                format!("this passes the limit of {} names in a contract", limits::FIELDS);
            return refuse(message, "gather some into a buffer".into());
        } else if is_output && port.kind == PortKind::Output {
            return refuse("this is an output already".into(), "keep one".into());
        } else if count > 1 && !is_whole {
            // The field is kept all the same, as an array, for Rust to name.
            refuse(
                format!("a contract takes the buffer `{text}` whole"),
                format!("write `{text}[..]`"),
            );
        }
        Some((name, (is_whole || count > 1).then_some(count)))
    }

    fn has_most_fields(&self) -> bool {
        let mut names = BTreeSet::new();
        names.extend(self.mentions.iter().map(|mention| &mention.name));
        names.len() == limits::FIELDS
    }

    /// Adds a port's inputs and its claim, and returns its address and what it says of its field.
    fn add(
        &mut self,
        port: &Port,
        rust_type: Option<FieldType>,
        span: Span,
        values: &mut Evaluator<'_>,
    ) -> Option<(Integer, Side)> {
        let selected = known::selection(&port.cells, values);
        let range = range_of(port, rust_type.as_ref(), values)?;
        let (address, count) = selected?;
        if let Some(length) = &port.length {
            check_length(length, &port.cells, count, values)?;
        }
        let Some(range) = range else {
            self.claims.push(Claim { expectation: Expectation::Halts, span });
            let output = Output { range: None, rust_type, doc: String::new() };
            return Some((address, Side::Output(output)));
        };
        self.count_cells(&address, count, &range, port.cells.span(), values)?;
        if range.is_within_flag() && range.low != range.high {
            self.flags.insert(address.clone(), count);
        }

        let addresses = || (0..count).filter_map(|index| address.add_multiple(1, &index.into()));
        let source = match port.kind {
            PortKind::Input => Some(Source::Input),
            PortKind::State => {
                Some(Source::State { initial: initial_value(port, &range, span, values)? })
            }
            PortKind::Output => None,
        };
        if source.is_some() {
            addresses().try_for_each(|address| {
                self.add_input(address, &range, &port.cells, values.report)
            })?;
        }
        if port.kind != PortKind::Input {
            let expectation = match stay_within(addresses(), &range, values.word.size) {
                nodes if nodes.is_empty() => Expectation::Halts,
                nodes if port.kind == PortKind::State => Expectation::StateInRange(nodes),
                nodes => Expectation::OutputInRange(nodes),
            };
            self.claims.push(Claim { expectation, span });
        }
        let doc = String::new();
        let side = match source {
            Some(source) => Side::Given(Given { source, range, rust_type, doc }),
            None => Side::Output(Output { range: Some(range), rust_type, doc }),
        };
        Some((address, side))
    }

    /// A proof keeps an address and a range for each such cell, so their number and size are limited.
    fn count_cells(
        &mut self,
        address: &Integer,
        count: u64,
        range: &Interval,
        span: Span,
        values: &mut Evaluator<'_>,
    ) -> Option<()> {
        if !self.ranged.contains(&(address.clone(), count)) {
            if self.ranged_cells + count > limits::RANGED_CELLS {
                let message =
                    format!("this passes the limit of {} cells in a proof", limits::RANGED_CELLS);
                return values
                    .report
                    .fail(Diagnostic::error(span, message).with_help("prove a shorter buffer"));
            }
            self.ranged.insert((address.clone(), count));
            self.ranged_cells += count;
        }
        let bytes = 2 * address.heap_bytes() + range.low.heap_bytes() + range.high.heap_bytes();
        values.charge(bytes.saturating_mul(count as usize), span)
    }

    fn add_input(
        &mut self,
        address: Integer,
        range: &Interval,
        cells: &Selection,
        report: &mut Report,
    ) -> Option<()> {
        let span = cells.span();
        if let Some(&earlier) = self.input_places.get(&address) {
            let error = Diagnostic::error(span, "this cell is an input already, or a state");
            let error = error.with_related(self.inputs[earlier].span, "first declared here");
            return report.fail(error.with_help("keep one"));
        }
        let is_lone_name = matches!(cells, Selection::One(cell) if cell.sum.lone_name().is_some());
        self.input_places.insert(address.clone(), self.inputs.len());
        self.inputs.push(InputCell { address, range: range.clone(), span, is_lone_name });
        Some(())
    }
}

fn field_type(name: &TypeName, values: &mut Evaluator<'_>) -> Option<FieldType> {
    match name {
        TypeName::Primitive(primitive) => Some(FieldType::Primitive(*primitive)),
        TypeName::Inherited(first) => field_type(first, values),
        TypeName::Enum(name) => {
            let id = values.names.resolve(name, values.report)?;
            if let Meaning::Enum(declared) = values.names[id].meaning {
                return Some(FieldType::Enum {
                    name: declared.name.clone(),
                    count: declared.variants.len(),
                });
            }
            values
                .report
                .fail(Diagnostic::error(name.span, format!("`{}` is not an enum here", name.text)))
        }
    }
}

/// Holds the length in `ring[64]` to that of the declaration, which may be another one.
fn check_length(
    length: &Sum,
    cells: &Selection,
    declared: u64,
    values: &mut Evaluator<'_>,
) -> Option<()> {
    let written = known::number(length, OperandKind::Literal, values)?;
    if written == declared.into() && matches!(cells, Selection::Buffer(..)) {
        return Some(());
    }
    let message = format!("this is declared elsewhere, and not as a buffer of {}", brief(written));
    values
        .report
        .fail(Diagnostic::error(length.span(), message).with_help("leave the length out here"))
}

fn stand_in(kind: PortKind, rust_type: Option<FieldType>) -> Side {
    let doc = String::new();
    let source = match kind {
        PortKind::Input => Source::Input,
        PortKind::State => Source::State { initial: Integer::ZERO },
        PortKind::Output => return Side::Output(Output { range: None, rust_type, doc }),
    };
    Side::Given(Given { source, range: Interval::exactly(Integer::ZERO), rust_type, doc })
}

/// The inner `None` is for an output that may be any word.
fn range_of(
    port: &Port,
    rust_type: Option<&FieldType>,
    values: &mut Evaluator<'_>,
) -> Option<Option<Interval>> {
    let range = match (&port.range, &port.rust_type) {
        (Some(ends), _) => written_range(ends, rust_type, values)?,
        (None, Some((TypeName::Inherited(_), _))) => {
            let Interval { low, high } = rust_type?.range();
            match Interval::of_word(values.word.size) {
                Some(word) => Interval { low: low.max(word.low), high: high.min(word.high) },
                None => Interval { low, high },
            }
        }
        (None, Some((_, span))) => whole_type(rust_type?, *span, values)?,
        (None, None) if port.kind == PortKind::Output => return Some(None),
        (None, None) => Interval::of_word(values.word.size).or_else(|| {
            let error = Diagnostic::error(port.cells.span(), "an unbounded input needs a range");
            values.report.fail(error.with_help("write `.input [n] 1..=20`"))
        })?,
    };
    Some(Some(range))
}

fn whole_type(rust_type: &FieldType, span: Span, values: &mut Evaluator<'_>) -> Option<Interval> {
    let range = rust_type.range();
    let size = values.word.size;
    let holds_it = |size: WordSize| range.low.fits(size) && range.high.fits(size);
    if holds_it(size) || values.word.is_in_doubt {
        return Some(range);
    }
    let message =
        format!("the type `{}` does not fit the word, which is `{size}`", rust_type.name());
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
    values.report.fail(Diagnostic::error(span, message).with_help(help))
}

fn written_range(
    (from, to): &(Expression, Expression),
    rust_type: Option<&FieldType>,
    values: &mut Evaluator<'_>,
) -> Option<Interval> {
    let low = known::word(from, values);
    let high = known::word(to, values);
    let range = Interval { low: low?, high: high? };
    let span = from.span.to(to.span);
    if range.low > range.high {
        let error = Diagnostic::error(span, "this range is empty");
        return values.report.fail(error.with_help("put the lower end first"));
    }
    if let Some(rust_type) = rust_type
        && let whole = rust_type.range()
        && !(whole.contains(&range.low) && whole.contains(&range.high))
    {
        let name = rust_type.name();
        let message = format!("this range does not fit the type `{name}`, which holds {whole}");
        let error = Diagnostic::error(span, message);
        return values.report.fail(error.with_help("narrow the range, or use a wider type"));
    }
    Some(range)
}

/// What a state starts at. `span` is its directive.
fn initial_value(
    port: &Port,
    range: &Interval,
    span: Span,
    values: &mut Evaluator<'_>,
) -> Option<Integer> {
    let Some(expression) = &port.initial else {
        if port.range.is_none() {
            // The low end of a whole signed type would be a strange value to start from.
            return Some(Integer::ZERO);
        } else if range.low.is_negative() && values.word.size != WordSize::Unbounded {
            let message = format!("this state starts at {}, the low end of its range", range.low);
            let help = "write the value to start at after the range, as in `= 0`";
            values
                .report
                .add(Diagnostic::warning(Lint::NegativeStart, span, message).with_help(help));
        }
        return Some(range.low.clone());
    };
    let initial = known::word(expression, values)?;
    if range.contains(&initial) {
        return Some(initial);
    }
    let message =
        format!("the state starts at {}, outside its range {}", brief(initial), brief(range));
    let error = Diagnostic::error(expression.span, message);
    values.report.fail(error.with_help("start it within the range, or widen the range"))
}

/// The condition that some cells end in a range. It leaves out what every word meets.
fn stay_within(
    addresses: impl Iterator<Item = Integer>,
    range: &Interval,
    size: WordSize,
) -> Vec<Node> {
    let word = Interval::of_word(size);
    let mut tests = Vec::new();
    if word.as_ref().is_none_or(|word| range.low != word.low) {
        tests.push((Operator::AtLeast, &range.low));
    }
    if word.as_ref().is_none_or(|word| range.high != word.high) {
        tests.push((Operator::AtMost, &range.high));
    }
    let mut nodes = Vec::new();
    for address in addresses {
        for &(operator, bound) in &tests {
            let is_first = nodes.is_empty();
            nodes.push(Node::Cell(Moment::End, address.clone()));
            nodes.push(Node::Number(bound.clone()));
            nodes.push(Node::Apply(operator));
            if !is_first {
                nodes.push(Node::Apply(Operator::Both));
            }
        }
    }
    nodes
}

pub(super) fn refuse_shared_cells(contract: &[Field], report: &mut Report) {
    for (place, field) in contract.iter().enumerate() {
        let overlaps =
            |other: &&Field| other.contains(&field.address) || field.contains(&other.address);
        if let Some(other) = contract[..place].iter().find(overlaps) {
            let message = format!("`{}` shares a cell with `{}`", field.name, other.name);
            let error = Diagnostic::unplaced(message)
                .with_help("in a contract, each cell must have just one name");
            report.add(Diagnostic { span: field.span, ..error });
        }
    }
}
