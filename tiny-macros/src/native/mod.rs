//! `.native`: compiles a program to safe Rust.
//!
//! `unfold` cuts the code into blocks, `blocks` nests those in loops, and `control` writes the Rust.

mod blocks;
mod control;
mod engine;
mod fuel;
mod function;
mod groups;
mod locals;
mod mode;
mod operations;
mod registers;
mod resume;
mod unfold;

pub(crate) use engine::engine;
pub(crate) use function::{Function, function};
pub(crate) use locals::{Locals, array_name, register};

use crate::assembly::Assembly;

/// Far past what is quick to compile.
const MOST_WORDS: usize = 16_384;

pub(crate) fn check_size(assembly: &mut Assembly) {
    if let Some(directive) = assembly.native
        && assembly.linked.words.len() > MOST_WORDS
    {
        let message = format!(
            "this program is too large for `.native`, which takes {MOST_WORDS} words\n\
             help: split it, or drop `.native` and let the interpreter run it"
        );
        assembly.messages.error(directive.in_macro(), &message);
    }
}
