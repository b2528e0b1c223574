//! Images of version 3.

use tiny_vm::asm::{Assembler, assemble};
use tiny_vm::{Image, ImageError, LoadError, tiny_module};

use crate::images::forged;
use crate::support::{assert_fails, directory, read, tiny_in};

const LAMP: &str = r#".word i16 .name "lamp" .enum Mode = Off, On .table most = 0, 90
.input level -300..=300 .state mode: Mode = Mode::On .output duty
.ensures duty <= most[mode] .invariant mode >= 0
.set duty = min(level, -70) HALT"#;

fn digest(source: &str) -> Vec<u8> {
    let program = Assembler::new().unchecked().assemble("test", source).unwrap();
    program.compact_image().unwrap()[28..36].to_vec()
}

#[test]
fn the_bytes_are_those_that_the_manual_describes() {
    let text = r#".word i16
.name "lamp"
.enum _e0 = Off, On
.table _t0 = 0, 90
.cell duty
.output [duty] -32768..=32767
.cell level
.input [level] -300..=300
.cell mode
.state [mode]: _e0 0..=1
.ensures [duty] <= _t0[[mode]]
.invariant [mode] >= 0
"#;
    assert!(read("docs/updates.md").contains(text));
    let step = |crc: u64, _| (crc >> 1) ^ ((crc & 1) * 0xc96c_5795_d787_0f42);
    let digest = !text.bytes().fold(!0, |crc, byte| (0..8).fold(crc ^ u64::from(byte), step));
    let addresses = [4, 0, 2];
    // `MOV [2] [0]  JLS 10 [2] -70  MOV [2] -70  HALT`
    let code = [14, 4, 0, 54, 20, 4, 0x8b, 1, 16, 4, 0x8b, 1, 0xfe, 3];
    let compact = [&digest.to_le_bytes()[..], &addresses, &code].concat();
    let whole = [&compact[..], &[0, 0, 2], text.as_bytes()].concat();

    let program = assemble(LAMP).unwrap();
    for (image, body) in
        [(program.image().unwrap(), whole), (program.compact_image().unwrap(), compact)]
    {
        assert_eq!((&image[4..8], &image[28..image.len() - 4]), (&[3, 2, 3, 1][..], &body[..]));
        let code = Image::parse(&image).unwrap().code::<i16>().unwrap();
        assert_eq!(Some(code.collect()), program.code());
        assert_eq!(Assembler::new().read_image("a", &image).unwrap().image(), Some(image));
    }
}

#[test]
fn the_digest_covers_the_contract_and_nothing_else() {
    let same = r#".invariant ((mode) >= K - 1) .const K = 1 .output duty .cell pad[3] .enum Kind = Off, On
        .state mode: Kind .table limit = 0, 9 + 81 .ensures duty<=limit[mode] .input level: i16 -300..301
        .word i16 .name "lamp" .expect duty < 9 HALT"#;
    assert_eq!(digest(same), digest(LAMP));
    let changes = [
        ("i16", "i32"),
        ("lamp", "lamb"),
        ("Off, On", "On, Off"),
        ("90", "91"),
        ("=300", "=301"),
        ("<=", "<"),
        (".invariant", ".ensures"),
    ];
    for (old, new) in changes {
        assert_ne!(digest(&LAMP.replace(old, new)), digest(LAMP), "{new}");
    }
}

#[test]
fn every_form_of_a_clause_is_read_back() {
    let fields = ".word i16 .input _a .input b: bool .output b .state r[3] .state old 0..=3 .const ON = true HALT";
    let clauses = [
        ".requires !b || _a - -5 > -_a && ON",
        ".ensures (b == old(b)) ^ !(wrap(_a * 3) < !_a)",
        ".ensures old(r[old]) <= r[old(old)] => sum(r) > abs([r + 1]) => false",
        ".invariant all(i in 0..=2, any(j in i - 1..2, clamp(r[i], j, 9) << old != (1 + j) * 2))",
    ];
    for clause in clauses {
        let program =
            Assembler::new().unchecked().assemble("a", format!("{fields} {clause}")).unwrap();
        let image = program.image().unwrap();
        assert_eq!(Assembler::new().read_image("a", &image).expect(clause).image(), Some(image));
    }
}

#[test]
fn a_description_that_is_not_the_digests_is_refused() {
    let image = assemble(LAMP).unwrap().image().unwrap();
    let errors =
        Assembler::new().read_image("a", forged(image.clone(), image.len() - 6, b"1")).unwrap_err();
    assert!(errors.to_string().contains("malformed"), "{errors}");
}

tiny_module! { mod plain { .word u16 .state n 0..=9 .output n HALT } }

