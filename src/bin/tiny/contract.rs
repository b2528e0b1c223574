//! A program's contract, as the command shows it and starts a run from it.

use std::collections::BTreeMap;

use tiny_vm::__private::asm::{Field, Given, Output, Source};
use tiny_vm::__private::command::{Details, Integer};
use tiny_vm::Word;
use tiny_vm::asm::Program;

use crate::trace::clipped;

/// The most warnings about the cells that one run starts with.
const MOST_WARNINGS: usize = 100;

pub fn fields(program: &Program) -> &[Field] {
    &Details::of(program).linked.contract
}

pub fn exists(program: &Program) -> bool {
    !fields(program).is_empty()
}

/// The directives that declare it: the inputs, the state and then the outputs.
pub fn directives(program: &Program) -> Vec<String> {
    let mut inputs = Vec::new();
    let mut states = Vec::new();
    let mut outputs = Vec::new();
    for Field { name, length, given, output, .. } in fields(program) {
        let cells = if length.is_some() { format!("{name}[..]") } else { format!("[{name}]") };
        match given {
            Some(Given { source: Source::Input, range, .. }) => {
                inputs.push(format!(".input {cells} {range}"))
            }
            Some(Given { source: Source::State { initial }, range, .. }) => {
                states.push(format!(".state {cells} {range} = {initial}"))
            }
            None => {}
        }
        match output {
            Some(Output { range: Some(range), .. }) => {
                outputs.push(format!(".output {cells} {range}"))
            }
            Some(_) => outputs.push(format!(".output {cells}")),
            None => {}
        }
    }
    [inputs, states, outputs].concat()
}

/// Source that declares it, to go before a listing of the code.
pub fn source(program: &Program) -> String {
    let cells = fields(program).iter().map(|Field { name, length, address, .. }| match length {
        Some(length) => format!(".cell {name}[{length}] = {address}"),
        None => format!(".cell {name} = {address}"),
    });
    cells.chain(directives(program)).map(|line| line + "\n").collect()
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
    let knows_inputs = exists(program) || !program.proved().is_empty();
    if program.max_steps().is_none() || !knows_inputs {
        return Vec::new();
    }
    let details = Details::of(program);
    let zero = Integer::default();
    let exact = |(address, value): &(W, W)| (Integer::of_word(address), Integer::of_word(value));
    let mut values: BTreeMap<_, _> = set.iter().map(exact).collect();
    let mut reasons = Vec::new();
    for (address, range) in details.inputs {
        // Without a contract, an input that is not set draws no warning.
        let value = values.remove(address).or_else(|| exists(program).then(|| zero.clone()));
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
