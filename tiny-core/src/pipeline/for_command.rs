//! What the `tiny` command asks of a program. No part of the API.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::program::Program;
use crate::diagnostics::wording::brief;
use crate::ir::contract::{Field, Given};
use crate::limits;
use crate::machine::Word;
use crate::numbers::integer::Integer;
use crate::stages::asm::read::files::FilePath;

#[doc(hidden)]
impl Program {
    /// A run that takes the most steps, if the assembler was asked to find one.
    pub fn longest_run(&self) -> Option<&crate::diagnostics::case::Case> {
        self.longest_run.as_deref()
    }

    /// The files that `.include` brought in.
    pub fn included_files(&self) -> &[FilePath] {
        &self.included
    }

    /// The directives of its contract: the inputs, the state and then the outputs.
    pub fn contract_lines(&self) -> Vec<String> {
        let lines: Vec<_> = self.linked.contract.iter().flat_map(Field::directives).collect();
        let of_kind = |kind| lines.iter().filter(move |line| line.starts_with(kind)).cloned();
        [".input", ".state", ".output"].into_iter().flat_map(of_kind).collect()
    }

    /// Source that declares its contract, to go before a listing of its code.
    pub fn contract_source(&self) -> String {
        let cells = self.linked.contract.iter().map(|Field { name, length, address, .. }| {
            format!(
                ".cell {name}{} = {address}\n",
                length.map(|length| format!("[{length}]")).unwrap_or_default()
            )
        });
        cells.chain(self.contract_lines().into_iter().map(|line| line + "\n")).collect()
    }

    /// Each cell of its state, and the value that it starts at.
    pub fn first_state<W: Word>(&self) -> Vec<(W, W)> {
        let mut cells = Vec::new();
        for field in &self.linked.contract {
            if let Some((Given::State(first), _)) = &field.given {
                cells.extend(
                    field.addresses().filter_map(|address| address.word().zip(first.word())),
                );
            }
        }
        cells
    }

    /// Why the proof does not cover a run that starts with these cells set, in order.
    pub fn beyond_proof<W: Word>(&self, set: &[(W, W)]) -> Vec<String> {
        let mut values: BTreeMap<_, _> = set
            .iter()
            .map(|(address, value)| (Integer::of_word(address), Integer::of_word(value)))
            .collect();
        let (spell, mut reasons) = (|address| self.linked.cells.spell(address), Vec::new());
        for (address, range) in &self.inputs {
            // Without a contract, an input that is left alone is its caller's affair.
            let unset = (!self.linked.contract.is_empty()).then_some(Integer::ZERO);
            if let Some(value) =
                values.remove(address).or(unset).filter(|value| !range.contains(value))
            {
                reasons.push(format!(
                    "`{}` is {}, outside its proved range {}",
                    spell(address),
                    brief(value),
                    brief(range)
                ));
            }
        }
        let others = values.iter().filter(|(_, value)| **value != Integer::ZERO);
        reasons.extend(others.map(|(address, _)| {
            format!("`{}` is no input, so the proof takes it to be zero", spell(address))
        }));
        // An image without a contract does not say what its inputs were.
        let knows_inputs = !self.proved.is_empty() || !self.linked.contract.is_empty();
        let is_proved = self.linked.max_steps.is_some() && knows_inputs;
        reasons.truncate(if is_proved { limits::DIAGNOSTICS } else { 0 });
        reasons
    }
}

impl Field {
    /// The directives that declare it, such as `.state [speed] 0..=100 = 20`.
    pub(super) fn directives(&self) -> impl Iterator<Item = String> {
        let cells = if self.length.is_some() {
            format!("{}[..]", self.name)
        } else {
            format!("[{}]", self.name)
        };
        let given = self.given.as_ref().map(|(given, range)| match given {
            Given::Input => format!(".input {cells} {range}"),
            Given::State(first) => format!(".state {cells} {range} = {first}"),
        });
        let output = self.output.as_ref().map(|range| match range {
            Some(range) => format!(".output {cells} {range}"),
            None => format!(".output {cells}"),
        });
        given.into_iter().chain(output)
    }
}
