//! What each instruction does to a path. The table of opcodes says how to read its operands.

use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Ordering;
use core::ops::Range;

use super::circuit::Bit;
use super::path::Path;
use super::prover::{Attempt, Prover, disagreement};
use super::word::SymbolicWord;
use crate::flow::{Op, Operand};
use crate::ir::linked::Array;
use crate::machine::effect::{BinaryOp, Effect, Notation};
use crate::numbers::operator::Operator;
use crate::stages::prove::verdict::{NoProof, Obstacle};

const STEP_COST: u64 = 150;
/// What an instruction costs beyond its gates, for each bit of a word that is no constant.
const BIT_COST: u64 = 12;

/// Where a path has got to at the end of a block.
pub(super) enum Arrival {
    /// It left the instruction at `from` for `to`.
    At {
        from: usize,
        to: usize,
    },
    Halted,
}

type Arrivals = Vec<(Arrival, Path)>;

impl Prover<'_, '_> {
    /// Runs a path to the end of its block, where it may split.
    pub(super) fn run_block(&mut self, mut path: Path, mut offset: usize) -> Attempt<Arrivals> {
        let mut arrivals = Vec::new();
        loop {
            self.spend(STEP_COST)?;
            let Some(op) = Op::decode(self.linked, offset) else {
                if self.linked.is_opaque(offset) {
                    return Err(NoProof::Undecided(Obstacle::Unsupported(
                        "an opcode or a descriptor is a Rust value",
                    )));
                }
                return self.rule_out(&path, Bit::TRUE).map(|()| arrivals);
            };
            path.steps.fewest += 1;
            path.steps.most += 1;
            match op.mnemonic.effect() {
                Effect::Halt => return Ok(vec![(Arrival::Halted, path)]),
                Effect::Jump => return self.jump(path, &op, &mut arrivals).map(|()| arrivals),
                Effect::JumpIf(ordering) => {
                    return self.branch(path, &op, ordering, &mut arrivals).map(|()| arrivals);
                }
                Effect::Binary(operation) => {
                    let (a, b) = (self.operand(&path, &op, 0)?, self.operand(&path, &op, 1)?);
                    let address = self.word(&path, &op, 0)?;
                    let no_wrap = self.must_not_wrap(&path, &address);
                    let value = self.compute(&path, offset, no_wrap, operation, &a, &b)?;
                    self.store(&mut path, &address, value)?;
                }
                Effect::Not => {
                    let value = self.operand(&path, &op, 0)?;
                    let value = self.complement(&value);
                    self.write(&mut path, &op, value)?;
                }
                Effect::Move => {
                    let value = self.operand(&path, &op, 1)?;
                    self.write(&mut path, &op, value)?;
                }
                Effect::Receive(_) => {
                    let value = self.unknown(0, u8::MAX.into())?;
                    if !self.is_in_induction {
                        self.draws.push((self.guards.bit(path.guard), value.clone()));
                    }
                    self.write(&mut path, &op, value)?;
                }
                Effect::MoveIndirect => {
                    let (to, from) = (self.operand(&path, &op, 0)?, self.operand(&path, &op, 1)?);
                    let (to, from) =
                        (self.not_negative(&path, &to)?, self.not_negative(&path, &from)?);
                    [&to, &from].into_iter().for_each(|address| self.reach(&path, address));
                    let value = self.load(&path, &from)?;
                    self.store(&mut path, &to, value)?;
                }
                Effect::Load => {
                    let index = self.operand(&path, &op, 2)?;
                    let value = match self.linked.array_at(offset).ok_or_else(disagreement)? {
                        Array::Table(values) => self.table_entry(&path, values, &index)?,
                        Array::Buffer { first, last_index } => {
                            let address = self.buffer_address(&path, first, last_index, &index)?;
                            self.load(&path, &address)?
                        }
                    };
                    self.write(&mut path, &op, value)?;
                }
                Effect::Store => {
                    let (index, value) =
                        (self.operand(&path, &op, 1)?, self.operand(&path, &op, 2)?);
                    let Some(Array::Buffer { first, last_index }) = self.linked.array_at(offset)
                    else {
                        return self.rule_out(&path, Bit::TRUE).map(|()| arrivals);
                    };
                    let address = self.buffer_address(&path, first, last_index, &index)?;
                    self.store(&mut path, &address, value)?;
                }
                Effect::Print(Notation::Character) => {
                    let value = self.operand(&path, &op, 0)?;
                    let value = self.not_negative(&path, &value)?;
                    let is_none = self.is_no_character(&value);
                    self.rule_out(&path, is_none)?;
                }
                Effect::Print(Notation::Decimal) => drop(self.operand(&path, &op, 0)?),
            }
            if self.schedule.starts_block(op.next()) {
                return Ok(vec![(Arrival::At { from: offset, to: op.next() }, path)]);
            }
            offset = op.next();
        }
    }

