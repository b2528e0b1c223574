//! The engine `Native`, which is a fast path and no more: wherever a step might fault, halt or run
//! out of fuel, it leaves that step to the interpreter, and is entered again at the next loop's head.

use proc_macro2::TokenStream;
use quote::quote;

use super::locals::register;
use super::mode::Mode;
use super::registers::Cells;
use super::{blocks, control, fuel, resume, unfold};
use crate::assembly::Assembly;
use crate::values::{index, number, word_type};

pub(crate) fn engine(assembly: &Assembly) -> TokenStream {
    let body = if assembly.messages.has_errors() { quote!(Ok(())) } else { advance(assembly) };
    let krate = &assembly.krate;
    let word = word_type(&assembly.linked);
    quote! {
        /// The engine that is this program, compiled to Rust.
        #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]
        pub struct Native(());

        mod native {
            use ::core::prelude::rust_2024::*;
            use #krate::__private::{ByteSource, Exit, FastPath, Notation, Processor};

            type Word = #word;

            #[cold]
            #[inline]
            fn rarely() {}

            /// Costs no instruction, and keeps LLVM from vectorising a loop by its count of fuel,
            /// which makes the short loops that are usual here several times slower.
            #[inline]
            fn stay_scalar() {
                if usize::BITS == 64 {
                    ::core::sync::atomic::compiler_fence(::core::sync::atomic::Ordering::SeqCst);
                }
            }

            impl FastPath<#word> for super::Native {
                // Apart from the interpreter, its loops have every register to themselves.
                #[inline(never)]
                fn advance<const METERED: bool, M: #krate::Memory<#word>, H: #krate::Host + ?Sized>(
                    &self,
                    memory: &mut M,
                    processor: &mut Processor<#word>,
                    host: &mut H,
                ) -> Result<(), Exit> {
                    #body
                }
            }
        }
    }
}

fn advance(assembly: &Assembly) -> TokenStream {
    let mut blocks = unfold::for_engine(assembly);
    let nest = blocks::nest(&blocks);
    let cells = Cells::plan(&assembly.linked, &blocks, &nest);
    let copied = resume::copy_inner_loops(&mut blocks, &nest);
    let nest = blocks::nest(&blocks);
    let reserves = fuel::reserves(&blocks, &nest);
    let entries: Vec<_> =
        (0..blocks.len()).filter(|id| reserves[*id].is_some() && !copied.contains(id)).collect();
    let body =
        control::body(Mode::Engine, &assembly.linked, &blocks, nest, &cells, &reserves, &entries);

    let arms = entries.iter().map(|&id| {
        let start = index(blocks[id].start);
        let links = blocks[id].calls.iter().map(|call| (number(call.link), index(call.back)));
        let (cells, backs): (Vec<_>, Vec<_>) = links.unzip();
        let guard = (!cells.is_empty()).then(|| quote!(if #(cells[#cells] == #backs)&&*));
        quote!(#start #guard => #id,)
    });
    let fits = cells.fit();
    let (registers, addresses): (Vec<_>, Vec<_>) =
        cells.registers.iter().map(|&cell| (register(cell), number(cell))).unzip();
    quote! {
        let is_passive = memory.is_passive();
        let Some(mut cells) = memory.as_plain_cells().filter(|cells| #fits) else { return Ok(()) };
        let mut seek = match processor.offset {
            #(#arms)*
            _ => return Ok(()),
        };
        #(let mut #registers = cells[#addresses];)*
        let mut fuel = processor.fuel;
        let mut outcome = Ok(());
        let offset = 'leave: { #body };
        #(cells[#addresses] = #registers;)*
        processor.offset = offset;
        processor.fuel = fuel;
        outcome
    }
}
