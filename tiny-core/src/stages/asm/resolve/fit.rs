//! Holds values and addresses to the word size.

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::rc::Rc;

use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::report::Report;
use crate::diagnostics::source::Span;
use crate::diagnostics::wording::{brief, counted};
use crate::ir::value::Value;
use crate::limits;
use crate::machine::WordSize;
use crate::numbers::integer::Integer;
use crate::numbers::interval::Interval;

/// The word size, and what has been reported as too large for it.
pub(crate) struct WordFit {
    pub(crate) size: WordSize,
    /// Whether `.word` failed to parse, so that no value can be called too large.
    pub(crate) is_in_doubt: bool,
    /// The constants that were too large. Each is reported once.
    reported_names: BTreeSet<Rc<str>>,
    /// All labels that are too large have one cause, so only the first is reported.
    has_reported_label: bool,
}

impl WordFit {
    pub(super) fn new(size: WordSize, is_in_doubt: bool) -> Self {
        Self { size, is_in_doubt, reported_names: BTreeSet::new(), has_reported_label: false }
    }

    /// Passes a value that fits a word, or that only rustc can judge. `name` is the constant that it
    /// was written as.
    pub(super) fn value(
        &mut self,
        value: Value,
        span: Span,
        name: Option<Rc<str>>,
        report: &mut Report,
    ) -> Option<Value> {
        if value.known.fits(self.size) || value.exact().is_none() {
            return Some(value);
        }
        // A broken statement takes no room, so a difference of labels may be off.
        let may_be_off = value.involves_label && value.known.is_negative() && report.has_errors();
        let is_repeat = if value.involves_label {
            core::mem::replace(&mut self.has_reported_label, true)
        } else {
            name.clone().is_some_and(|name| !self.reported_names.insert(name))
        };
        if !(self.is_in_doubt || may_be_off || is_repeat) {
            let error = self.too_large(&value, span, name, report.audience.is_macro())?;
            report.add(error);
        }
        None
    }

    fn too_large(
        &self,
        value: &Value,
        span: Span,
        name: Option<Rc<str>>,
        is_in_macro: bool,
    ) -> Option<Diagnostic> {
        let size = self.size;
        let number = brief(&value.known);
        let subject = match name {
            Some(name) => format!("`{name}` is {number}, which"),
            None if value.involves_label => format!("the offset {number}"),
            None => format!("`{number}`"),
        };
        let Interval { low, high } = Interval::of_word(size)?;
        let article = if size.is_signed() { "an" } else { "a" };
        let message =
            format!("{subject} does not fit {article} `{size}` word, which holds {low} to {high}");
        let needed = value.known.word_size(size);
        let error = Diagnostic::error(span, message).needing(needed, is_in_macro);

        // The value may have the right number of bits, but the other sign.
        let bits = 8 * size.bytes()?;
        let has_same_bits = |wide: &i128| (-1 << (bits - 1)..1 << bits).contains(wide);
        let wrapped = match value.known.to().filter(has_same_bits) {
            Some(wide) if !value.involves_label => size.wrap(wide as i64),
            _ => return Some(error),
        };
        if !size.is_signed() {
            return Some(error.with_note(format!(
                "the words `i16`, `i32` and `i64` are signed; in `ADD` and `SUB` alone, {wrapped} acts as {number}"
            )));
        }
        let wider = match needed {
            WordSize::Unbounded => "".into(),
            _ => format!("use `.word {needed}`; or "),
        };
        let help = format!("{wider}if it is a mask, write {wrapped}, which has the same bits");
        Some(Diagnostic { remedy: None, ..error.with_help(help) })
    }

    /// Checks that so many cells from an address on all have addresses.
    pub(super) fn cells(
        &self,
        start: &Integer,
        length: u64,
        span: Span,
        report: &mut Report,
    ) -> Option<()> {
        let size = self.size;
        if start.is_negative() && size != WordSize::Unbounded {
            return report.fail(negative_address(span));
        }
        let last = start.add_multiple(1, &(length - 1).into());
        let needed = last.as_ref().map_or(WordSize::Unbounded, |last| last.word_size(size));
        if size == WordSize::I64 && last >= Some(limits::COUNTED_CELLS.into()) {
            let largest = limits::COUNTED_CELLS - 1;
            let message =
                format!("a cell in a declaration or a claim has an address of at most {largest}");
            return report.fail(Diagnostic::error(span, message).with_help("use a lower address"));
        }
        if last.is_some_and(|last| last.fits(size)) || self.is_in_doubt {
            return Some(());
        }
        let cells = counted(length, "cell");
        let largest = size.largest().unwrap_or(u64::MAX);
        let message = format!(
            "no room for {cells} from address {start}: `{size}` addresses end at {largest}"
        );
        report.fail(Diagnostic::error(span, message).needing(needed, report.audience.is_macro()))
    }
}

pub(crate) fn negative_address(span: Span) -> Diagnostic {
    Diagnostic::error(span, "an address cannot be negative").with_help("the cells start at `[0]`")
}
