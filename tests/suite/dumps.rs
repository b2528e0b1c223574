//! Bytecode in the shapes that people bring it in. `tests/data/dumps/make` makes the files.

use std::fs;

use tiny_vm::WordSize;
use tiny_vm::asm::{Assembler, Diagnostics, Program};

use crate::support::{path, read};

fn hex(size: WordSize, text: impl AsRef<[u8]>) -> Result<Program, Diagnostics> {
    Assembler::new().word_size(size).read_hex("dump", text)
}

/// The name and text of each dump in a folder.
fn dumps(folder: &str) -> Vec<(String, String)> {
    let files = fs::read_dir(path("tests/data/dumps").join(folder)).unwrap().map(Result::unwrap);
    files
        .map(|file| {
            (file.file_name().into_string().unwrap(), fs::read_to_string(file.path()).unwrap())
        })
        .collect()
}

#[track_caller]
fn assert_one_error(read: Result<Program, Diagnostics>, words: &str) {
    let errors = read.expect_err(words);
    assert!(errors.len() == 1 && errors.to_string().contains(words), "no {words:?} in {errors:?}");
}

#[test]
fn a_dump_gives_the_words_of_its_file() {
    assert_eq!(dumps("read").len(), 43);
    for (name, text) in dumps("read") {
        let program = name.split('.').next().unwrap();
        let size = program.parse().unwrap_or(WordSize::U8);
        let bytes = fs::read(path(&format!("tests/data/dumps/{program}.bin"))).unwrap();
        let expected = Assembler::new().word_size(size).read_bin("bin", bytes).unwrap().image();
        let trimmed =
            text.lines().map(|line| format!("{}\r\n", line.trim_end())).collect::<String>();
        for text in [&text, &trimmed, &format!("; dumped today\n\n{text}")] {
            assert_eq!(
                hex(size, text).unwrap_or_else(|e| panic!("{name}: {e}")).image(),
                expected,
                "{name}"
            );
        }
    }
}

#[test]
fn an_unclear_dump_gets_one_error() {
    assert_eq!(dumps("refused").len(), 10);
    for (_, text) in dumps("refused") {
        assert_one_error(hex(WordSize::U8, text), "od -v -tx1");
    }
    let zeros = format!("0000000{}\n*\n0000100 ff\n0000101\n", " 00".repeat(16));
    assert_one_error(hex(WordSize::U8, zeros), "may be octal or not");
    assert_one_error(hex(WordSize::U8, "00000000  00 00\n*\nfffffff0\n"), "over the limit");
}

#[test]
fn a_dump_with_a_part_missing_is_refused() {
    for tool in ["od-tx1", "hexdump-C", "xxd"] {
        let text = read(&format!("tests/data/dumps/read/long.{tool}.txt"));
        let lines: Vec<_> = text.lines().collect();
        for lost in [0, 1, lines.len() - 3] {
            let rest = [&lines[..lost], &lines[lost + 1..]].concat().join("\n");
            // After a `*`, only the text of the lost line could have told.
            if lines[lost.saturating_sub(1)] != "*" && lines[lost + 1] != "*" {
                assert_one_error(hex(WordSize::U8, rest), "a part of the dump is missing");
            }
        }
        assert_one_error(hex(WordSize::U8, &text[..lines[0].len() + 20]), "the dump");
    }
}

#[test]
fn arrays_and_packed_bytes_are_read() {
    for text in [
        "{0x23, 0x07, 0xff}",
        "[0x23, 7, 0xff]",
        "[23, 7, ff]",
        "2307ff",
        "2307FF\n",
        "&[\n0x23, // DPRINT [\n0x07, 0xff,\n];",
        "const CODE: [u8; 3] = [0x23, 0x07, 0xff];",
        "uint8_t code[] = {0x23, 0x07, 0xff};",
        "0: 23 07\n2: ff",
        "0000 23 07\n0002 ff",
    ] {
        assert_eq!(hex(WordSize::U8, text).unwrap().code(), Some(vec![0x23u8, 7, 0xff]), "{text}");
    }
    assert_one_error(hex(WordSize::U8, "{0xff}; {0xff};"), "more after the array");
}

#[test]
fn words_that_resemble_addresses_or_packed_bytes_stay_words() {
    let cases: [(_, &[u32]); 5] = [
        ("00000000 00000001 00000002\n00000008 00000000 000000ff", &[0, 1, 2, 8, 0, 0xff]),
        ("00000000 08 00\n000000ff", &[0, 8, 0, 0xff]),
        ("00000000\n00000010\n00000020", &[0, 0x10, 0x20]),
        ("2307ff", &[0x23_07ff]),
        ("00000023 1 ; x = [1] |a|", &[0x23, 1]),
    ];
    for (text, words) in cases {
        assert_eq!(hex(WordSize::U32, text).unwrap().code::<u32>().unwrap(), words, "{text}");
    }
    assert_eq!(hex(WordSize::U8, "0023\n0007\n00ff").unwrap().code(), Some(vec![0x23u8, 7, 0xff]));
    assert_one_error(hex(WordSize::U8, "0023\n0365\n00ff"), "word size to `u16`");
}

#[test]
fn another_format_is_named() {
    let (assembler, intel) = (Assembler::new(), ":030000002307FFD4\n:00000001FF\n");
    let image = assembler.assemble("", "HALT").unwrap().image().unwrap();
    for text in ["35, 7, 255", "[35, 7, 255]", "{0x23, 10, 0xff}"] {
        assert_one_error(hex(WordSize::U8, text), "decimal");
    }
    assert!(hex(WordSize::U16, "35, 7, 255").unwrap().warnings()[0].message.contains("decimal"));
    assert_one_error(hex(WordSize::U8, intel), "Intel HEX");
    assert_one_error(assembler.assemble("", intel), "Intel HEX");
    assert_one_error(assembler.read_bin("", intel), "Intel HEX");
    assert_one_error(hex(WordSize::U8, "S10600002307FFD0"), "S-records");
    assert_one_error(
        hex(WordSize::U8, "0: ADD [0] 1\n3: DPRINT [0]\n5: HALT"),
        "looks like source",
    );
    assert_one_error(hex(WordSize::U8, &image), "looks like an image");
    assert_one_error(assembler.read_bin("", &image), "looks like an image");
    for text in
        ["0x23 0x07 0xff\n", "{0x23, 0x07, 0xff}", &read("tests/data/dumps/read/long.xxd.txt")]
    {
        assert_one_error(assembler.read_bin("", text), "looks like hex text");
        assert_one_error(assembler.assemble("", text), "read_hex");
    }
}
