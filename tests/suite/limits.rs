//! Past each stated limit comes one clear error.

use tiny_vm::asm::{Assembler, assemble};

use crate::support::{assert_reports, directory};

#[track_caller]
fn assert_refused(source: &str, words: &str) {
    let errors = assemble(source).map(drop).unwrap_err();
    assert!(errors.len() == 1 && errors.to_string().contains(words), "{errors}");
    assert!(errors.to_string().len() < 1500);
}

#[test]
fn sizes() {
    assert_refused(&" ".repeat((16 << 20) + 1), "limit of 16 MiB");
    assert_refused(&"[".repeat(1_000_000), "found `[`");
    assert_refused(&format!("MOV {}", "[".repeat(100_000)), "do not nest");
    assert_refused(&"+".repeat(4_000_001), "limit of 4000000 tokens");
    assert_refused(&format!("APRINT \"{}\"", "x".repeat(2_000_001)), "limit of 4000000 words");
    assert_refused(&format!("DPRINT {} HALT", "9".repeat(20_001)), "more than 20000 digits");
    assert_refused(&format!("JMP {}", "x".repeat(257)), "more than 256 characters");
    assert_reports(
        ".word u32 .cell x[4000000000] NOT [x] HALT",
        &[("4000000000", "limit of 16777216 declared cells")],
    );
}

#[test]
fn constants() {
    let chain = |order: &mut dyn Iterator<Item = usize>| {
        order.map(|n| format!(".const C{} = C{n}\n", n + 1)).collect::<String>()
            + ".const C0 = 1 DPRINT C200 HALT"
    };
    assert!(assemble(&chain(&mut (0..200))).is_ok());
    assert_refused(&chain(&mut (0..200).rev()), "more than 128 deep");
    let uses = "DPRINT BIG ".repeat(20_000);
    assert_refused(
        &format!(".word unbounded .const BIG = {} {uses} HALT", "9".repeat(19_000)),
        "limit of 128 MiB",
    );
}

#[test]
fn errors() {
    let errors = assemble(&"MOVE [0] 1\n".repeat(5_000)).map(drop).unwrap_err();
    assert_eq!(
        (errors.len(), &errors[99].notes[..]),
        (100, &["there are more errors than the 100 shown".to_string()][..])
    );
}

#[test]
fn includes() {
    let refusal = |levels: usize, times: usize| {
        let text = |level: usize| {
            format!(".include \"{}.tiny\"\n", level + 1).repeat(if level < levels {
                times
            } else {
                0
            })
        };
        let files: Vec<_> =
            (0..=levels).map(|level| (format!("{level}.tiny"), text(level))).collect();
        let files = directory(
            &files.iter().map(|(name, text)| (name.as_str(), text.as_bytes())).collect::<Vec<_>>(),
        );
        let errors =
            Assembler::new().assemble_file(files.path().join("0.tiny")).map(drop).unwrap_err();
        errors.iter().map(|error| error.message.clone()).collect::<Vec<_>>()
    };
    assert_eq!(refusal(30, 2), ["files are included more than 4096 times in all"]);
    assert_eq!(refusal(40, 1), ["includes nest more than 32 deep"]);
}
