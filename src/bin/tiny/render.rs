//! Diagnostics on standard error, in colour if that is a terminal.

use std::io::Write;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use anstream::{AutoStream, ColorChoice};
use tiny_vm::__private::command::Remedy;
use tiny_vm::WordSize;
use tiny_vm::asm::{Diagnostic, Location, Severity};

use crate::streams;

pub fn diagnostics(diagnostics: &[Diagnostic]) {
    for found in diagnostics {
        let level = if found.severity == Severity::Warning { Level::WARNING } else { Level::ERROR };
        let mut group = Group::with_title(level.primary_title(&found.message));
        group = found.location.iter().fold(group, |group, place| {
            show(group, place, AnnotationKind::Primary.span(place.marked.clone()))
        });
        if let Some((place, why)) = &found.related {
            group =
                show(group, place, AnnotationKind::Context.span(place.marked.clone()).label(why));
        }
        let notes = found.notes.iter().map(|note| Level::NOTE.message(note));
        emit(group.elements(notes).elements(help(found).map(|help| Level::HELP.message(help))));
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
    let group = Group::with_title(Level::ERROR.primary_title(message));
    let group = location.iter().fold(group, |group, place| {
        show(group, place, AnnotationKind::Primary.span(place.marked.clone()))
    });
    emit(group.elements(help.map(|help| Level::HELP.message(help))));
}

pub fn warning(message: &str) {
    emit(Group::with_title(Level::WARNING.primary_title(message)));
}

pub fn note(message: &str) {
    emit(Group::with_title(Level::NOTE.primary_title(message)));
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

fn emit(group: Group<'_>) {
    let is_plain = AutoStream::choice(&std::io::stderr()) == ColorChoice::Never;
    let text =
        if is_plain { Renderer::plain() } else { Renderer::styled() }.render(&[group]) + "\n\n";
    // An old Windows console needs its colours translated. The status tells of a failure anyway.
    let _ = if cfg!(windows) {
        anstream::stderr().write_all(text.as_bytes())
    } else {
        streams::stderr().write_all(text.as_bytes())
    };
}
