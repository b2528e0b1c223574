//! What each instruction does to a path. The table of opcodes says how to read its operands.

use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Ordering;
use core::ops::Range;

use super::arithmetic::{compare, complement, compute, must_not_wrap, not_negative};
use super::circuit::Bit;
use super::memory::{copy, if_at, load, reach, store};
use super::path::Path;
use super::prover::{DISAGREEMENT, Outcome, Paths, Prover};
use super::related;
use super::word::SymbolicWord;
use crate::flow::{Op, Operand};
use crate::ir::linked::Array;
use crate::ir::proof::RustAddress;
use crate::ir::site::SiteKind;
use crate::machine::effect::{BinaryOp, Effect, Notation};
use crate::numbers::operator::Operator;
use crate::stages::prove::costs::symbolic as cost;
use crate::stages::prove::verdict::{NoProof, Obstacle};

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

/// Runs a path to the end of its block, where it may split.
pub(super) fn run_block(
    prover: &mut Prover<'_>,
    mut path: Path,
    mut offset: usize,
) -> Outcome<Arrivals> {
    let mut arrivals = Vec::new();
    loop {
        prover.spend(cost::STEP)?;
        prover.offset = offset;
        let Some(op) = Op::decode(prover.linked, offset) else {
            if prover.linked.is_opaque(offset) {
                return Err(NoProof::Undecided(Obstacle::Unsupported(
                    "an opcode or a descriptor is a Rust value",
                )));
            }
            return prover.rule_out(&path, Bit::TRUE).map(|()| arrivals);
        };
        path.steps.fewest += 1;
        path.steps.most += 1;
        match op.mnemonic.effect() {
            Effect::Halt => return Ok(vec![(Arrival::Halted, path)]),
            Effect::Jump => return jump(prover, path, &op, &mut arrivals).map(|()| arrivals),
            Effect::JumpIf(ordering) => {
                return branch(prover, path, &op, ordering, &mut arrivals).map(|()| arrivals);
            }
            Effect::Binary(operation) => {
                let a = operand(prover, &path, &op, 0)?;
                let b = operand(prover, &path, &op, 1)?;
                let address = word(prover, &path, &op, 0)?;
                let no_wrap = must_not_wrap(prover, &path, offset, &address);
                let value = compute(prover, &path, offset, no_wrap, operation, &a, &b)?;
                store(prover, &mut path, &address, value)?;
            }
            Effect::Not => {
                let value = operand(prover, &path, &op, 0)?;
                // Exactly, `!x` is `-1 - x`, which no unsigned word holds.
                let site = prover.linked.sites.get(&offset);
                if !prover.width.is_signed()
                    && site.is_some_and(|site| matches!(site.kind, SiteKind::Exact(_)))
                {
                    prover.rule_out(&path, Bit::TRUE)?;
                }
                let value = complement(prover, &value);
                write(prover, &mut path, &op, value)?;
            }
            Effect::Move => {
                let value = operand(prover, &path, &op, 1)?;
                write(prover, &mut path, &op, value)?;
            }
            Effect::Receive(_) => {
                let value = prover.unknown(0, u8::MAX.into())?;
                if prover.paths() == Paths::Real {
                    prover.unknowns.draws.push((prover.guards.bit(path.guard), value.clone()));
                }
                write(prover, &mut path, &op, value)?;
            }
            Effect::MoveIndirect => {
                let to = operand(prover, &path, &op, 0)?;
                let from = operand(prover, &path, &op, 1)?;
                let to = not_negative(prover, &path, &to)?;
                let from = not_negative(prover, &path, &from)?;
                [&to, &from].into_iter().for_each(|address| reach(prover, &path, address));
                let value = load(prover, &path, &from)?;
                store(prover, &mut path, &to, value)?;
            }
            Effect::Load => {
                let index = operand(prover, &path, &op, 2)?;
                let value = match prover.linked.array_at(offset).ok_or(DISAGREEMENT)? {
                    Array::Table(values) => table_entry(prover, &path, values, &index)?,
                    Array::Buffer { first, last_index } => {
                        let address = buffer_address(prover, &path, first, last_index, &index)?;
                        load(prover, &path, &address)?
                    }
                };
                write(prover, &mut path, &op, value)?;
            }
            Effect::Store => {
                let index = operand(prover, &path, &op, 1)?;
                let value = operand(prover, &path, &op, 2)?;
                let Some(Array::Buffer { first, last_index }) = prover.linked.array_at(offset)
                else {
                    return prover.rule_out(&path, Bit::TRUE).map(|()| arrivals);
                };
                let address = buffer_address(prover, &path, first, last_index, &index)?;
                store(prover, &mut path, &address, value)?;
            }
            Effect::Print(Notation::Character) => {
                let value = operand(prover, &path, &op, 0)?;
                let value = not_negative(prover, &path, &value)?;
                let is_none = is_not_a_character(prover, &value);
                prover.rule_out(&path, is_none)?;
            }
            Effect::Print(Notation::Decimal) => drop(operand(prover, &path, &op, 0)?),
        }
        if prover.schedule.starts_block(op.next()) {
            return Ok(vec![(Arrival::At { from: offset, to: op.next() }, path)]);
        }
        offset = op.next();
    }
}

