//! The command line that makes a proof's run again.

use std::ffi::OsStr;
use std::path::Path;

use tiny_vm::__private::command::{Case, escaped};

use crate::args::{FileKind, JumpMode, ProgramFile};
use crate::streams::is_standard_stream;

/// `None` for a program from standard input, which cannot be read again.
pub fn command_line(file: &ProgramFile, case: &Case) -> Option<String> {
    if is_standard_stream(&file.file) {
        return None;
    }
    let is_like_flag = file.file.as_os_str().as_encoded_bytes().starts_with(b"-");
    let path = Path::new(if is_like_flag { "." } else { "" }).join(&file.file);
    let reading = spell([
        (
            "from",
            file.from.map(|kind| if kind == FileKind::Image { "image" } else { "source" }.into()),
        ),
        ("word", file.word.map(|size| size.to_string())),
        ("jumps", matches!(file.jumps, Some(JumpMode::Index)).then(|| "index".into())),
    ]);
    Some(format!(
        "tiny run {}{reading} --no-check --dump --names{}",
        quoted(path.as_os_str()),
        flags(case)
    ))
}

/// The value of each `--set`.
pub fn settings(case: &Case) -> Vec<String> {
    case.cells.iter().map(|(cell, value)| format!("{}={value}", cell.replace(' ', ""))).collect()
}

/// The flags that give a run its inputs, each after a space. If they would flood the screen, they
/// end in a comment that says how much is missing.
pub fn flags(case: &Case) -> String {
    const MOST_BYTES: usize = 4096;
    let all = all_flags(case);
    if all.len() <= MOST_BYTES {
        return all;
    }
    let starts: Vec<_> = all.match_indices(" --").map(|(at, _)| at).collect();
    let shown = starts.partition_point(|&start| start <= MOST_BYTES) - 1;
    let missing = starts.len() - shown;
    format!(
        "{} # cut short: it needs {missing} more flags; try shorter buffers",
        &all[..starts[shown]]
    )
}

fn all_flags(case: &Case) -> String {
    let list = |bytes: &[u8]| {
        (!bytes.is_empty()).then(|| bytes.iter().map(u8::to_string).collect::<Vec<_>>().join(","))
    };
    let settings = settings(case).into_iter().map(|setting| ("set", Some(setting)));
    spell(settings.chain([
        ("draws", list(&case.draws)),
        ("input", list(&case.input)),
        ("fuel", Some(case.fuel.to_string())),
    ]))
}

fn spell(flags: impl IntoIterator<Item = (&'static str, Option<String>)>) -> String {
    flags
        .into_iter()
        .filter_map(|(flag, value)| Some(format!(" --{flag} {}", quoted(value?.as_ref()))))
        .collect()
}

/// One word for a POSIX shell, which is also safe to show on a terminal.
fn quoted(word: &OsStr) -> String {
    match word.to_str().filter(|&text| escaped(text) == text) {
        Some(text) if text.chars().all(|c| c.is_ascii_alphanumeric() || "_-+=,./".contains(c)) => {
            text.into()
        }
        // Only a NUL cannot be quoted, and that is a control character.
        Some(text) => shlex::try_quote(text).unwrap_or_default().into(),
        None => {
            let octal: String =
                word.as_encoded_bytes().iter().map(|byte| format!("\\{byte:03o}")).collect();
            format!("\"$(printf '{octal}')\"")
        }
    }
}
