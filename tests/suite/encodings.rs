//! Files as people save them.

use tiny_vm::asm::Assembler;
use tiny_vm::turing::{Machine, Options};
use tiny_vm::{WordSize, include_tiny};

fn savings(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let latin1 = |text: &str| text.chars().map(|character| character as u8).collect();
    let (marked, spaced) = (format!("\u{feff}{text}"), text.replace(' ', "\u{a0}"));
    vec![
        marked.clone().into(),
        utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect(),
        latin1(text),
        latin1(&spaced),
        spaced.into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace(' ', "\t").into(),
        text.trim_end().into(),
        format!("{text}\x1a").into(),
    ]
}

#[test]
fn source_gives_the_same_words_and_lines_however_it_is_saved() {
    for file in savings("; café's\nMOV [0] 5 ; déjà vu\nHALT\n") {
        let program = Assembler::new().assemble("test", &file).unwrap();
        assert_eq!(
            (program.code::<u8>().unwrap(), program.location(3).unwrap().line),
            (vec![8, 0, 5, 0xff], 3),
            "{file:x?}"
        );
    }
    assert_eq!(include_tiny!("tests/data/files/utf16-crlf.tiny"), [8, 0, 5, 0xff]);
    assert_eq!(include_tiny!("tests/data/files/latin1-cr.tiny"), [8, 0, 5, 0xff]);
}

#[test]
fn hex_and_turing_files_do_too() {
    for file in savings("0x08 00, 0X5 ; é\nff,\n") {
        assert_eq!(
            Assembler::new().read_hex("test", &file).unwrap().code::<u8>().unwrap(),
            [8, 0, 5, 0xff],
            "{file:x?}"
        );
    }
    for file in savings("; café\n.halt end\nstart 0 end 1 R ; déjà\n") {
        let compiled = Machine::parse("test", &file).unwrap().compile("", &Options::new()).unwrap();
        assert_eq!(compiled.run(None, |_| {}).unwrap().tape, ["1"], "{file:x?}");
    }
}

#[test]
fn a_legacy_code_page_outside_comments_is_not_guessed_at() {
    for file in [&b"APRINT \"caf\xe9\" HALT"[..], b"APRINT '\xa0' HALT", b"APRINT \"\xca\" HALT"] {
        let errors = Assembler::new().assemble("test", file).unwrap_err();
        assert!(
            errors.len() == 1 && errors.to_string().contains("save the file as UTF-8"),
            "{errors}"
        );
    }
}

#[test]
fn bytecode_is_recognised_as_such() {
    let wide: Vec<u8> =
        [0x08u16, 0, 869, 0xff].iter().flat_map(|word| word.to_le_bytes()).collect();
    for (file, format) in [
        (&[8, 0, 5, 0x22, 0, 0xff][..], "bin"),
        (b"!H!i\xff", "bin"),
        (&[0xff], "bin"),
        (&wide, "bin"),
        (b"0x08 0x00 0x05 0xff", "hex"),
        (b"08 00 05 ff\n", "hex"),
    ] {
        let errors = Assembler::new().assemble("test", file).unwrap_err();
        let expected = format!(
            "error: `test` looks like bytecode, not source\nhelp: read it with `Assembler::read_{format}`"
        );
        assert_eq!(errors.to_string(), expected);
    }
}

#[test]
fn stored_bytecode_is_never_cut_down() {
    let refusal = |outcome: Result<_, tiny_vm::asm::Diagnostics>| {
        outcome.map(drop::<tiny_vm::asm::Program>).unwrap_err().to_string()
    };
    assert!(
        refusal(Assembler::new().read_hex("test", "0x0f 0x135"))
            .contains("`0x135` does not fit a `u8` word")
    );
    assert!(refusal(Assembler::new().read_hex("test", "0x0f\n  zz")).contains("test:2:3"));
    let wide = Assembler::new().word_size(WordSize::U16);
    assert!(
        refusal(wide.read_bin("test", [1, 2, 3])).contains("not a whole number of `u16` words")
    );
    assert_eq!(wide.read_bin("test", [0x35, 1]).unwrap().code::<u16>().unwrap(), [0x135]);
}
