//! Errors and warnings, as users see them.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Display};

use unicode_width::UnicodeWidthStr;

use super::source::{Location, Span};
use crate::machine::WordSize;

/// How grave a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// There is no program.
    Error,
    /// The program may not do what was meant.
    Warning,
}

/// One error or warning. It displays in the manner of rustc, without colour.
///
/// The wording may improve in any release.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Error or warning.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// Where, unless it concerns a file as a whole.
    pub location: Option<Location>,
    /// A second place that matters, and why.
    pub related: Option<(Location, String)>,
    /// Facts that explain it.
    pub notes: Vec<String>,
    /// How to fix it.
    pub help: Option<String>,
    /// `location` and `related` as positions, which is all that a macro's input has.
    #[doc(hidden)]
    pub span: Option<Span>,
    #[doc(hidden)]
    pub related_span: Option<(Span, String)>,
    pub(crate) lint: Option<Lint>,
    /// The option of the assembler that would fix it.
    #[doc(hidden)]
    pub remedy: Option<Remedy>,
    /// Whether it says that a proof gave up.
    #[doc(hidden)]
    pub is_undecided: bool,
    /// The run that refutes a claim.
    #[cfg(feature = "asm")]
    #[doc(hidden)]
    pub case: Option<alloc::boxed::Box<super::case::Case>>,
}

/// An option that would fix a mistake. A front end may offer its own way to set it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remedy {
    /// Assembling source with wider words, as `.word` does too.
    WidenSource(WordSize),
    /// Reading bytecode as wider words.
    WidenBytecode(WordSize),
    /// Counting jumps in instructions, as `.jumps index` does too.
    JumpsByIndex,
    /// Reading the file as `source`, `hex`, `bin` or `image`.
    ReadAs(&'static str),
}

impl Diagnostic {
    /// Places an error that was made without a place.
    pub(crate) fn at(self, span: Span) -> Self {
        Self { span: Some(span), ..self }
    }

    /// Adds a remedy, and the help that describes it.
    pub(crate) fn with_remedy(self, remedy: Remedy) -> Self {
        let help = match remedy {
            Remedy::WidenSource(size) => alloc::format!("add `.word {size}`"),
            Remedy::WidenBytecode(size) => {
                alloc::format!("set the assembler's word size to `{size}`")
            }
            Remedy::JumpsByIndex => {
                "targets count words; if these count instructions, add `.jumps index`".into()
            }
            Remedy::ReadAs("source") => "read it with `Assembler::assemble`".into(),
            Remedy::ReadAs(format) => alloc::format!("read it with `Assembler::read_{format}`"),
        };
        Self { remedy: Some(remedy), ..self.with_help(help) }
    }

    /// Adds the help for a program that needs words of this size.
    pub(crate) fn needing(self, size: WordSize, is_in_macro: bool) -> Self {
        if is_in_macro && size == WordSize::Unbounded {
            self.with_help("it needs `.word unbounded`, which only the run-time assembler takes")
        } else {
            self.with_remedy(Remedy::WidenSource(size))
        }
    }

