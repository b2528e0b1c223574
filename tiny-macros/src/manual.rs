//! Turns a page of the manual into rustdoc. Its links name Markdown files, and rustdoc's name modules.

use std::{env, fs, io, path::Path};

/// The text of a file of the calling crate, with links that work in rustdoc.
pub(crate) fn page(path: &str) -> io::Result<String> {
    let root = env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
    // rustdoc copies no pictures, so each becomes a link to the package's source.
    let text = fs::read_to_string(Path::new(&root).join(path))?.replace("\n![", "\n[");
    let mut pieces = text.split("](");
    let start = pieces.next().unwrap_or_default().to_owned();
    Ok(pieces.fold(start, |page, piece| match piece.split_once(')') {
        Some((link, rest)) => format!("{page}]({}){rest}", target(link)),
        None => format!("{page}]({piece}"),
    }))
}

fn target(link: &str) -> String {
    const SOURCE: &str =
        concat!("https://docs.rs/crate/tiny-vm/", env!("CARGO_PKG_VERSION"), "/source/docs/");
    match link.trim_start_matches("docs/").split_once(".md") {
        Some((page, heading)) => format!("crate::manual::{page}{heading}"),
        None if link.ends_with(".png") || link.ends_with(".svg") => format!("{SOURCE}{link}"),
        None => link.into(),
    }
}
