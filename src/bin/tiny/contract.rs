//! A program's contract, as the command shows it and starts a run from it.

use std::collections::BTreeMap;

use tiny_vm::__private::asm::{ClauseRole, Description, Field, FieldType, Given, Output, Source};
use tiny_vm::__private::command::{Details, Integer};
use tiny_vm::Word;
use tiny_vm::asm::Program;

use crate::trace::clipped;

/// The most warnings about the cells that one run starts with.
const MOST_WARNINGS: usize = 100;

pub fn fields(program: &Program) -> &[Field] {
    &Details::of(program).linked.contract
}

/// Whether it has a contract, even one that a compact image keeps only the digest of.
pub fn exists(program: &Program) -> bool {
    is_described(program) || is_opaque(program)
}

/// Whether it has a contract whose fields are known.
pub fn is_described(program: &Program) -> bool {
    !fields(program).is_empty()
}

/// Whether it comes from a compact image, which has only the digest of its contract.
pub fn is_opaque(program: &Program) -> bool {
    Details::of(program)
        .linked
        .opaque_contract
        .as_ref()
        .is_some_and(|opaque| !opaque.addresses.is_empty())
}

pub fn description(program: &Program) -> Description<'_> {
    Description::of(Details::of(program).linked)
}

/// The directives that make it, for a person to read.
pub fn directives(program: &Program) -> Vec<String> {
    let linked = Details::of(program).linked;
    let name = linked.clauses.name.iter().map(|name| format!(".name {name:?}"));
    let annotation = |type_: Option<&FieldType>| match type_ {
        Some(FieldType::Enum { name, .. }) => format!(": {name}"),
        _ => String::new(),
    };
    let description = description(program);
    let enums = linked.enums.iter().filter_map(|declared| {
        let mut types = fields(program).iter().flat_map(Field::types);
        let variants = description.variants(types.find(|type_| type_.name() == declared.name))?;
        Some(format!(".enum {} = {}", declared.name, clipped(&variants)))
    });
    let clauses = linked.clauses.all.iter().map(|clause| clause.text.clone());
    name.chain(enums).chain(ports(program, &annotation)).chain(clauses).collect()
}

/// The inputs, the state and then the outputs. `annotation` spells a type.
fn ports(program: &Program, annotation: &dyn Fn(Option<&FieldType>) -> String) -> Vec<String> {
    let mut inputs = Vec::new();
    let mut states = Vec::new();
    let mut outputs = Vec::new();
    for field in fields(program) {
        let cells = |type_: &Option<FieldType>| field.selection() + &annotation(type_.as_ref());
        match &field.given {
            Some(Given { source: Source::Input, range, rust_type, .. }) => {
                inputs.push(format!(".input {} {range}", cells(rust_type)))
            }
            Some(Given { source: Source::State { initial }, range, rust_type, .. }) => {
                states.push(format!(".state {} {range} = {initial}", cells(rust_type)))
            }
            None => {}
        }
        match &field.output {
            Some(Output { range: Some(range), rust_type, .. }) => {
                outputs.push(format!(".output {} {range}", cells(rust_type)))
            }
            Some(Output { rust_type, .. }) => outputs.push(format!(".output {}", cells(rust_type))),
            None => {}
        }
    }
    [inputs, states, outputs].concat()
}

/// Source that declares it, to go before a listing of the code.
pub fn source(program: &Program) -> String {
    let description = description(program);
    let cells = fields(program)
        .iter()
        .map(|field| format!(".cell {} = {}", field.declaration(), field.address));
    let ports = ports(program, &|type_| description.annotation(type_));
    let lines = description
        .declarations()
        .into_iter()
        .chain(cells)
        .chain(ports)
        .chain(description.clauses());
    lines.map(|line| line + "\n").collect()
}

/// The address of each cell of the state, and the value that it starts at.
pub fn initial_state<W: Word>(program: &Program) -> Vec<(W, W)> {
    let mut cells = Vec::new();
    for field in fields(program) {
        if let Some(initial) = field.initial() {
            cells
                .extend(field.addresses().filter_map(|address| address.word().zip(initial.word())));
        }
    }
    cells
}

/// The reasons why the proof does not cover a run that starts with these cells set, in order.
pub fn beyond_proof<W: Word>(program: &Program, set: &[(W, W)]) -> Vec<String> {
    // An image without a contract does not say what its inputs were.
    let knows_inputs = is_described(program) || !program.proved().is_empty();
    if program.max_steps().is_none() || !knows_inputs {
        return Vec::new();
    }
    let details = Details::of(program);
    let zero = Integer::default();
    let exact = |(address, value): &(W, W)| (Integer::of_word(address), Integer::of_word(value));
    let mut values: BTreeMap<_, _> = set.iter().map(exact).collect();
    let clauses = details.clause_checker();
    let cell = |_, address: &Integer| values.get(address).cloned().unwrap_or_default();
    let mut reasons: Vec<_> = [ClauseRole::Requires, ClauseRole::Invariant]
        .into_iter()
        .flat_map(|role| clauses.broken(role, cell))
        .map(|clause| format!("`{}` does not hold, and the proof assumes it", clipped(clause)))
        .collect();
    for (address, range) in details.inputs {
        // Without a contract, an input that is not set draws no warning.
        let value = values.remove(address).or_else(|| is_described(program).then(|| zero.clone()));
        if let Some(value) = value.filter(|value| !range.contains(value)) {
            let cell = details.linked.cells.spell(address);
            let value = clipped(&value.to_string());
            let range = clipped(&range.to_string());
            reasons.push(format!("`{cell}` is {value}, outside its proved range {range}"));
        }
    }
    for (address, _) in values.iter().filter(|(_, value)| **value != zero) {
        let cell = details.linked.cells.spell(address);
        reasons.push(format!("`{cell}` is not an input, so the proof takes it to be zero"));
    }
    reasons.truncate(MOST_WARNINGS);
    reasons
}
