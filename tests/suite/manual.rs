//! The Tiny code in the manual. Its Rust code runs as doctests.

use tiny_vm::Instruction;
use tiny_vm::asm::Severity;

use crate::support::{assert_reports, bytes, diagnostics, read};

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
    let page = read("docs/language.md");
    let programs: Vec<_> =
        page.split("```tiny\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    assert_eq!(programs.len(), 4);
    programs.iter().for_each(|program| assert_reports(program, &[]));
}

#[test]
fn each_example_of_a_check_raises_it() {
    let page = read("docs/checks.md");
    for (heading, severity, count) in
        [("## Errors", Severity::Error, 15), ("## Warnings", Severity::Warning, 12)]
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
