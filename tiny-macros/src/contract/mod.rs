//! The items that a contract adds to its module.

mod calls;
mod clauses;
mod fields;
mod frame;
mod replaceable;
mod structs;
mod translated;
mod updatable;

use proc_macro2::TokenStream;
use quote::quote;

use crate::assembly::Assembly;
use crate::values::word_type;
use fields::RustField;

pub(crate) use fields::fields;

/// `cell_count` is an expression.
pub(crate) fn items(
    assembly: &Assembly,
    fields: &[RustField],
    cell_count: &TokenStream,
) -> TokenStream {
    let krate = &assembly.krate;
    let word = word_type(&assembly.linked);
    let structs = structs::structs(assembly, fields);
    let clauses = clauses::functions(&assembly.linked, fields);
    let script = calls::script(assembly, fields);
    let shared = replaceable::shared_items(assembly, fields);
    let updatable = updatable::updatable();
    let translated = translated::translated(assembly);
    quote! {
        /// How many cells the script reaches.
        pub const CELL_COUNT: ::core::primitive::usize = #cell_count;

        /// Why a call failed.
        pub type Error = #krate::CallError<Script>;

        pub use self::script::{Inputs, Outputs, Room, Script, State, Translated, Updatable};

        mod script {
            use ::core::prelude::rust_2024::*;
            use #krate::__private::{BuiltIn, ByteSource, FieldShape, LoadedScript, Notation, Processor, Signature, TranslatedScript, contract};
            use #krate::{CallError, FaultKind, Host, LoadError, RangeError};
            use super::{CELL_COUNT, CODE, Error, MAX_STEPS};

            type Word = #word;

            #structs
            #clauses
            #script
            #shared
            #updatable
            #translated
        }
    }
}