#[test]
fn firmware_without_clauses_takes_each_version() {
    let mut device = plain::Updatable::<16, 4>::new();
    for (code, version, n) in [("MOV [n] 1", 1, 1), ("MUL [n] 0", 2, 0), ("MOV [n] 3", 3, 3)] {
        let program = assemble(&format!(".word u16 .state n 0..=9 .output n {code} HALT")).unwrap();
        let image = if version == 3 { program.compact_image() } else { program.image() }.unwrap();
        assert_eq!((image[4], device.load(&image, 9)), (version, Ok(())));
        assert_eq!(device.call(plain::Inputs {}).unwrap().n, n);
    }
    // A packed number that is too large for the word is never cut down.
    let program = assemble(".word u16 .state n 0..=9 .output n AND [n] 65535 HALT").unwrap();
    let too_large = forged(program.compact_image().unwrap(), 41, &[4]);
    assert_eq!(device.load(&too_large, 9), Err(LoadError::Image(ImageError::Malformed)));
    assert_eq!(Image::parse(&too_large).unwrap_err(), ImageError::Malformed);
}

#[test]
fn a_compact_image_is_smaller_than_the_wasm_of_the_benchmarks() {
    for (name, wasm_bytes) in [("pid", 158), ("battery", 154), ("checksum", 126), ("median", 145)] {
        let program = assemble(&read(&format!("examples/programs/scripts/{name}.tiny"))).unwrap();
        assert!(program.compact_image().unwrap().len() < wasm_bytes, "{name}");
    }
}

#[test]
fn the_command_writes_and_reads_both_forms() {
    let other = LAMP.replace("lamp", "fan").replace("Off, On", "On, Off").replace("0, 90", "0, 91");
    let files = directory(&[("a.tiny", LAMP.as_bytes()), ("b.tiny", other.as_bytes())]);
    let tiny = |arguments: &str| tiny_in(&files, arguments, b"");
    let assert_says = |arguments: &str, words: &str| {
        let (status, output, errors) = tiny(arguments);
        assert!(
            status == 0 && [&*output, &errors].concat().contains(words),
            "{arguments}: {output}{errors}"
        );
    };
    assert_eq!((tiny("asm a.tiny -o a.tvm").0, tiny("asm a.tiny --compact -o c.tvm").0), (0, 0));
    assert_fails(tiny("asm a.tiny --compact --format hex"), 2, "only an image can be compact");
    assert_fails(tiny("asm a.tiny --compact -o a.hex"), 2, "only an image can be compact");
    assert!(tiny("asm a.tiny -o a.signed").2.contains("not signed"));

    assert_says("check a.tvm", ".ensures [duty] <= _t0[[mode]]\n");
    assert_says("check c.tvm", "it is compact");
    assert_says("disasm c.tvm", "JLS 10 [2] -70");
    assert_says("run a.tvm --fuel 9 --set level=-99 --dump --names", "[duty] = -99");
    assert_says("run a.tvm --fuel 9 --set mode=-1", "`.invariant [mode] >= 0` does not hold");
    assert_says("run c.tvm --fuel 9 --set 0=-99 --dump", "[2] = -99");
    let listing = tiny("disasm a.tvm").1;
    assert_eq!(assemble(&listing).unwrap().image(), assemble(LAMP).unwrap().image());

    let deep = format!(
        ".output n .ensures {}n{} >= 0 .set n = 1 HALT",
        "clamp(".repeat(70),
        ", 0, 9)".repeat(70)
    );
    assert_fails(tiny_in(&files, "asm - --format image", deep.as_bytes()), 1, "use `--compact`");
    let (_, _, errors) =
        tiny_in(&files, "check - --fits a.tiny", LAMP.replace("90", "91").as_bytes());
    assert!(
        errors.contains("`.ensures duty <= most[mode]` has other constants or tables"),
        "{errors}"
    );

    for arguments in ["a.tvm --fits a.tiny", "c.tvm --fits a.tvm", "a.tiny --fits c.tvm"] {
        assert_says(&format!("check {arguments}"), "it has the same word and contract");
    }
    let (status, _, errors) = tiny("check b.tiny --fits a.tvm");
    let differences = [
        "the `.name` is \"fan\", and was \"lamp\"",
        "of the enum `On, Off`, and was state in 0..=1 of the enum `Off, On`",
        "`.ensures duty <= most[mode]` is new",
    ];
    assert!(status == 1 && differences.iter().all(|words| errors.contains(words)), "{errors}");
    assert_fails(tiny("check b.tiny --fits c.tvm"), 1, "a compact image does not say how");
}