    /// A word of the code.
    fn code_word(&self, offset: usize) -> SymbolicWord {
        match Operand::literal_at(self.linked, offset).word {
            Some(word) => SymbolicWord::constant(word),
            None => self.variables[self.rust_words[&offset]].clone(),
        }
    }

    /// An operand's own word.
    fn word(&mut self, path: &Path, op: &Op, position: usize) -> Attempt<SymbolicWord> {
        let operand = op.operands[position];
        let word =
            operand.word.map_or_else(|| self.code_word(operand.offset), SymbolicWord::constant);
        if !operand.is_cell() {
            return Ok(word);
        }
        let address = self.not_negative(path, &word)?;
        self.note_access(path, &address, operand.word.is_none().then_some((operand.offset, 1)));
        Ok(address)
    }

    /// Notes that a path uses an address, which may be among so many cells from the Rust value at
    /// an offset.
    fn note_access(
        &mut self,
        path: &Path,
        address: &SymbolicWord,
        rust_word: Option<(usize, u64)>,
    ) {
        // No memory has room for every 32-bit address. So a module makes room for the one that
        // such a Rust value turns out to be.
        match rust_word.filter(|_| self.width.count() == 32) {
            None => self.reach(path, address),
            Some(_) if self.is_in_induction => {}
            Some((offset, cells)) => self.rust_accesses.push((
                self.guards.bit(path.guard),
                crate::ir::proof::RustAddress { offset, cells },
            )),
        }
    }

    /// Rules out that an index is outside `0..=last`.
    fn index(&mut self, path: &Path, index: &SymbolicWord, last: i64) -> Attempt<SymbolicWord> {
        let index = self.not_negative(path, index)?;
        let is_beyond =
            self.compare(path, &index, Ordering::Greater, &SymbolicWord::constant(last));
        self.rule_out(path, is_beyond)?;
        Ok(index.within(0, last.max(0)))
    }

    /// `values` are the offsets of the table's values.
    fn table_entry(
        &mut self,
        path: &Path,
        values: Range<usize>,
        index: &SymbolicWord,
    ) -> Attempt<SymbolicWord> {
        let index = self.index(path, index, values.len() as i64 - 1)?;
        if values.is_empty() {
            return Ok(index);
        }
        let mut entry = self.code_word(values.start + index.high as usize);
        for candidate in index.low..index.high {
            let value = self.code_word(values.start + candidate as usize);
            entry = self.if_at(path, &index, candidate, &value, &entry)?;
        }
        Ok(entry)
    }

    /// `first` is the offset of the word that holds the buffer's first address.
    fn buffer_address(
        &mut self,
        path: &Path,
        first: usize,
        last_index: u64,
        index: &SymbolicWord,
    ) -> Attempt<SymbolicWord> {
        let index = self.index(path, index, last_index.cast_signed())?;
        let address =
            self.compute(path, first, Bit::FALSE, BinaryOp::Add, &self.code_word(first), &index)?;
        let address = self.not_negative(path, &address)?;
        self.note_access(
            path,
            &address,
            self.rust_words.contains_key(&first).then_some((first, last_index + 1)),
        );
        Ok(address)
    }

    /// An operand's value, or zero if there is no such operand.
    fn operand(&mut self, path: &Path, op: &Op, position: usize) -> Attempt<SymbolicWord> {
        let Some(operand) = op.operands.get(position) else { return Ok(SymbolicWord::constant(0)) };
        let word = self.word(path, op, position)?;
        let value = if operand.is_cell() { self.load(path, &word)? } else { word };
        self.oracle.charge(if value.known().is_some() {
            0
        } else {
            BIT_COST * self.width.count() as u64
        });
        Ok(value)
    }

    fn write(&mut self, path: &mut Path, op: &Op, value: SymbolicWord) -> Attempt<()> {
        let address = self.word(path, op, 0)?;
        self.store(path, &address, value)
    }