/// A word of the code.
fn code_word(prover: &Prover<'_>, offset: usize) -> SymbolicWord {
    match Operand::literal_at(prover.linked, offset).word {
        Some(word) => SymbolicWord::constant(word.into()),
        None => prover.unknowns.rust_words[&offset].clone(),
    }
}

/// An operand's own word.
fn word(prover: &mut Prover<'_>, path: &Path, op: &Op, position: usize) -> Outcome<SymbolicWord> {
    let operand = op.operands[position];
    let word = match operand.word {
        Some(word) => SymbolicWord::constant(word.into()),
        None => code_word(prover, operand.offset),
    };
    if !operand.is_cell() {
        return Ok(word);
    }
    let address = not_negative(prover, path, &word)?;
    note_access(prover, path, &address, operand.word.is_none().then_some((operand.offset, 1)));
    Ok(address)
}

/// Notes that a path uses an address, which may be among so many cells from the Rust value at
/// an offset.
fn note_access(
    prover: &mut Prover<'_>,
    path: &Path,
    address: &SymbolicWord,
    rust_word: Option<(usize, u64)>,
) {
    // No memory has room for every address of 32 bits or more. So a module makes room for the one that
    // such a Rust value turns out to be.
    let (Some((offset, cells)), 32..) = (rust_word, prover.width.count()) else {
        return reach(prover, path, address);
    };
    if prover.paths() == Paths::Real {
        let guard = prover.guards.bit(path.guard);
        prover.accesses.rust_addresses.push((guard, RustAddress { offset, cells }));
    }
}

/// Rules out that an index is outside `0..=last`.
fn checked_index(
    prover: &mut Prover<'_>,
    path: &Path,
    index: &SymbolicWord,
    last: i128,
) -> Outcome<SymbolicWord> {
    let index = not_negative(prover, path, index)?;
    let is_beyond = compare(prover, path, &index, Ordering::Greater, &SymbolicWord::constant(last));
    prover.rule_out(path, is_beyond)?;
    Ok(index.within(0, last.max(0)))
}

/// `values` are the offsets of the table's values.
fn table_entry(
    prover: &mut Prover<'_>,
    path: &Path,
    values: Range<usize>,
    index: &SymbolicWord,
) -> Outcome<SymbolicWord> {
    let index = checked_index(prover, path, index, values.len() as i128 - 1)?;
    if values.is_empty() {
        return Ok(index);
    }
    let mut entry = code_word(prover, values.start + index.high as usize);
    for candidate in index.low..index.high {
        let value = code_word(prover, values.start + candidate as usize);
        entry = if_at(prover, path, &index, candidate, &value, &entry)?;
    }
    Ok(entry)
}

/// `first` is the offset of the word that holds the buffer's first address.
fn buffer_address(
    prover: &mut Prover<'_>,
    path: &Path,
    first: usize,
    last_index: u64,
    index: &SymbolicWord,
) -> Outcome<SymbolicWord> {
    let index = checked_index(prover, path, index, last_index.into())?;
    let address =
        compute(prover, path, first, Bit::FALSE, BinaryOp::Add, &code_word(prover, first), &index)?;
    let address = not_negative(prover, path, &address)?;
    note_access(
        prover,
        path,
        &address,
        prover.unknowns.rust_words.contains_key(&first).then_some((first, last_index + 1)),
    );
    Ok(address)
}

/// An operand's value, or zero if there is no such operand.
fn operand(
    prover: &mut Prover<'_>,
    path: &Path,
    op: &Op,
    position: usize,
) -> Outcome<SymbolicWord> {
    let Some(operand) = op.operands.get(position) else { return Ok(SymbolicWord::constant(0)) };
    let word = word(prover, path, op, position)?;
    let value = if operand.is_cell() { load(prover, path, &word)? } else { word };
    prover.oracle.charge(if value.known().is_some() {
        0
    } else {
        cost::OPERAND_BIT * prover.width.count() as u64
    });
    Ok(value)
}

fn write(prover: &mut Prover<'_>, path: &mut Path, op: &Op, value: SymbolicWord) -> Outcome<()> {
    let address = word(prover, path, op, 0)?;
    store(prover, path, &address, value)
}

