//! The Rust for one instruction.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use tiny_core::__private::asm::{Array, Linked, Op, Operand};
use tiny_core::__private::{BinaryOp, Effect};
use tiny_core::{FaultKind, WordSize};

use super::locals::{buffer_of, register};
use super::mode::{Mode, Stop};
use super::registers::Cells;
use crate::values::number;

/// Emits one instruction. It leaves before it has any effect, or not at all.
pub(super) struct Operation<'a> {
    pub(super) mode: Mode,
    pub(super) linked: &'a Linked,
    pub(super) cells: &'a Cells,
    pub(super) instruction: &'a Op,
    /// The steps of its block that come before it.
    pub(super) done: usize,
}

impl Operation<'_> {
    fn stop(&self) -> Stop {
        Stop { offset: self.instruction.offset, done: self.done }
    }

    /// Stops before this instruction, which cannot run.
    pub(super) fn fault(&self, kind: FaultKind) -> TokenStream {
        self.mode.fault(self.stop(), kind)
    }

    /// Stops before this instruction, which uses a cell that native code cannot reach.
    fn leave(&self) -> TokenStream {
        self.fault(FaultKind::AddressOutOfRange)
    }

    /// What an instruction that is not a jump does.
    pub(super) fn effect(&self) -> TokenStream {
        let place = self.operand(0);
        let a = self.value(0);
        let b = self.value(1);
        let value = match self.instruction.mnemonic.effect() {
            Effect::Binary(operation) => self.binary(operation, &a, &b),
            Effect::Load => self.element(2),
            Effect::Store => {
                let element = self.element(1);
                let value = self.operand(2);
                return quote!(let value = #value as Word; #element = value;);
            }
            Effect::Not => quote!(!(#a as Word)),
            Effect::Move => b,
            Effect::MoveIndirect => return self.move_indirect(),
            Effect::Receive(source) => {
                // The cell is found first, so that no byte is taken and then lost.
                let source = format_ident!("{source:?}");
                let receive = self.with_host(&quote!(receive(host, ByteSource::#source)));
                return quote!(let cell = &mut #place; *cell = #receive as _;);
            }
            Effect::Print(notation) => {
                let notation = format_ident!("{notation:?}");
                let print = self.with_host(&quote!(print(host, Notation::#notation, #a as Word)));
                return quote!(#print;);
            }
            // These end a block, and `control` emits them.
            Effect::Jump | Effect::JumpIf(_) | Effect::Halt => return TokenStream::new(),
        };
        quote!(let value = #value; #place = value as _;)
    }

    fn binary(&self, operation: BinaryOp, a: &TokenStream, b: &TokenStream) -> TokenStream {
        let by_zero = self.fault(FaultKind::DivisionByZero);
        let negative = self.fault(FaultKind::NegativeShift);
        let divisor = quote!(match #b { 0 => #by_zero, divisor => divisor });
        let count = if self.linked.word_size == WordSize::I64 {
            quote!(match #b { ..0 => #negative, count @ 0..64 => count as u32, _ => 64 })
        } else if self.linked.word_size.is_signed() {
            quote!(match #b { ..0 => #negative, count => count as u32 })
        } else {
            quote!(#b as u32)
        };
        match operation {
            BinaryOp::And => quote!(#a & #b),
            BinaryOp::Or => quote!(#a | #b),
            BinaryOp::Xor => quote!(#a ^ #b),
            BinaryOp::Add => quote!(#a.wrapping_add(#b)),
            BinaryOp::Sub => quote!(#a.wrapping_sub(#b)),
            BinaryOp::Mul => quote!(#a.wrapping_mul(#b)),
            BinaryOp::Div => quote!(#a.wrapping_div(#divisor)),
            BinaryOp::Mod => quote!(#a.wrapping_rem(#divisor)),
            BinaryOp::Shl => quote!(#a.unbounded_shl(#count)),
            BinaryOp::Shr => quote!(#a.unbounded_shr(#count)),
        }
    }

    /// The place that a `LOAD` or a `STORE` reaches, given the position of its index.
    fn element(&self, position: usize) -> TokenStream {
        let index = self.operand(position);
        let outside = self.fault(FaultKind::IndexOutOfRange);
        let checked = |last: u64| {
            let last = number(last);
            quote!(match #index { index @ 0..=#last => index, _ => #outside })
        };
        let word_at = |offset| word(Operand::literal_at(self.linked, offset));
        match self.linked.array_at(self.instruction.offset) {
            Some(Array::Table(values)) if !values.is_empty() => {
                let index = checked(values.len() as u64 - 1);
                let table = table_name(values.start);
                quote!(#table[#index as usize])
            }
            Some(Array::Buffer { first, last_index }) => {
                let index = checked(last_index);
                let buffer = buffer_of(self.linked, self.instruction);
                let local = self.cells.locals.as_ref().zip(buffer.as_ref());
                if let Some((array, start)) =
                    local.and_then(|(locals, cells)| locals.element(*cells.start()))
                {
                    return quote!(#array[#start + #index as usize]);
                }
                // No cell of a known buffer is in a register.
                let first = word_at(first);
                let guards = if buffer.is_some() { TokenStream::new() } else { self.guards() };
                self.checked_place(&quote!(#first.wrapping_add(#index)), &guards)
            }
            _ => quote!((*{ let nowhere: &mut Word = #outside; nowhere })),
        }
    }

    fn move_indirect(&self) -> TokenStream {
        let (check_to, to) = self.pointee(0);
        let (check_from, from) = self.pointee(1);
        let may_be_paged = self.mode == Mode::Engine && self.cells.may_be_paged;
        let load =
            if may_be_paged && check_from.is_none() { self.paged(1, &quote!(*cell)) } else { from };
        let store = if may_be_paged && check_to.is_none() {
            self.paged(0, &quote!(*cell = value))
        } else {
            quote!(#to = value)
        };
        quote!(#check_to #check_from let value = #load; #store;)
    }

    /// When a jump is taken, unless that is always.
    pub(super) fn condition(&self) -> Option<TokenStream> {
        let Effect::JumpIf(ordering) = self.instruction.mnemonic.effect() else { return None };
        let a = self.value(1);
        let b = self.value(2);
        let b = if b.is_empty() { quote!(0) } else { b };
        Some(match ordering {
            Ordering::Equal => quote!(#a == #b),
            Ordering::Less => quote!(#a < #b),
            Ordering::Greater => quote!(#a > #b),
        })
    }

    /// An operand as the type that the code computes in.
    fn value(&self, position: usize) -> TokenStream {
        let operand = self.operand(position);
        if self.cells.locals.is_none() || operand.is_empty() {
            operand
        } else {
            quote!((#operand as Value))
        }
    }

    /// A literal's value or a cell's place.
    pub(super) fn operand(&self, position: usize) -> TokenStream {
        let Some(&operand) = self.instruction.operands.get(position) else {
            return TokenStream::new();
        };
        let word = word(operand);
        match operand.known_cell() {
            Some(address) => self.place(address),
            None if operand.is_cell() => self.computed_place(&word),
            None => word,
        }
    }

    fn place(&self, address: u32) -> TokenStream {
        if let Some(local) = self.cells.locals.as_ref().and_then(|locals| locals.place(address)) {
            return local;
        }
        let register = register(address);
        let index = number(address);
        match self.mode {
            _ if self.cells.registers.contains(&address) => quote!(#register),
            Mode::Engine => quote!(cells[#index]),
            // Code that no run reaches may name a cell beyond the array.
            Mode::Function => self.computed_place(&quote!((#index as Word))),
        }
    }

    fn computed_place(&self, address: &TokenStream) -> TokenStream {
        self.checked_place(address, &self.guards())
    }

    /// The cell at an address, after `guards` on the variable `address`.
    fn checked_place(&self, address: &TokenStream, guards: &TokenStream) -> TokenStream {
        let leave = self.leave();
        if self.mode == Mode::Function {
            // The array has every cell that the proof reached. The test spares a panic.
            return quote!((*{
                let address = #address as usize;
                match contract::cell(&mut cells, address) { Some(cell) => cell, None => #leave }
            }));
        }
        quote! {
            (*{
                let address = usize::try_from(#address).unwrap_or(usize::MAX);
                #guards
                match cells.get_mut(address) {
                    Some(cell) => cell,
                    None => #leave
                }
            })
        }
    }

    /// Leaves if `address` is that of a cell which is now in a register.
    fn guards(&self) -> TokenStream {
        let leave = self.leave();
        let guard = |range: &std::ops::RangeInclusive<u32>| {
            let first = number(*range.start());
            let last = number(*range.end());
            quote!(if let #first..=#last = address #leave)
        };
        self.cells.guarded.iter().map(guard).collect()
    }

    /// Does `access` to the `cell` that an `MMOV` operand points at, which may lie beyond the plain ones.
    fn paged(&self, position: usize, access: &TokenStream) -> TokenStream {
        let pointer = self.operand(position);
        let guards = self.guards();
        let leave = self.leave();
        let fits = self.cells.fit();
        quote!({
            let pointer = #pointer;
            let address = usize::try_from(pointer).unwrap_or(usize::MAX);
            #guards
            if let Some(cell) = cells.get_mut(address) {
                #access
            } else if is_passive {
                let done = memory.resident_cell(pointer).map(|cell| #access);
                // A passive memory's plain cells never change.
                let Some(again) = memory.as_plain_cells().filter(|cells| #fits) else { return Ok(()) };
                cells = again;
                let Some(done) = done else #leave;
                done
            } else #leave
        })
    }

    /// The place that an `MMOV` operand points at, after a check if that is a guess.
    fn pointee(&self, position: usize) -> (Option<TokenStream>, TokenStream) {
        let pointer = self.operand(position);
        match self.instruction.operands[position]
            .known_cell()
            .and_then(|cell| self.cells.fixed_pointers.get(&cell))
        {
            Some(&address) => {
                let expected = number(address);
                let leave = self.leave();
                (Some(quote!(if #pointer != #expected #leave)), self.place(address))
            }
            None => (None, self.computed_place(&pointer)),
        }
    }

    fn with_host(&self, call: &TokenStream) -> TokenStream {
        let interrupt = self.mode.interrupt(self.stop());
        quote! {
            (match processor.#call {
                Ok(value) => value,
                Err(exit) => #interrupt,
            })
        }
    }
}

/// A constant for each table that some instructions read, however many of them do.
pub(super) fn tables<'a>(
    linked: &Linked,
    instructions: impl Iterator<Item = &'a Op>,
) -> TokenStream {
    let mut emitted = BTreeSet::new();
    let mut constants = TokenStream::new();
    for instruction in instructions {
        if let Some(Array::Table(offsets)) = linked.array_at(instruction.offset)
            && !offsets.is_empty()
            && emitted.insert(offsets.start)
        {
            let name = table_name(offsets.start);
            let length = offsets.len();
            let values = offsets.map(|offset| word(Operand::literal_at(linked, offset)));
            constants.extend(quote!(const #name: &[Word; #length] = &[#(#values),*];));
        }
    }
    constants
}

fn table_name(offset: usize) -> Ident {
    format_ident!("TABLE_{offset}")
}

/// The word of an operand, as an expression.
fn word(Operand { word, offset, .. }: Operand) -> TokenStream {
    match word.map(number) {
        Some(word) => quote!((#word as Word)),
        None => quote!((const { super::CODE[#offset] })),
    }
}
