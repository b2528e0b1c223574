//! What a script's image asks of a device.

use std::fmt::{self, Display};

use tiny_vm::__private::Effect;
use tiny_vm::__private::command::{Details, Header};
use tiny_vm::FaultKind;
use tiny_vm::asm::Program;

pub struct Needs {
    pub header: Header,
    pub has_host: bool,
    words: usize,
    slots: Result<usize, FaultKind>,
}

impl Needs {
    /// `None` if the program has no image.
    pub fn of(program: &Program) -> Option<Self> {
        let details = Details::of(program);
        Some(Self {
            header: Header::of(program)?,
            has_host: details.has_effect(Effect::needs_host),
            words: details.linked.words.len(),
            slots: details.linked.slot_count(),
        })
    }
}

impl Display for Needs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = self.words;
        let cells = self.header.cells;
        write!(f, "room: an `Updatable<{words}, {cells}>`")?;
        match self.slots {
            Ok(slots) => write!(f, ", or a `Room<{words}, {cells}, {slots}>` for a `Translated`"),
            Err(kind) => write!(f, ". It cannot be translated: {kind}"),
        }
    }
}