    pub(crate) fn unplaced(message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            message: message.into(),
            location: None,
            related: None,
            notes: Vec::new(),
            help: None,
            span: None,
            related_span: None,
            lint: None,
            is_undecided: false,
            remedy: None,
            #[cfg(feature = "asm")]
            case: None,
        }
    }

    /// An error that no source should be able to cause.
    pub(crate) fn internal(what: &str) -> Self {
        Self::unplaced(alloc::format!("internal error: {what}"))
            .with_help("this is a bug in tiny-vm; please report it with the program, in the repository that you got tiny-vm from")
    }

    pub(crate) fn error(span: Span, message: impl Into<String>) -> Self {
        Self { span: Some(span), ..Self::unplaced(message) }
    }

    pub(crate) fn warning(lint: Lint, span: Span, message: impl Into<String>) -> Self {
        Self::error(span, message).into_warning(lint)
    }

    /// The warning for the label of some `.data` that is used as the address of a cell.
    pub(crate) fn data_as_cell(span: Span) -> Self {
        let message = "this is an offset in the code, but it is used as the address of a cell";
        Self::warning(Lint::DataAsCell, span, message)
            .with_note("code and cells are separate, so `MMOV` and `[…]` cannot read `.data`")
            .with_help("declare it as `.table name = 10, 20`, and read it with `LOAD [a] name [i]`")
    }

    /// The one error for a key that is taken for a program. It shows no part of the key.
    pub(crate) fn private_key(file: &str) -> Self {
        Self::unplaced(alloc::format!("`{file}` is a private key, and not a program"))
            .with_help("the command takes a key after `--key`")
    }

    pub(crate) fn into_warning(self, lint: Lint) -> Self {
        Self { severity: Severity::Warning, lint: Some(lint), ..self }
    }

    pub(crate) fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub(crate) fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub(crate) fn with_related(self, span: Span, why: impl Into<String>) -> Self {
        Self { related_span: Some((span, why.into())), ..self }
    }

    /// For a warning, the name that `.allow` knows it by.
    #[doc(hidden)]
    pub fn lint_name(&self) -> Option<&'static str> {
        self.lint.map(Lint::name)
    }

    /// All that it displays as, but for the `error: ` or `warning: ` in front.
    #[doc(hidden)]
    pub fn without_severity(&self) -> String {
        let mut text = String::new();
        // Writing to a string cannot fail.
        let _ = self.write_body(&mut text);
        text
    }
    fn write_body(&self, f: &mut dyn fmt::Write) -> fmt::Result {
        f.write_str(&self.message)?;
        if let Some(location) = &self.location {
            write_excerpt(f, location, "")?;
        }
        if let Some((location, why)) = &self.related {
            write_excerpt(f, location, why)?;
        }
        self.notes.iter().try_for_each(|note| write!(f, "\nnote: {note}"))?;
        self.help.iter().try_for_each(|help| write!(f, "\nhelp: {help}"))
    }
}

fn write_excerpt(f: &mut dyn fmt::Write, location: &Location, label: &str) -> fmt::Result {
    let Location { line, excerpt, marked, .. } = location;
    let width = |text: Option<&str>| text.unwrap_or_default().replace('\t', "    ").width();
    let gutter = " ".repeat(line.to_string().len());
    let indent = " ".repeat(width(excerpt.get(..marked.start)));
    let carets = "^".repeat(width(excerpt.get(marked.clone())).max(1));
    let space = if label.is_empty() { "" } else { " " };
    write!(f, "\n{gutter}--> {location}\n{line} | {}", excerpt.replace('\t', "    "))?;
    write!(f, "\n{gutter} | {indent}{carets}{space}{label}")
}

impl Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.severity {
            Severity::Error => "error: ",
            Severity::Warning => "warning: ",
        })?;
        self.write_body(f)
    }
}

/// Everything found wrong with some source, in source order. At least one entry is an error.
#[derive(Clone, PartialEq, Eq)]
pub struct Diagnostics(pub(crate) Vec<Diagnostic>);

impl core::ops::Deref for Diagnostics {
    type Target = [Diagnostic];

    fn deref(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl<'a> IntoIterator for &'a Diagnostics {
    type Item = &'a Diagnostic;
    type IntoIter = core::slice::Iter<'a, Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(error: Diagnostic) -> Self {
        Self(alloc::vec![error])
    }
}

impl Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut separator = "";
        self.iter().try_for_each(|found| {
            write!(f, "{}{found}", core::mem::replace(&mut separator, "\n\n"))
        })
    }
}

// `unwrap` and `main` print errors with `Debug`, and people read those too.
impl fmt::Debug for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl core::error::Error for Diagnostics {}

macro_rules! lints {
    ($($variant:ident $name:literal)*) => {
        /// A kind of warning, which `.allow` can silence.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Lint { $($variant),* }

        impl Lint {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),*];
            pub(crate) const NAMES: &[&str] = &[$($name),*];

            pub(crate) const fn name(self) -> &'static str {
                Self::NAMES[self as usize]
            }
        }
    };
}

lints! {
    Unreachable "unreachable" Unused "unused" OffsetPrefix "offset_prefix" EmptyLoop "empty_loop"
    PossibleFault "possible_fault" Unfollowed "unfollowed" OutOfBounds "out_of_bounds"
    Unset "unset" SplitData "split_data" IncludedSetting "included_setting"
    RoundCell "round_cell" CellAsIndex "cell_as_index" DataAsCell "data_as_cell"
    SplitOperator "split_operator" NegativeStart "negative_start"
    NumberAsIndex "number_as_index" BitwiseNot "bitwise_not" OverwrittenInput "overwritten_input"
    Unproved "unproved" AmbiguousName "ambiguous_name"
    Shadowing "shadowing" WideWrap "wide_wrap"
}
