//! Gathers diagnostics while the stages run.

use alloc::format;
use alloc::vec::Vec;

use super::diagnostic::{Diagnostic, Diagnostics, Lint, Severity};
use super::source::Sources;
use crate::limits;

/// Who reads the messages, which decides the fixes that they can offer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Audience {
    /// A caller of the run-time assembler.
    #[default]
    Library,
    /// A user of `tiny!` or `include_tiny!`.
    Macro,
    /// A user of `tiny_module!`, which exports every name.
    Module,
}

impl Audience {
    pub(crate) fn is_macro(self) -> bool {
        matches!(self, Self::Macro | Self::Module)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Report {
    pub(crate) audience: Audience,
    pub(crate) sources: Sources,
    pub(crate) allowed: Vec<Lint>,
    found: Vec<Diagnostic>,
    errors: usize,
    warnings: usize,
}

impl Report {
    pub(crate) fn new(audience: Audience) -> Self {
        Self { audience, ..Self::default() }
    }

    pub(crate) fn add(&mut self, mut diagnostic: Diagnostic) {
        let count = match diagnostic.lint {
            Some(lint) if self.allowed.contains(&lint) => return,
            Some(lint) => {
                diagnostic.notes.push(format!("`.allow {}` silences this", lint.name()));
                &mut self.warnings
            }
            None if diagnostic.severity == Severity::Warning => &mut self.warnings,
            None => &mut self.errors,
        };
        *count += 1;
        if *count <= limits::DIAGNOSTICS {
            self.found.push(diagnostic);
        }
    }

    /// Adds an error and gives the `None` that stands for a reported failure.
    pub(crate) fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.add(error);
        None
    }

    /// Keeps a failure that nobody reported from passing for a success.
    pub(crate) fn ensure_error(&mut self, what: &str) {
        if !self.has_errors() {
            self.add(Diagnostic::internal(what));
        }
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Whether further errors would go unshown, so that work on them can stop.
    pub(crate) fn is_full(&self) -> bool {
        self.errors > limits::DIAGNOSTICS
    }

    /// Drops what was found so far in favour of the one error that explains it all.
    pub(crate) fn replace_all(&mut self, error: Diagnostic) {
        self.found.clear();
        self.errors = 0;
        self.warnings = 0;
        self.add(error);
    }

    /// The errors about a key that is taken for source would quote the key.
    fn hide_private_key(&mut self) {
        if self.has_errors()
            && let Some(name) = self.sources.private_key()
        {
            self.replace_all(Diagnostic::private_key(name));
        }
    }

    /// The warnings if there is no error, and otherwise everything.
    pub(crate) fn finish(&mut self) -> Result<Vec<Diagnostic>, Diagnostics> {
        self.hide_private_key();
        let mut found = core::mem::take(&mut self.found);
        found.sort_by_key(|diagnostic| diagnostic.span.map(|span| (span.origin, span.start)));
        // The cells in a proof's clauses are evaluated twice.
        found.dedup_by(|a, b| a.span == b.span && a.message == b.message);
        for diagnostic in &mut found {
            diagnostic.location = diagnostic.span.and_then(|span| self.sources.locate(span));
            let related = diagnostic.related_span.clone();
            diagnostic.related =
                related.and_then(|(span, why)| Some((self.sources.locate(span)?, why)));
        }
        let cut = [
            (self.errors, Severity::Error, "errors"),
            (self.warnings, Severity::Warning, "warnings"),
        ];
        for (count, severity, kind) in cut {
            let last = found.iter_mut().rfind(|diagnostic| diagnostic.severity == severity);
            if let Some(last) = last
                && count > limits::DIAGNOSTICS
            {
                last.notes
                    .push(format!("there are more {kind} than the {} shown", limits::DIAGNOSTICS));
            }
        }
        if self.has_errors() { Err(Diagnostics(found)) } else { Ok(found) }
    }
}
