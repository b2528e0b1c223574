//! `i64` words, wherever their high half could be lost.

use tiny_core::__private::asm::Methods;
use tiny_vm::asm::{Assembler, assemble};
use tiny_vm::{FaultKind, Image, LoadError, Vm, WordSize, tiny, tiny_module};

use crate::support::{assert_reports, diagnostics, directory, read, success, tiny, tiny_in};

tiny_module! { mod barometer { .include "examples/programs/scripts/barometer.tiny" } }
tiny_module! { mod native { .native .include "examples/programs/scripts/barometer.tiny" } }

#[test]
fn the_barometer_gives_the_example_of_its_data_sheet_on_every_engine() {
    let trim = [40127, 36924, 23317, 23282, 33464, 28312];
    let inputs = barometer::Inputs { raw_pressure: 9_085_466, raw_temperature: 8_569_150, trim };
    let expected = barometer::Outputs { centidegrees: 2007, pascals: 100_009 };
    assert_eq!(barometer::Script::new().call(inputs), Ok(expected));

    let program = assemble(&read("examples/programs/scripts/barometer.tiny")).unwrap();
    for image in [program.image().unwrap(), program.compact_image().unwrap()] {
        let mut device = barometer::Updatable::<200, 32>::new();
        assert_eq!(device.load(&image, 100), Ok(()));
        assert_eq!(device.call(inputs), Ok(expected));
    }

    let inputs = native::Inputs { raw_pressure: 9_085_466, raw_temperature: 8_569_150, trim };
    let outputs = native::Script::new().call(inputs).unwrap();
    assert_eq!((outputs.centidegrees, outputs.pascals), (2007, 100_009));
}

#[test]
fn an_overflow_of_32_bits_names_the_word_that_would_do() {
    let narrow = read("examples/programs/scripts/barometer.tiny").replace(".word i64", ".word i32");
    let unsigned = ".word u32 .input a .input b .output c .set c = a - b HALT";
    for source in [&narrow, unsigned] {
        let error = diagnostics(source).pop().unwrap();
        assert!(error.message.starts_with("refuted: this overflows"), "{error}");
        assert!(error.help.as_ref().unwrap().contains("`.word i64`"), "{error}");
    }
}

#[test]
fn both_ends_of_the_word_survive_every_format() {
    let source = ".word i64 DPRINT -9223372036854775808 APRINT ' ' DPRINT 9223372036854775807 HALT";
    let printed = success("-9223372036854775808 9223372036854775807", "");
    let files = directory(&[("a.tiny", source.as_bytes())]);
    for name in ["a.tvm", "a.bin", "a.hex"] {
        assert_eq!(tiny_in(&files, &format!("asm a.tiny -o {name}"), b"").0, 0);
        assert_eq!(tiny_in(&files, &format!("run {name} --word i64"), b""), printed);
    }
    let listing = tiny_in(&files, "disasm a.tvm", b"").1;
    assert_eq!(tiny("run -", listing.as_bytes()), printed);

    let bytes = assemble(source).unwrap().image().unwrap();
    let image = Image::parse(&bytes).unwrap();
    assert_eq!((image.version(), image.word_size()), (3, WordSize::I64));
    let code: Vec<i64> = image.code().unwrap().collect();
    assert_eq!(code, [0x23, i64::MIN, 0x21, 32, 0x23, i64::MAX, 0xff]);
}

#[test]
fn a_range_error_has_the_ends_of_the_word() {
    tiny_module! { mod clock { .word i64 .input now: i64 0..1 << 62 .output now HALT } }
    let Err(clock::Error::Input(error)) = clock::Script::new().call(clock::Inputs { now: -1 })
    else {
        panic!("a negative time was taken")
    };
    assert_eq!(error.range(), 0..=(1i64 << 62) - 1);
    let other = assemble(".word i32 .input now .output now HALT").unwrap().image().unwrap();
    assert_eq!(clock::Updatable::<8, 1>::new().load(&other, 9), Err(LoadError::OtherWordSize));
}

#[test]
fn a_character_is_not_cut_down_to_32_bits() {
    const CODE: [i64; 3] = tiny! { .word i64 .unchecked APRINT 0x1_0000_0041 HALT };
    let fault = Vm::new(&CODE).run_for(9, &mut Vec::new()).unwrap_err();
    assert_eq!(fault.kind(), FaultKind::NotACharacter);
}

#[test]
fn each_method_sees_what_happens_at_the_ends_of_the_word() {
    let cases = [
        ("9223372036854775806..=9223372036854775807", "ADD [0] 1", "is 9223372036854775808"),
        ("0..=1", "MOV [1] 9223372036854775807 ADD [1] 1", "is 9223372036854775808"),
        ("-9223372036854775808..=-9223372036854775807", "DIV [0] -1", "is 9223372036854775808"),
        ("0..=1", "MOV [1] -9223372036854775808 DIV [1] -1", "is 9223372036854775808"),
        ("0..=1", "SHL [0] 0x1_0000_0000", "1 << 4294967296 does not fit"),
        ("0x1_0000_0041..=0x1_0000_0042", "APRINT [0]", "not a Unicode"),
    ];
    for methods in [Methods::Enumeration, Methods::Symbolic] {
        for (range, code, words) in cases {
            let source = format!(".word i64 .input [0] {range} .expect no_wrap {code} HALT");
            let errors = Assembler::new().proving_by(methods).assemble("a", source).unwrap_err();
            assert!(errors[0].message.contains(words), "{errors}");
        }
    }
}

#[test]
fn an_input_of_the_whole_word_is_not_taken_for_a_few_cases() {
    let source = ".word i64 .input [0] .expect [0] != 0x1234_5678_9abc_def0 HALT";
    assert_reports(source, &[(".expect [0] != 0x1234_5678_9abc_def0", "1311768467463790320")]);
}

#[test]
fn cells_beyond_32_bits_can_be_reached_but_not_declared() {
    let far = ".word i64 MOV [0x1_0000_0000] 7 DPRINT [0] DPRINT [0x1_0000_0000] HALT";
    assert_eq!(tiny("run -", far.as_bytes()), success("07", ""));
    let image = assemble(far).unwrap().image().unwrap();
    assert_eq!(Image::parse(&image).unwrap().cell_count(), 1 << 32);
    let proved = assemble(&format!(".output out {far}")).unwrap().image().unwrap();
    assert!(tiny("disasm - --from image", &proved).1.contains("MOV [4294967296] 7"));
    for address in ["0x1_0000_0000", "&near + 0x1_0000_0000"] {
        let source = format!(".word i64 .cell near .cell far = {address} MOV [near] [far] HALT");
        let errors = assemble(&source).unwrap_err();
        assert!(errors[0].message.contains("at most 4294967295"), "{errors}");
    }
}
