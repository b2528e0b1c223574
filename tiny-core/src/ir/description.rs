//! A contract as source, in the one spelling that the digest of an image covers.
//!
//! `docs/updates.md` specifies this text. Changing a letter of it would make stored images unfit.

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use crc::{CRC_64_XZ, Crc, NoTable};

use super::clause::{
    ClauseRole, ContractClause, FieldAt, Fold, Indexed, Operation, Part, PartKind,
};
use super::condition::{Moment, spell_operation};
use super::contract::{Field, FieldType, Source};
use super::linked::Linked;
use crate::collect::Gather;
use crate::machine::image::frame::Digest;
use crate::numbers::integer::Integer;
use crate::numbers::interval::Interval;
use crate::numbers::operator::{Operator, Precedence};

/// Spells the contract of a program.
#[derive(Debug)]
pub struct Description<'a> {
    linked: &'a Linked,
    /// Sorted by name.
    fields: Vec<&'a Field>,
    /// The variants of each enum that a field has, sorted.
    enums: Vec<String>,
    /// The values of each table, sorted.
    tables: Vec<&'a [Integer]>,
    /// What every name that it makes up starts with. No field's name does.
    prefix: String,
}

/// Some text, with what is needed to put it inside more.
struct Spelled {
    text: String,
    precedence: Precedence,
    is_condition: bool,
}

impl Spelled {
    fn atom(text: String) -> Self {
        Self { text, precedence: Precedence::Call, is_condition: false }
    }
}

fn digest(text: &str) -> Digest {
    Crc::<u64, NoTable>::new(&CRC_64_XZ).checksum(text.as_bytes()).to_le_bytes()
}

fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

impl<'a> Description<'a> {
    /// That of one program.
    pub fn of(linked: &'a Linked) -> Self {
        let fields: Vec<_> =
            linked.signature().1.into_iter().map(|place| &linked.contract[place]).collect();
        let types = fields.iter().flat_map(|field| field.types());
        let enums: BTreeSet<_> =
            types.filter_map(|type_| linked.variants(type_)).map(list).gather();
        let tables: BTreeSet<_> = linked.clauses.tables.iter().map(Vec::as_slice).gather();
        let underscores = |field: &&Field| field.name.chars().take_while(|&c| c == '_').count();
        let prefix = "_".repeat(1 + fields.iter().map(underscores).max().unwrap_or(0));
        Self {
            linked,
            fields,
            enums: enums.into_iter().collect(),
            tables: tables.into_iter().collect(),
            prefix,
        }
    }

    /// What stands for the contract in an image of version 3.
    pub fn digest(&self) -> Digest {
        self.linked
            .opaque_contract
            .as_ref()
            .map_or_else(|| digest(&self.text()), |opaque| opaque.digest)
    }

    /// The text that the digest covers.
    pub fn text(&self) -> String {
        let word = format!(".word {}", self.linked.word_size);
        let mut lines = Vec::from([word]);
        lines.extend(self.declarations());
        for field in &self.fields {
            lines.push(format!(".cell {}", field.declaration()));
            lines.extend(self.ports(field).into_iter().flatten());
        }
        lines.extend(self.clauses());
        lines.into_iter().map(|line| line + "\n").collect()
    }

    /// The `.name`, and each `.enum` and `.table` that the other lines need.
    pub fn declarations(&self) -> Vec<String> {
        let prefix = &self.prefix;
        let name = self
            .linked
            .clauses
            .name
            .iter()
            .map(|name| format!(".name \"{}\"", name.escape_default()));
        let enums = self.enums.iter().enumerate();
        let enums = enums.map(|(place, variants)| format!(".enum {prefix}e{place} = {variants}"));
        let tables = self.tables.iter().enumerate();
        let tables =
            tables.map(|(place, values)| format!(".table {prefix}t{place} = {}", list(*values)));
        name.chain(enums).chain(tables).collect()
    }

    /// A field's `.input` or `.state`, without an initial value, and its `.output`.
    fn ports(&self, field: &Field) -> [Option<String>; 2] {
        let cells = field.selection();
        let given = field.given.as_ref().map(|given| {
            let directive = if given.source == Source::Input { ".input" } else { ".state" };
            format!(
                "{directive} {cells}{} {}",
                self.annotation(given.rust_type.as_ref()),
                given.range
            )
        });
        let output = field.output.as_ref().map(|output| {
            let range = output.range.clone().or(Interval::of_word(self.linked.word_size));
            let range = range.map_or(String::new(), |range| format!(" {range}"));
            format!(".output {cells}{}{range}", self.annotation(output.rust_type.as_ref()))
        });
        [given, output]
    }

