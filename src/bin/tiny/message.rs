//! One error, warning or note, before it has a format.

use std::ops::Range;

use tiny_vm::asm::Location;

#[derive(Clone, Copy, PartialEq)]
pub enum Grade {
    Error,
    Warning,
    Note,
}

impl Grade {
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

pub struct Message<'a> {
    pub level: Grade,
    pub text: &'a str,
    /// The name that `.allow` knows a warning by.
    pub lint: Option<&'static str>,
    pub location: Option<&'a Location>,
    /// Those of the location, in its file.
    pub bytes: Option<Range<usize>>,
    /// A second place that matters, and why.
    pub related: Option<&'a (Location, String)>,
    pub related_bytes: Option<Range<usize>>,
    pub notes: &'a [String],
    pub help: Option<&'a str>,
}

impl<'a> Message<'a> {
    pub fn new(level: Grade, text: &'a str) -> Self {
        Self {
            level,
            text,
            lint: None,
            location: None,
            bytes: None,
            related: None,
            related_bytes: None,
            notes: &[],
            help: None,
        }
    }
}
