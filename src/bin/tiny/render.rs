//! Diagnostics: on standard error, in colour if that is a terminal, or in the format that `tiny check` is asked for.

use std::io::Write;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use anstream::{AutoStream, ColorChoice};
use tiny_vm::__private::command::Remedy;
use tiny_vm::WordSize;
use tiny_vm::asm::{Diagnostic, Location, Severity};

use crate::args::MessageFormat;
use crate::json;
use crate::message::{Grade, Message};
use crate::streams;

static FORMAT: OnceLock<MessageFormat> = OnceLock::new();
static WARNINGS: AtomicUsize = AtomicUsize::new(0);

static FILE: Mutex<String> = Mutex::new(String::new());

/// Names the file that is being checked, for the short and JSON messages that have no place in it.
pub fn set_file(name: String) {
    if let Ok(mut file) = FILE.lock() {
        *file = name;
    }
}

/// Sets the format for the rest of the command.
pub fn choose(format: MessageFormat) {
    FORMAT.get_or_init(|| format);
}

pub fn is_short() -> bool {
    FORMAT.get() == Some(&MessageFormat::Short)
}

/// How many warnings have been shown.
pub fn warning_count() -> usize {
    WARNINGS.load(Ordering::Relaxed)
}

/// Ends the messages.
pub fn finish(has_passed: bool) {
    if FORMAT.get() == Some(&MessageFormat::Json) {
        json::finish(has_passed);
    }
}

pub fn diagnostics(diagnostics: &[Diagnostic]) {
    for found in diagnostics {
        let level = if found.severity == Severity::Warning { Grade::Warning } else { Grade::Error };
        emit(&Message {
            lint: found.lint_name(),
            location: found.location.as_ref(),
            bytes: found.span.map(|span| span.bytes()),
            related: found.related.as_ref(),
            related_bytes: found.related_span.as_ref().map(|(span, _)| span.bytes()),
            notes: &found.notes,
            help: help(found).as_deref(),
            ..Message::new(level, &found.message)
        });
    }
}

/// A diagnostic's help, which offers the command's flag where one would fix it.
pub fn help(diagnostic: &Diagnostic) -> Option<String> {
    let help = diagnostic.help.as_ref()?;
    Some(match diagnostic.remedy {
        None => help.clone(),
        Some(Remedy::WidenSource(size)) => format!("{help}, or pass `--word {size}`"),
        Some(Remedy::JumpsByIndex) => format!("{help} or pass `--jumps index`"),
        // Bytecode does not say whether its words are signed.
        Some(Remedy::WidenBytecode(WordSize::U16)) => {
            "pass `--word u16`, or `--word i16` if it is signed".into()
        }
        Some(Remedy::WidenBytecode(WordSize::U32)) => {
            "pass `--word u32`, or `--word i32` if it is signed".into()
        }
        Some(Remedy::WidenBytecode(size)) => format!("pass `--word {size}`"),
        Some(Remedy::ReadAs(format)) => format!("pass `--from {format}`"),
    })
}

pub fn error(message: &str, location: Option<&Location>, help: Option<&str>) {
    emit(&Message { location, help, ..Message::new(Grade::Error, message) });
}

pub fn warning(message: &str) {
    emit(&Message::new(Grade::Warning, message));
}

pub fn note(message: &str) {
    emit(&Message::new(Grade::Note, message));
}

fn group<'a>(message: &Message<'a>) -> Group<'a> {
    let level = match message.level {
        Grade::Error => Level::ERROR,
        Grade::Warning => Level::WARNING,
        Grade::Note => Level::NOTE,
    };
    let mut group = Group::with_title(level.primary_title(message.text));
    if let Some(place) = message.location {
        group = show(group, place, AnnotationKind::Primary.span(place.marked.clone()));
    }
    if let Some((place, why)) = message.related {
        group = show(group, place, AnnotationKind::Context.span(place.marked.clone()).label(why));
    }
    let notes = message.notes.iter().map(|note| Level::NOTE.message(note));
    group.elements(notes).elements(message.help.map(|help| Level::HELP.message(help)))
}

fn show<'a>(group: Group<'a>, place: &'a Location, annotation: Annotation<'a>) -> Group<'a> {
    let snippet = Snippet::source(&place.excerpt).line_start(place.line).annotation(annotation);
    // The renderer counts columns itself, which goes wrong in a line that was cut down.
    if place.excerpt.starts_with('…') {
        group
            .element(Origin::path(&place.file).line(place.line).char_column(place.column))
            .element(snippet)
    } else {
        group.element(snippet.path(&place.file))
    }
}

fn emit(message: &Message<'_>) {
    WARNINGS.fetch_add((message.level == Grade::Warning).into(), Ordering::Relaxed);
    let in_full = |renderer: Renderer| renderer.render(&[group(message)]) + "\n\n";
    let file = FILE.lock().map(|file| file.clone()).unwrap_or_default();
    let text = match FORMAT.get() {
        Some(MessageFormat::Json) => {
            return json::write(message, &file, &in_full(Renderer::plain()));
        }
        Some(MessageFormat::Short) => {
            let place = message.location.map_or(file, Location::to_string);
            format!("{place}: {}: {}\n", message.level.name(), message.text.replace('\n', " "))
        }
        _ if AutoStream::choice(&std::io::stderr()) == ColorChoice::Never => {
            in_full(Renderer::plain())
        }
        _ => in_full(Renderer::styled()),
    };
    // An old Windows console needs its colours translated. The status tells of a failure anyway.
    let _ = if cfg!(windows) {
        anstream::stderr().write_all(text.as_bytes())
    } else {
        streams::stderr().write_all(text.as_bytes())
    };
}
