//! Past each stated limit comes one clear error.

use tiny_vm::asm::{Assembler, assemble};

use crate::support::{assert_reports, directory, tiny_in};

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

#[test]
fn nesting() {
    let claim = |depth| format!(".expect {}[0]{} == 0 HALT", "(".repeat(depth), ")".repeat(depth));
    assert!(assemble(&claim(128)).is_ok());
    assert_refused(&claim(129), "nests more than 128 deep");
    assert_refused(
        &format!(".const K = {}1 HALT", "!".repeat(100_000)),
        "nests more than 128 deep",
    );
}

#[test]
fn contracts() {
    let fields = |count| {
        String::from_iter((0..count).map(|n| format!(".word u16 .cell c{n} .state [c{n}] ")))
    };
    assert!(assemble(&(fields(255) + "HALT")).is_ok());
    assert_refused(&(fields(256) + "HALT"), "limit of 255 names");

    assert_refused(".word u32 .cell b[1048577] .input b[..] HALT", "limit of 1048576 cells");
    let outputs = |count, range| {
        let line = |n| format!(".cell b{n}[600000] .output b{n}[..] {range}\n");
        String::from_iter((0..count).map(line)) + ".word i32 HALT"
    };
    assert_refused(&outputs(2, "0..=9"), "limit of 1048576 cells");
    // An output with no range costs a proof nothing, and a cell with two ranges counts once.
    for source in [
        &outputs(3, ""),
        ".word u32 .cell b[600000] .state b[..] .output b[..] 0..=4294967295 HALT",
    ] {
        let image = Assembler::new().unchecked().assemble("a", source).unwrap().image().unwrap();
        assert!(Assembler::new().read_image("a", image).is_ok());
    }
}

#[test]
fn large_numbers_in_claims() {
    let terms = " + (1 << 262000)".repeat(100_000);
    assert_refused(&format!(".word unbounded .expect [0]{terms} > 0 HALT"), "limit of 128 MiB");
    assert_refused(
        ".word unbounded .cell b[1000000] .input b[..] 0..=1 << 262000 HALT",
        "limit of 128 MiB",
    );
    assert_refused(".expect 1 << [0] << [0] << [0] > 0 HALT", "could pass 512 bits");
}

#[test]
fn warnings() {
    let program =
        assemble(&(String::from_iter((0..200).map(|n| format!(".const K{n} = 1 "))) + "HALT"))
            .unwrap();
    assert_eq!(program.warnings().len(), 100);
    assert!(program.warnings()[99].to_string().contains("more warnings than the 100 shown"));
}

#[test]
fn a_refutation_stays_short() {
    for ports in [".state b[..]", ".state b[..] 1..=9", ".input b[..] 1..=9 .output [n]"] {
        let source = format!(".word u16 .cell b[16000] .cell n {ports} .expect [n] == 1 HALT");
        let (status, _, report) =
            tiny_in(&directory(&[("a.tiny", source.as_bytes())]), "check a.tiny", b"");
        assert!(status == 1 && report.len() < 6000, "{ports}: {} bytes", report.len());
        assert_eq!(report.contains("cut short"), ports.contains(".input"), "{report}");
    }
}

#[test]
fn constants_that_nest_and_wait_on_each_other() {
    let nested =
        |n: usize| format!(".const C{n} = {}C{}{}\n", "1 * (".repeat(120), n + 1, ")".repeat(120));
    let source = (0..120).map(nested).collect::<String>() + ".const C120 = 1 DPRINT C0 HALT";
    assert_eq!(assemble(&source).unwrap().constant("C0"), Some(1u8));

    let through_table = |n: usize| {
        let value = format!("{}t{n}[0]{}", "1 * (".repeat(120), ")".repeat(120));
        format!(".const C{n} = {value} .table t{n} = C{}\n", n + 1)
    };
    let source = (0..120).map(through_table).collect::<String>() + ".const C120 = 1 DPRINT C0 HALT";
    assert!(assemble(&source).unwrap_err()[0].message.contains("more than 128 deep"));
}
