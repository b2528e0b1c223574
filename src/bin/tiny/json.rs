//! `--message-format json`, in the shape that cargo gives to rustc's diagnostics.

use std::io::Write;
use std::ops::Range;

use serde_json::{Value, json};
use tiny_vm::asm::Location;

use crate::message::Message;
use crate::streams;

/// `file` is the one that is being checked, and `rendered` is the message as a person would get it.
pub fn write(message: &Message<'_>, file: &str, rendered: &str) {
    let primary = message.location.map(|place| span(place, message.bytes.clone(), None));
    let related =
        message.related.map(|(place, why)| span(place, message.related_bytes.clone(), Some(why)));
    let notes = message.notes.iter().map(|note| child("note", note));
    let children: Vec<_> = notes.chain(message.help.map(|help| child("help", help))).collect();
    print(&json!({
        "reason": "compiler-message",
        "target": { "src_path": file },
        "message": {
            "$message_type": "diagnostic",
            "message": message.text,
            "code": message.lint.map(|name| json!({ "code": name, "explanation": null })),
            "level": message.level.name(),
            "spans": Vec::from_iter(primary.into_iter().chain(related)),
            "children": children,
            "rendered": rendered,
        },
    }));
}

pub fn finish(has_passed: bool) {
    print(&json!({ "reason": "build-finished", "success": has_passed }));
}

fn child(level: &str, text: &str) -> Value {
    json!({ "message": text, "code": null, "level": level, "spans": [], "children": [], "rendered": null })
}

/// Only the primary span has no `label`. One of several lines is cut down to its first.
fn span(place: &Location, bytes: Option<Range<usize>>, label: Option<&str>) -> Value {
    let characters =
        |range: Range<usize>| place.excerpt.get(range).unwrap_or_default().chars().count();
    let before = characters(0..place.marked.start);
    let width = characters(place.marked.clone());
    let bytes = bytes.unwrap_or_default();
    json!({
        "file_name": place.file,
        "byte_start": bytes.start,
        "byte_end": bytes.end,
        "line_start": place.line,
        "line_end": place.line,
        "column_start": place.column,
        "column_end": place.column + width,
        "is_primary": label.is_none(),
        "text": [{ "text": place.excerpt, "highlight_start": before + 1, "highlight_end": before + width + 1 }],
        "label": label,
        "suggested_replacement": null,
        "suggestion_applicability": null,
        "expansion": null,
    })
}

fn print(line: &Value) {
    // The status tells of a failure anyway.
    _ = streams::output().write_all(format!("{line}\n").as_bytes());
}
