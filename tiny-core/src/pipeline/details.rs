//! What the assembler knows of a program beyond its public methods. No part of the API.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use super::clause_checker::ClauseChecker;
use super::program::Program;
use crate::diagnostics::case::Case;
use crate::diagnostics::source::{Quote, Sources};
use crate::flow::{Block, Decoded, Graph};
use crate::ir::linked::{Linked, Role};
use crate::limits;
use crate::machine::effect::Effect;
use crate::machine::listing::disassemble_where;
use crate::machine::{AnyWord, WordSize};
use crate::machine::{Instruction, Word, lines};
use crate::numbers::integer::Integer;
use crate::numbers::interval::Interval;
use crate::stages::asm::read::files::FilePath;

/// A view of a program, for the `tiny` command.
#[derive(Clone, Copy, Debug)]
pub struct Details<'a> {
    /// Its words, names and contract.
    pub linked: &'a Linked,
    /// The address and range of each cell that a run may start with set.
    pub inputs: &'a [(Integer, Interval)],
    /// The files that `.include` brought in.
    pub included: &'a [FilePath],
    /// A run that takes the most steps, if the assembler was asked to find one.
    pub longest_run: Option<&'a Case>,
    sources: &'a Sources,
}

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

impl<'a> Details<'a> {
    /// Those of one program.
    pub fn of(program: &'a Program) -> Self {
        let Program { linked, sources, inputs, included, longest_run, .. } = program;
        Self { linked, sources, inputs, included, longest_run: longest_run.as_deref() }
    }

    /// The source that made the word at an offset.
    pub fn quote(self, offset: usize) -> Option<Quote<'a>> {
        self.sources.quote(*self.linked.spans.get(offset)?)
    }

    /// Like [`quote`](Self::quote), but of a statement only the operator or the comparison.
    pub fn quote_part(self, offset: usize) -> Option<Quote<'a>> {
        self.sources.quote(self.linked.span_at(offset)?)
    }

    /// Its clauses, ready to be checked.
    pub fn clause_checker(self) -> ClauseChecker {
        ClauseChecker::of(self.linked)
    }

    /// The label at an offset, or the last of several.
    pub fn label_at(self, offset: usize) -> Option<&'a str> {
        let labels = &self.linked.labels;
        let (at, name) = labels[..labels.partition_point(|label| label.0 <= offset)].last()?;
        (*at == offset).then_some(name)
    }

    /// Its `code` as source. What a proof shows it not to run is data. Listed as an instruction, that
    /// would assemble to an image with more cells, or of a later version.
    pub fn listing<W: Word>(self, code: &[W]) -> String {
        disassemble_where(code, |offset, found| self.may_run(offset, found)).to_string()
    }

    /// Whether words that read as an instruction fit what a proof has shown of the program's runs.
    fn may_run<W: Word>(self, offset: usize, found: &Instruction<'_, W>) -> bool {
        let linked = self.linked;
        // The most cells that an image can count stands for any more too.
        let count = match linked.cells_used() {
            limits::COUNTED_CELLS.. if linked.word_size == WordSize::I64 => 1 << 63,
            count => count,
        };
        let is_used = |cell: u64| cell < count || W::LIMITS.is_none();
        linked.proof.is_none()
            || (found.version() <= linked.opcode_version
                && found.cells().all(|cell| is_used(cell.index() as u64))
                && linked.buffer_at(offset).is_none_or(|buffer| is_used(*buffer.end())))
    }

    /// Whether it has an instruction with such an effect. Its words are read as its listing reads them.
    pub fn has_effect(self, is_wanted: fn(Effect) -> bool) -> bool {
        let linked = self.linked;
        let code: Vec<AnyWord> = linked.words.iter().map_while(Integer::to).collect();
        let mut instructions = lines(&code, |offset, found| self.may_run(offset, found));
        instructions.any(|(_, line)| line.is_ok_and(|found| is_wanted(found.mnemonic.effect())))
    }

    /// The version that its words need, going by what bytecode alone shows.
    pub fn version_of_bytecode(self) -> u8 {
        super::version::of_bytecode(&self.linked.words) as u8
    }

    /// Its flow graph. Bytecode is taken to be instructions from its start, wherever it reads as such.
    pub fn outline(self) -> Option<Outline> {
        match self.linked.word_size {
            #[cfg(feature = "unbounded")]
            crate::machine::WordSize::Unbounded => self.outline_as::<num_bigint::BigInt>(),
            _ => self.outline_as::<AnyWord>(),
        }
    }

    fn outline_as<W: Word>(self) -> Option<Outline> {
        let code = Decoded::<W>::new(self.linked)?.code;
        let mut roles = self.linked.roles.clone();
        if roles.is_empty() {
            for (_, line) in lines(&code, |_, _| true) {
                roles.push(if line.is_ok() { Role::Opcode } else { Role::Data });
                roles.extend(line.iter().flat_map(|found| found.operands).map(|_| Role::Operand));
            }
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