fn is_not_a_character(prover: &mut Prover<'_>, value: &SymbolicWord) -> Bit {
    let circuit = &mut prover.oracle.circuit;
    let bits = prover.width.bits(value);
    let gaps = [(0xd800, 0xdfff), (i128::from(u32::from(char::MAX)) + 1, prover.width.largest)];
    let met = gaps.into_iter().filter(|&(first, last)| value.low <= last && first <= value.high);
    met.fold(Bit::FALSE, |any, (first, last)| {
        let is_in_gap = circuit.within(&bits, first as u64, last as u64);
        circuit.or(any, is_in_gap)
    })
}

fn branch(
    prover: &mut Prover<'_>,
    path: Path,
    op: &Op,
    ordering: Ordering,
    arrivals: &mut Arrivals,
) -> Outcome<()> {
    let a = operand(prover, &path, op, 1)?;
    let b = operand(prover, &path, op, 2)?;
    let taken = compare(prover, &path, &a, ordering, &b);
    let taken = settle_branch(prover, &path, op.offset, taken);
    let (passing, jumping) = match taken {
        Bit::TRUE => (None, Some(path)),
        Bit::FALSE => (Some(path), None),
        _ => (Some(copy(prover, &path)?), Some(path)),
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
    if let Some(path) = passing.and_then(|path| narrow(prover, path, op, !taken, if_not, [&a, &b]))
    {
        arrivals.push((Arrival::At { from: op.offset, to: op.next() }, path));
    }
    match jumping.and_then(|path| narrow(prover, path, op, taken, if_taken, [&a, &b])) {
        Some(path) => jump(prover, path, op, arrivals),
        None => Ok(()),
    }
}

/// The condition of a branch, as a constant if a little work shows that all runs go one way.
///
/// Following a way that no run takes is sound, only wasteful.
fn settle_branch(prover: &mut Prover<'_>, path: &Path, offset: usize, taken: Bit) -> Bit {
    if taken.gate() == Bit::FALSE.gate() {
        taken
    } else if prover.is_never(path, offset, taken) {
        Bit::FALSE
    } else if prover.is_never(path, offset, !taken) {
        Bit::TRUE
    } else {
        taken
    }
}

/// The path that goes one way, where each side stands in its relation to the other.
fn narrow(
    prover: &mut Prover<'_>,
    mut path: Path,
    op: &Op,
    way: Bit,
    relations: [Operator; 2],
    sides: [&SymbolicWord; 2],
) -> Option<Path> {
    path.guard = prover.guards.and(&mut prover.oracle.circuit, path.guard, way);
    for side in 0..2 {
        let narrowed = sides[side].given(relations[side], sides[1 - side])?;
        if prover.indices.is_some() && prover.algebra().is_some() {
            related::note_order(&mut path, sides[side], relations[side], sides[1 - side]);
            let is_news = (narrowed.low, narrowed.high) != (sides[side].low, sides[side].high);
            if let Some(term) = sides[side].term().filter(|_| is_news) {
                prover.oracle.charge(cost::RELATED_CELL * path.cells.len() as u64);
                related::narrow(&mut path, &term, narrowed.low, narrowed.high);
            }
        }
        let address = op.operands.get(1 + side).and_then(|operand| operand.known_cell());
        if let Some(cell) = address.and_then(|address| path.cells.get_mut(&address.into())) {
            *cell = narrowed;
        }
    }
    Some(path)
}

/// Splits a path by the places that it jumps to.
fn jump(prover: &mut Prover<'_>, mut path: Path, op: &Op, arrivals: &mut Arrivals) -> Outcome<()> {
    let target = operand(prover, &path, op, 0)?;
    let target = not_negative(prover, &path, &target)?;
    let last = SymbolicWord::constant(prover.linked.words.len() as i128 - 1);
    let outside = compare(prover, &path, &target, Ordering::Greater, &last);
    prover.rule_out(&path, outside)?;
    if let Some(to) = target.known() {
        arrivals.extend(
            (outside == Bit::FALSE)
                .then_some((Arrival::At { from: op.offset, to: to as usize }, path)),
        );
        return Ok(());
    }
    while let Some(sample) = prover.find(&[prover.guards.bit(path.guard), !outside])? {
        let to = SymbolicWord::constant(prover.read(&target, sample));
        let lands = compare(prover, &path, &target, Ordering::Equal, &to);
        let mut landed = copy(prover, &path)?;
        landed.guard = prover.guards.and(&mut prover.oracle.circuit, path.guard, lands);
        path.guard = prover.guards.and(&mut prover.oracle.circuit, path.guard, !lands);
        arrivals.push((Arrival::At { from: op.offset, to: to.low as usize }, landed));
        prover.spend(cost::STEP)?;
    }
    Ok(())
}
