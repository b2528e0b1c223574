//! `.enum`.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::parser::Parser;
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::source::Span;
use crate::ir::contract::{Enum, Variant};
use crate::stages::asm::read::token::TokenKind;
use crate::stages::asm::syntax::{DeclarationForm, DeclarationKind, Expression, Grammar, Name};

const HELP: &str = "write `.enum Lamp = Red, Amber, Green`";

/// Rust's, since an enum becomes a Rust type, and fields may one day have more of them.
const BUILT_IN_TYPES: [&str; 17] = [
    "bool", "char", "str", "f32", "f64", "u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16",
    "i32", "i64", "i128", "isize",
];

pub(super) fn declare(parser: &mut Parser<'_>, start: Span) -> Option<()> {
    parser.syntax.grammar = Grammar::Formulas;
    let name = parser.name("a name", HELP)?;
    if BUILT_IN_TYPES.contains(&&*name.text) {
        let error = Diagnostic::error(name.span, format!("`{}` is a built-in type", name.text));
        parser.report.add(error.with_help("give the enum another name, such as `Mode`"));
    }
    parser.require("=", HELP)?;
    let mut variants = Vec::new();
    loop {
        let Name { text, span, scope } = parser.name("the name of a variant", HELP)?;
        let path = Name { text: format!("{}::{text}", name.text).into(), span, scope };
        let number = Expression::number(variants.len() as i64, span);
        parser.declare(span, path, DeclarationKind::Constant(number), DeclarationForm::Variant);
        variants.push(Variant {
            name: (*text).into(),
            span,
            doc: parser.report.sources.doc_before(span).into(),
        });
        if !parser.eat(",") || !at_variant(parser)? {
            break;
        }
    }
    let doc: String = parser.report.sources.doc_before(start).into();
    let declared = Enum { name: (*name.text).into(), span: name.span, doc, variants };
    parser.declare(start, name, DeclarationKind::Enum(declared.into()), DeclarationForm::Plain);
    Some(())
}

/// Whether another variant follows a comma, as against the next statement.
fn at_variant(parser: &mut Parser<'_>) -> Option<bool> {
    let (TokenKind::Name(word) | TokenKind::NameOrRust(word, _)) = parser.peek(0) else {
        return Some(false);
    };
    // `Halt` and `Add` are natural variants, and nobody writes an instruction that way.
    let is_capitalised = word.starts_with(char::is_uppercase) && word.contains(char::is_lowercase);
    if parser.is_sign(1, ':') {
        return Some(false);
    } else if is_capitalised || !parser.at_whole_instruction() {
        return Some(true);
    } else if parser.keyword().is_some_and(|keyword| keyword.arity() > 0) {
        return Some(false);
    }
    let error =
        Diagnostic::error(parser.here(), format!("`{word}` could be a variant or an instruction"));
    parser.report.fail(
        error.with_help("remove the comma before an instruction, and write a variant as in `Halt`"),
    )
}