    fn is_no_character(&mut self, value: &SymbolicWord) -> Bit {
        let (circuit, bits) = (&mut self.oracle.circuit, self.width.bits(value));
        let gaps = [(0xd800, 0xdfff), (i64::from(u32::from(char::MAX)) + 1, u32::MAX.into())];
        let met =
            gaps.into_iter().filter(|&(first, last)| value.low <= last && first <= value.high);
        met.fold(Bit::FALSE, |any, (first, last)| {
            let is_in_gap = circuit.within(&bits, first.cast_unsigned(), last.cast_unsigned());
            circuit.or(any, is_in_gap)
        })
    }

    fn branch(
        &mut self,
        path: Path,
        op: &Op,
        ordering: Ordering,
        arrivals: &mut Arrivals,
    ) -> Attempt<()> {
        let (a, b) = (self.operand(&path, op, 1)?, self.operand(&path, op, 2)?);
        let taken = self.compare(&path, &a, ordering, &b);
        let taken = self.settle_branch(&path, op.offset, taken);
        let (passing, jumping) = match taken {
            Bit::TRUE => (None, Some(path)),
            Bit::FALSE => (Some(path), None),
            _ => (Some(self.copy(&path)?), Some(path)),
        };
        let (if_taken, if_not) = match ordering {
            Ordering::Equal => ([Operator::Equal; 2], [Operator::Unequal; 2]),
            Ordering::Less => {
                ([Operator::Less, Operator::Greater], [Operator::AtLeast, Operator::AtMost])
            }
            Ordering::Greater => {
                ([Operator::Greater, Operator::Less], [Operator::AtMost, Operator::AtLeast])
            }
        };
        if let Some(path) = passing.and_then(|path| self.narrow(path, op, !taken, if_not, [&a, &b]))
        {
            arrivals.push((Arrival::At { from: op.offset, to: op.next() }, path));
        }
        match jumping.and_then(|path| self.narrow(path, op, taken, if_taken, [&a, &b])) {
            Some(path) => self.jump(path, op, arrivals),
            None => Ok(()),
        }
    }

    /// The condition of a branch, as a constant if a little work shows that all runs go one way.
    ///
    /// Following a way that no run takes is sound, only wasteful.
    fn settle_branch(&mut self, path: &Path, offset: usize, taken: Bit) -> Bit {
        if taken.gate() == Bit::FALSE.gate() {
            taken
        } else if self.is_never(path, offset, taken) {
            Bit::FALSE
        } else if self.is_never(path, offset, !taken) {
            Bit::TRUE
        } else {
            taken
        }
    }

    /// The path that goes one way, where each side stands in its relation to the other.
    fn narrow(
        &mut self,
        mut path: Path,
        op: &Op,
        way: Bit,
        relations: [Operator; 2],
        sides: [&SymbolicWord; 2],
    ) -> Option<Path> {
        path.guard = self.guards.and(&mut self.oracle.circuit, path.guard, way);
        for side in 0..2 {
            let narrowed = sides[side].given(relations[side], sides[1 - side])?;
            let address = op.operands.get(1 + side).and_then(|operand| operand.known_cell());
            if let Some(cell) = address.and_then(|address| path.cells.get_mut(&address.into())) {
                *cell = narrowed;
            }
        }
        Some(path)
    }

    /// Splits a path by the places that it jumps to.
    fn jump(&mut self, mut path: Path, op: &Op, arrivals: &mut Arrivals) -> Attempt<()> {
        let target = self.operand(&path, op, 0)?;
        let target = self.not_negative(&path, &target)?;
        let last = SymbolicWord::constant(self.linked.words.len() as i64 - 1);
        let outside = self.compare(&path, &target, Ordering::Greater, &last);
        self.rule_out(&path, outside)?;
        if let Some(to) = target.known() {
            arrivals.extend(
                (outside == Bit::FALSE)
                    .then_some((Arrival::At { from: op.offset, to: to as usize }, path)),
            );
            return Ok(());
        }
        while let Some(sample) = self.find(&[self.guards.bit(path.guard), !outside])? {
            let to = SymbolicWord::constant(self.read(&target, sample));
            let lands = self.compare(&path, &target, Ordering::Equal, &to);
            let mut landed = self.copy(&path)?;
            landed.guard = self.guards.and(&mut self.oracle.circuit, path.guard, lands);
            path.guard = self.guards.and(&mut self.oracle.circuit, path.guard, !lands);
            arrivals.push((Arrival::At { from: op.offset, to: to.low as usize }, landed));
            self.spend(STEP_COST)?;
        }
        Ok(())
    }
}
