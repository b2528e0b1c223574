//! The Tiny code in the manual. Its Rust code runs as doctests.

use tiny_vm::Instruction;
use tiny_vm::asm::Severity;

use crate::support::{assert_reports, bytes, diagnostics, path, read};

#[test]
fn the_opcode_table_is_the_assemblers() {
    let mut opcodes = Vec::new();
    for row in read("docs/language.md").lines().filter(|line| line.starts_with("| `0x")) {
        let [opcode, form] = [1, 3].map(|field| row.split('`').nth(field).unwrap());
        let words = form.split(' ').map(|word| match word {
            "table" | "buffer" => format!("{word}@5"),
            _ => word.replace(['a', 'b', 'i', 'x'], "1"),
        });
        let code = bytes(&words.collect::<Vec<_>>().join(" "));
        assert_eq!(format!("{:#04x}", code[0]), opcode, "{form}");
        opcodes.push(code[0]);
    }
    opcodes.sort_unstable();
    let known = (0..=u8::MAX).filter(|&opcode| Instruction::decode(&[opcode, 0, 0, 0], 0).is_ok());
    assert_eq!(opcodes, known.collect::<Vec<_>>());
}

#[test]
fn the_programs_are_clean() {
    let page = read("docs/language.md") + &read("docs/updates.md");
    let programs: Vec<_> =
        page.split("```tiny\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    assert_eq!(programs.len(), 9);
    programs.iter().for_each(|program| assert_reports(program, &[]));
}

#[test]
fn each_example_of_a_check_raises_it() {
    let page = read("docs/checks.md");
    for (heading, severity, count) in
        [("## Errors", Severity::Error, 15), ("## Warnings", Severity::Warning, 19)]
    {
        let section = page.split(heading).nth(1).unwrap().split("\n#").next().unwrap();
        let examples = section
            .lines()
            .filter_map(|row| row.split(" | ").nth(1)?.strip_prefix('`')?.strip_suffix('`'));
        let raised = examples.inspect(|example| {
            let found = diagnostics(example);
            assert!(found.len() == 1 && found[0].severity == severity, "{example}: {found:?}");
        });
        assert_eq!(raised.count(), count);
    }
}

/// The README, and each page.
fn pages() -> impl Iterator<Item = String> {
    let files = std::fs::read_dir(path("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    files
        .filter(|name| name.ends_with(".md"))
        .map(|name| format!("docs/{name}"))
        .chain(["README.md".into()])
}

#[test]
fn no_listing_hides_a_line_and_the_firmware_is_the_one_that_is_run() {
    for page in pages() {
        for listing in read(&page).split("```").filter(|listing| listing.starts_with("rust")) {
            assert!(!listing.lines().any(|line| line.trim_start().starts_with("# ")), "{page}");
        }
    }
    let firmware = read("examples/firmware/src/bin/countdown.rs");
    assert!(read("docs/embedding.md").contains(firmware.split_once("\n\n").unwrap().1));
}

#[test]
fn each_link_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| {
        let kept =
            heading.chars().filter(|&letter| letter.is_alphanumeric() || " -_".contains(letter));
        kept.collect::<String>().trim().replace(' ', "-").to_lowercase()
    };
    for page in pages() {
        for link in read(&page).split("](").skip(1).filter_map(|rest| rest.split(')').next()) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target =
                if file.is_empty() { path(&page) } else { path(&page).with_file_name(file) };
            let text = String::from_utf8_lossy(&std::fs::read(target).expect(link)).into_owned();
            let mut headings = text.lines().filter(|line| line.starts_with('#')).map(anchor);
            assert!(
                heading.is_empty() || headings.any(|found| found == heading),
                "{link} in {page}"
            );
        }
    }
}

#[test]
fn the_module_that_rustdoc_shows_is_that_of_the_macros_example() {
    let [shown, example] = ["src/lib.rs", "src/macros.rs"].map(|file| {
        let source = read(file).replace("///", "");
        let script = source.split_once("pub mod ramp {").unwrap().1.split_once('}').unwrap().0;
        script.split_whitespace().collect::<String>()
    });
    assert_eq!(shown, example);
}
