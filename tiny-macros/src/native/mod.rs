//! `.native`: compiles a program to safe Rust.
//!
//! The blocks of the flow graph become nested loops, and those Rust. The result is a fast
//! path and no more: wherever a step might fault, halt or run out of fuel, it leaves that step to
//! the interpreter, and is entered again at the head of the next loop.

mod blocks;
mod control;
mod fuel;
mod groups;
mod operations;
mod registers;
mod resume;

use proc_macro2::TokenStream;
use quote::quote;

use crate::assembly::Assembly;
use crate::values::word_type;

/// Far past what is quick to compile.
const MOST_WORDS: usize = 16_384;
/// Short of what overflows rustc's stack.
const MOST_NESTING: usize = 256;

/// The items of the engine `Native`, if the program asks for one.
pub(crate) fn engine(assembly: &mut Assembly) -> Option<TokenStream> {
    let directive = assembly.native?;
    let body = match assembly.messages.errors() {
        Some(_) => None,
        None => body(assembly).or_else(|| {
            let message = format!(
                "this program is too large for `.native`, which takes {MOST_WORDS} words\n\
                 help: split it, or drop `.native` and use `predecoded`"
            );
            assembly.messages.error(directive.in_macro(), &message);
            None
        }),
    };
    let body = body.unwrap_or_else(|| quote!(Ok(())));
    let (krate, word) = (&assembly.krate, word_type(&assembly.linked));
    Some(quote! {
        /// The engine that is this program, compiled to Rust.
        #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]
        pub struct Native(());

        mod native {
            use ::core::prelude::rust_2024::*;
            use #krate::__private::{ByteOrigin, Exit, FastPath, Notation, Processor};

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
    })
}

fn body(Assembly { linked, graph, .. }: &Assembly) -> Option<TokenStream> {
    let mut blocks = (linked.words.len() <= MOST_WORDS).then(|| blocks::unfold(linked, graph))?;
    let nest = blocks::nest(&blocks);
    let cells = registers::Cells::plan(linked, &blocks, &nest);
    let copied = resume::copy_inner_loops(&mut blocks, &nest);
    let mut nest = blocks::nest(&blocks);
    let reserves = fuel::reserves(&blocks, &nest);
    let entries: Vec<_> =
        (0..blocks.len()).filter(|id| reserves[*id].is_some() && !copied.contains(id)).collect();
    let (function, depth) = control::function(&blocks, &nest, &cells, &reserves, &entries);
    if depth <= MOST_NESTING {
        return Some(function);
    }
    groups::group(&mut nest);
    Some(control::function(&blocks, &nest, &cells, &reserves, &entries).0)
}
