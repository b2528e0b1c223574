//! What a script's image asks of a device.

use std::fmt::{self, Display};

use tiny_vm::__private::Effect;
use tiny_vm::__private::command::Details;
use tiny_vm::asm::Program;
use tiny_vm::{FaultKind, Image};

pub struct Needs {
    pub version: u8,
    pub has_host: bool,
    words: usize,
    cells: u64,
    slots: Result<usize, FaultKind>,
}

impl Needs {
    /// `None` if the program has no image.
    pub fn of(program: &Program) -> Option<Self> {
        let details = Details::of(program);
        let bytes = program.image().or_else(|| program.compact_image())?;
        let image = Image::parse(&bytes).ok()?;
        Some(Self {
            version: image.version(),
            has_host: details.has_effect(Effect::needs_host),
            words: details.linked.words.len(),
            cells: image.cell_count(),
            slots: details.linked.slot_count(),
        })
    }
}

impl Display for Needs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { words, cells, .. } = self;
        write!(f, "room: an `Updatable<{words}, {cells}>`")?;
        match self.slots {
            Ok(slots) => write!(f, ", or a `Room<{words}, {cells}, {slots}>` for a `Translated`"),
            Err(kind) => write!(f, ". It cannot be translated: {kind}"),
        }
    }
}
