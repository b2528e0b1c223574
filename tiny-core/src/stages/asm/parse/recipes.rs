//! How to do in Tiny what other assemblers have an instruction for. A test holds the table in
//! docs/language.md to this one, and runs each recipe.

use alloc::format;
use alloc::string::String;

/// An instruction that Tiny lacks.
pub(super) struct Recipe {
    pub(super) operands: usize,
    purpose: &'static str,
    code: &'static str,
}

/// What other assemblers call each, and then the fields of its recipe.
#[rustfmt::skip]
const RECIPES: &[(&str, usize, &str, &str)] = &[
    ("NOP", 0, "do nothing", "OR [a] 0"),
    ("CLR", 1, "clear `[a]`", "MOV [a] 0"),
    ("INC", 1, "add one to `[a]`", "ADD [a] 1"),
    ("DEC", 1, "take one from `[a]`", "SUB [a] 1"),
    ("NEG", 1, "negate `[a]`", "NOT [a]  ADD [a] 1"),
    ("XCHG SWAP", 2, "swap `[a]` and `[b]`", "MOV [t] [a]  MOV [a] [b]  MOV [b] [t]"),
    ("CMP", 2, "compare and jump, which is one step", "JEQ x [a] [b]"),
    ("JNZ BNZ BNEZ", 2, "jump to `x` unless `[a]` is zero", "JZ skip [a]  JMP x  skip:"),
    ("JNE JNEQ BNE", 3, "jump to `x` if `[a] != [b]`", "JEQ skip [a] [b]  JMP x  skip:"),
    ("JGE JGEQ JGTE JAE JNL BGE", 3, "jump to `x` if `[a] >= [b]`", "JLS skip [a] [b]  JMP x  skip:"),
    ("JLE JLEQ JLTE JBE JNG BLE", 3, "jump to `x` if `[a] <= [b]`", "JGT skip [a] [b]  JMP x  skip:"),
    ("PUSH", 1, "push `[a]` on a buffer, whose next free address is in `[top]`", "MOV [t] &a  MMOV [top] [t]  ADD [top] 1"),
    ("POP", 1, "pop `[a]` off a buffer, whose next free address is in `[top]`", "SUB [top] 1  MOV [t] &a  MMOV [t] [top]"),
];

impl Recipe {
    pub(super) fn named(word: &str) -> Option<Self> {
        let &(_, operands, purpose, code) = RECIPES
            .iter()
            .find(|(names, ..)| names.split(' ').any(|name| name.eq_ignore_ascii_case(word)))?;
        Some(Self { operands, purpose, code })
    }

    /// For a jump: the statement that does without it.
    pub(super) fn as_statement(&self) -> Option<String> {
        let condition = match self.purpose.strip_prefix("jump to `x` ")? {
            "unless `[a]` is zero" => "[a] != 0",
            other => other.strip_prefix("if `")?.strip_suffix('`')?,
        };
        Some(format!(".if {condition}  JMP x  .end"))
    }

    pub(super) fn help(&self) -> String {
        format!("to {}, write `{}`", self.purpose, self.code)
    }
}
