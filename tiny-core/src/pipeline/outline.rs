//! A program's code in the terms of its source, for the command to show. No part of the API.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::cmp::Ordering;
use core::ops::Range;

use super::program::Program;
use crate::diagnostics::source::Quote;
use crate::diagnostics::wording::brief;
use crate::flow::{Block, Decoded, Graph};
use crate::ir::linked::{Linked, Role};
use crate::machine::isa::{self, OperandKind};
use crate::machine::{Instruction, Word};
use crate::numbers::integer::Integer;

/// A program's blocks and subroutines.
#[derive(Debug)]
pub struct Outline {
    /// In the order of their offsets.
    pub blocks: Vec<Block>,
    /// The name and the words of each, in order.
    pub subroutines: Vec<(String, Range<usize>)>,
    /// Whether every jump's targets are known.
    pub is_complete: bool,
}

#[doc(hidden)]
impl Program {
    /// The statement that made the word at an offset.
    pub fn quote(&self, offset: usize) -> Option<Quote<'_>> {
        self.sources.quote(*self.linked.spans.get(offset)?)
    }

    /// The label at an offset, or the last of several.
    pub fn label_at(&self, offset: usize) -> Option<&str> {
        let labels = &self.linked.labels;
        let (at, name) = labels[..labels.partition_point(|label| label.0 <= offset)].last()?;
        (*at == offset).then_some(name)
    }

    /// A cell as source would name it, such as `[buffer + 2]`.
    pub fn spell_cell<W: Word>(&self, address: &W) -> String {
        self.linked.cells.spell(&Integer::of_word(address))
    }

    /// The instruction at an offset as a listing has it, and its size.
    pub fn spell_instruction(&self, offset: usize) -> Option<(String, usize)> {
        let (mnemonic, kinds) = isa::decode(self.linked.words.get(offset)?.to()?)?;
        let words = self.linked.words.get(offset + 1..offset + 1 + kinds.len())?;
        let operands = kinds
            .iter()
            .zip(words)
            .map(|(&kind, word)| format!(" {}", bracketed(kind, brief(word))));
        Some((mnemonic.name().to_string() + &operands.collect::<String>(), 1 + kinds.len()))
    }

    /// When the jump at an offset is taken and when not, such as `[n] < LIMIT` and `[n] >= LIMIT`.
    pub fn spell_condition(&self, offset: usize) -> Option<[String; 2]> {
        let (mnemonic, kinds) = isa::decode(self.linked.words.get(offset)?.to()?)?;
        let operand = |place: usize| {
            let (at, kind) = (offset + 1 + place, *kinds.get(place)?);
            let written = self
                .quote(at)
                .filter(|_| self.linked.roles[offset] != Role::Data)
                .map(|quote| quote.text);
            Some(bracketed(
                kind,
                written.map(brief).or_else(|| self.linked.words.get(at).map(brief))?,
            ))
        };
        let crate::machine::effect::Effect::JumpIf(ordering) = mnemonic.effect() else {
            return None;
        };
        let signs = match ordering {
            Ordering::Equal => ["==", "!="],
            Ordering::Less => ["<", ">="],
            Ordering::Greater => [">", "<="],
        };
        let (a, b) = (operand(1)?, operand(2).unwrap_or("0".into()));
        Some(signs.map(|sign| format!("{a} {sign} {b}")))
    }

    /// Its flow graph. Bytecode is taken to be instructions from its start, wherever it reads as such.
    pub fn outline(&self) -> Option<Outline> {
        match self.word_size() {
            #[cfg(feature = "unbounded")]
            crate::machine::WordSize::Unbounded => self.outline_as::<num_bigint::BigInt>(),
            _ => self.outline_as::<u32>(),
        }
    }

    fn outline_as<W: Word>(&self) -> Option<Outline> {
        let (code, mut roles) = (Decoded::<W>::new(&self.linked)?.code, self.linked.roles.clone());
        while roles.len() < code.len() {
            let size =
                Instruction::decode(&code, roles.len()).map(|instruction| instruction.size());
            roles.push(if size.is_ok() { Role::Opcode } else { Role::Data });
            roles.extend((1..size.unwrap_or(1)).map(|_| Role::Operand));
        }
        let linked = Linked { roles, ..self.linked.clone() };
        let decoded = Decoded::<W>::new(&linked)?;
        let mut ranges: Vec<_> =
            linked.subroutines.iter().map(|declared| declared.code.clone()).collect();
        if ranges.is_empty() {
            ranges.extend(crate::flow::subroutines(&decoded).into_values());
            ranges.sort_by_key(|code| code.start);
        }
        let name =
            |start| match linked.labels.get(linked.labels.partition_point(|label| label.0 < start))
            {
                Some((at, name)) if *at == start => name.clone(),
                _ => format!("the subroutine at {start}"),
            };
        let graph = Graph::new(&decoded);
        let subroutines = ranges.into_iter().map(|code| (name(code.start), code)).collect();
        Some(Outline { is_complete: graph.is_complete(), blocks: graph.blocks, subroutines })
    }
}

fn bracketed(kind: OperandKind, text: String) -> String {
    if kind == OperandKind::Cell { format!("[{text}]") } else { text }
}
