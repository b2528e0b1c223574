//! The words that start an instruction.

use alloc::string::String;

use crate::diagnostics::wording;
use crate::diagnostics::wording::forms_of;
use crate::machine::isa::{Mnemonic, Version};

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
    pub(super) fn is_upper_case(word: &str) -> bool {
        Self::all().any(|keyword| keyword.name() == word)
    }

    pub(super) fn nearest(word: &str) -> Option<Self> {
        Self::synonym(word)
            .or_else(|| Self::named(wording::nearest(word, Self::all().map(Self::name))?))
    }

    /// What another assembler's word for one of ours means.
    fn synonym(word: &str) -> Option<Self> {
        #[rustfmt::skip]
        const SYNONYMS: &[(&str, &str)] = &[
            ("JUMP GOTO BR BRA", "JMP"), ("JE BEQ", "JEQ"), ("JL JLT JB BLT", "JLS"), ("JG JA BGT", "JGT"),
            ("BZ BEQZ", "JZ"), ("RAND", "RANDOM"), ("RETURN RTS", "RET"), ("JSR", "CALL"), ("PRINT", "DPRINT"),
            ("STOP", "HALT"), ("IMUL MULT", "MUL"), ("IDIV UDIV SDIV", "DIV"), ("REM", "MOD"),
            ("SAL LSL ASL", "SHL"), ("SAR LSR ASR", "SHR"), ("LD LDR", "LOAD"), ("ST STR", "STORE"),
        ];
        let is_theirs =
            |theirs: &str| theirs.split(' ').any(|name| name.eq_ignore_ascii_case(word));
        Self::named(SYNONYMS.iter().find(|(theirs, _)| is_theirs(theirs))?.1)
    }

    /// The help for a `word` that this is the nearest to.
    pub(super) fn suggestion_for(self, word: &str) -> String {
        // One more letter can turn a condition into its opposite.
        let is_slip = word.chars().all(|letter| self.name().contains(letter.to_ascii_uppercase()));
        if self.jumps() && !is_slip && Self::synonym(word).is_none() {
            "the jumps are `JMP`, `JZ` (if zero), `JEQ` (equal), `JLS` (less) and `JGT` (greater)"
                .into()
        } else {
            alloc::format!("did you mean `{}`?", self.name())
        }
    }

    pub(super) fn arity(self) -> usize {
        match self {
            Self::Machine(mnemonic) => mnemonic.arity(),
            Self::Call => 1,
            Self::Return => 0,
        }
    }

    /// Which of its operands names a table or a buffer.
    pub(super) fn array_position(self) -> Option<usize> {
        let Self::Machine(mnemonic) = self else { return None };
        mnemonic.array_position()
    }

    /// Whether it has been a keyword in every release.
    pub(super) fn is_in_every_release(self) -> bool {
        let Self::Machine(mnemonic) = self else { return true };
        mnemonic.forms()[0].version == Version::V1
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