    /// What follows the cells of a port: for an enum, a colon and its name. Other types are only ranges.
    pub fn annotation(&self, type_: Option<&FieldType>) -> String {
        let place = self.variants(type_).and_then(|own| self.enums.binary_search(&own).ok());
        place.map_or(String::new(), |place| format!(": {}e{place}", self.prefix))
    }

    /// If a type is an enum, its variants in order.
    pub fn variants(&self, type_: Option<&FieldType>) -> Option<String> {
        self.linked.variants(type_?).map(list)
    }

    /// The clauses, sorted and each once.
    pub fn clauses(&self) -> Vec<String> {
        let table = |values: &[Integer]| {
            format!("{}t{}", self.prefix, self.tables.partition_point(|other| *other < values))
        };
        let lines = self.linked.clauses.all.iter().map(|clause| self.clause(clause, &table));
        lines.gather::<BTreeSet<_>>().into_iter().collect()
    }

    /// A text that is equal for equal clauses, whatever other tables their contracts have.
    pub fn identity(&self, clause: &ContractClause) -> String {
        self.clause(clause, &|values| format!("[{}]", list(values)))
    }

    fn clause(&self, clause: &ContractClause, table: &dyn Fn(&[Integer]) -> String) -> String {
        let speller = Speller { description: self, role: clause.role, table };
        format!("{} {}", clause.role.directive(), speller.part(&clause.condition, 0).text)
    }
}

struct Speller<'a> {
    description: &'a Description<'a>,
    role: ClauseRole,
    table: &'a dyn Fn(&[Integer]) -> String,
}

impl Speller<'_> {
    /// `depth` counts the folds around the part.
    fn part(&self, part: &Part, depth: usize) -> Spelled {
        let Description { linked, prefix, .. } = self.description;
        match &part.kind {
            PartKind::Number(number) => Spelled::atom(number.to_string()),
            PartKind::Variable(place) => Spelled::atom(format!("{prefix}i{place}")),
            PartKind::Cell(field) => Spelled::atom(self.field(*field, "0")),
            PartKind::Element(indexed, index) => {
                let index = self.part(index, depth).text;
                Spelled::atom(match indexed {
                    Indexed::Field(field) => self.field(*field, &index),
                    Indexed::Table(place) => {
                        format!("{}[{index}]", (self.table)(&linked.clauses.tables[*place]))
                    }
                })
            }
            PartKind::Chain(first, operations) => {
                let first = self.part(first, depth);
                operations
                    .iter()
                    .fold(first, |left, operation| self.operation(left, operation, depth))
            }
            PartKind::Fold(fold) => {
                let Fold { operator, from, end, body } = &**fold;
                let function = match operator {
                    Operator::Both => "all",
                    Operator::Either => "any",
                    _ => "sum",
                };
                let from = self.part(from, depth).text;
                let end = self.part(end, depth).text;
                let body = self.part(body, depth + 1).text;
                let text = format!("{function}({prefix}i{depth} in {from}..{end}, {body})");
                Spelled { is_condition: *operator != Operator::Add, ..Spelled::atom(text) }
            }
        }
    }

    fn field(&self, at: FieldAt, index: &str) -> String {
        let field = &self.description.linked.contract[at.place];
        let name = &field.name;
        let is_plain =
            self.role != ClauseRole::Ensures || at.moment == Moment::End || field.is_only_input();
        match (field.length, is_plain) {
            (None, true) => format!("[{name}]"),
            (None, false) => format!("old([{name}])"),
            (Some(_), true) => format!("{name}[{index}]"),
            (Some(_), false) => format!("old({name}[{index}])"),
        }
    }

    fn operation(&self, left: Spelled, operation: &Operation, depth: usize) -> Spelled {
        let operator = operation.operator;
        let right = self.part(&operation.operand, depth);
        // A condition beside a number is how `!` is kept.
        if left.is_condition && !right.is_condition {
            return Spelled { is_condition: true, ..Spelled::atom(format!("!({})", left.text)) };
        }
        let text =
            spell_operation((left.text, left.precedence), operator, (right.text, right.precedence));
        let is_condition = left.is_condition || operator.gives_condition();
        Spelled { text, precedence: operator.precedence(), is_condition }
    }
}
