//! The words that start an instruction.

use crate::machine::isa::Mnemonic;
use alloc::string::String;

use crate::program::wording;
use crate::program::wording::forms_of;

/// A word that starts an instruction.
#[derive(Clone, Copy)]
pub(super) enum Keyword {
    Machine(Mnemonic),
    Call,
    Return,
}

impl Keyword {
    pub(super) fn all() -> impl Iterator<Item = Self> + Clone {
        Mnemonic::ALL.iter().copied().map(Self::Machine).chain([Self::Call, Self::Return])
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Machine(mnemonic) => mnemonic.name(),
            Self::Call => "CALL",
            Self::Return => "RET",
        }
    }

    pub(super) fn named(word: &str) -> Option<Self> {
        let mut buffer = [0; 8];
        let upper = buffer.get_mut(..word.len())?;
        upper
            .iter_mut()
            .zip(word.bytes())
            .for_each(|(upper, letter)| *upper = letter.to_ascii_uppercase());
        match str::from_utf8(upper).ok()? {
            "CALL" => Some(Self::Call),
            "RET" => Some(Self::Return),
            other => Mnemonic::named(other).map(Self::Machine),
        }
    }

    /// Whether `word` is a keyword in upper case.
    pub(super) fn is_shouted(word: &str) -> bool {
        Self::all().any(|keyword| keyword.name() == word)
    }

    pub(super) fn nearest(word: &str) -> Option<Self> {
        const OTHER_ASSEMBLERS: [(&str, &str); 7] = [
            ("JUMP", "JMP"),
            ("JLT", "JLS"),
            ("RAND", "RANDOM"),
            ("RETURN", "RET"),
            ("PRINT", "DPRINT"),
            ("INC", "ADD"),
            ("DEC", "SUB"),
        ];
        let familiar =
            OTHER_ASSEMBLERS.iter().find(|(theirs, _)| theirs.eq_ignore_ascii_case(word));
        let name = familiar
            .map(|&(_, ours)| ours)
            .or_else(|| wording::nearest(word, Self::all().map(Self::name)));
        Self::named(name?)
    }

    pub(super) fn arity(self) -> usize {
        match self {
            Self::Machine(mnemonic) => mnemonic.arity(),
            Self::Call => 1,
            Self::Return => 0,
        }
    }

    pub(super) fn jumps(self) -> bool {
        matches!(self, Self::Machine(mnemonic) if mnemonic.jumps())
    }

    pub(super) fn usage(self) -> String {
        match self {
            Self::Machine(mnemonic) => forms_of(mnemonic),
            Self::Call => "its only form is `CALL name`".into(),
            Self::Return => "its only form is `RET`".into(),
        }
    }
}
