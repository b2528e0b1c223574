//! Tables, buffers, and the types of a contract's fields.

use tiny_vm::asm::{Assembler, assemble};
use tiny_vm::{CallError, FaultKind, Image, LoadError, Vm, disassemble, tiny, tiny_module, verify};

use crate::support::{assert_reports, bytes, output, tiny};

const INDEXING: &str = ".table t = 7, 8 .cell i .cell b[3]
    LOAD [i] t [i]  SUB [i] 6  STORE b [i] 9  LOAD [i] b [i]  DPRINT [i]  DPRINT len(t) + len(b)  HALT";

#[test]
fn descriptors_follow_the_code() {
    assert_eq!(output(INDEXING), "95");
    let code = bytes(INDEXING);
    assert_eq!(code[..4], [0x2f, 0, 23, 0]);
    assert_eq!(code[19..], [0xff, 0xfd, 2, 1, 1, 7, 8]);
    assert_eq!(bytes(".table t = 1, 2 DPRINT len(t)"), [0x23, 2]);
}

#[test]
fn listings_verify_and_graphs_know_descriptors() {
    let code = bytes(INDEXING);
    let listing = disassemble(&code).to_string();
    assert!(
        listing.contains("LOAD [0] table@23 [0]") && listing.contains("STORE buffer@21 [0] 9"),
        "{listing}"
    );
    assert_eq!(assemble(&listing).unwrap().code::<u8>().unwrap(), code);

    assert_eq!(verify(&code), Ok(()));
    assert_eq!(verify(&code[..code.len() - 1]).unwrap_err().kind(), FaultKind::CutOff);
    assert_eq!(verify::<u8>(&[0x2f, 0, 0, 0, 0xff]).unwrap_err().kind(), FaultKind::CutOff);
    assert_eq!(verify::<u8>(&[0xff, 0xfd, 0, 0]).unwrap_err().kind(), FaultKind::UnknownOpcode);

    for (arguments, input) in [("graph -", INDEXING.as_bytes()), ("graph - --from bin", &code)] {
        assert_eq!(tiny(arguments, input).1.matches("[label").count(), 1);
    }
}

#[test]
fn an_index_outside_is_a_fault_that_a_proof_finds() {
    for access in ["LOAD [i] t [i]", "LOAD [i] b [i]", "STORE b [i] [i]", "STORE b [i] 1"] {
        let source = format!(
            ".word i16 .allow unused, unset .table t = 1, 2, 3 .cell i .cell b[3] {access} HALT"
        );
        let code = assemble(&source).unwrap().code::<i16>().unwrap();
        for (index, faults) in [(-1, true), (0, false), (2, false), (3, true)] {
            let end = Vm::with_memory(&code, [index, 0, 0, 0, 0]).run_for(9, &mut ());
            assert_eq!(
                end.err().map(|fault| fault.kind()),
                faults.then_some(FaultKind::IndexOutOfRange)
            );
        }
        assert_reports(&format!("{source} .input [i] 0..=2 .expect halts"), &[]);
        assert_reports(
            &format!("{source} .input [i] 0..=3 .expect halts"),
            &[(access, "the index is 3, and must be in 0..=2")],
        );
    }
}

#[test]
fn a_byte_indexes_a_table_of_256() {
    let values: Vec<_> = (0..=255).rev().map(|value: u8| value.to_string()).collect();
    let source = format!(
        ".table t = {} .input [0] .expect [0] == 255 - old[0] LOAD [0] t [0] HALT",
        values.join(", ")
    );
    assert_reports(&source, &[]);
}

#[test]
fn mistakes_name_the_array() {
    assert_reports(".table t = 1 STORE t [0] 1 HALT", &[("t", "cannot be changed")]);
    assert_reports(".cell n LOAD [n] n [n] HALT", &[("n", "neither a table nor a buffer")]);
    assert_reports(".table t = 1 MOV [0] [t] HALT", &[("t", "LOAD [a] t [i]")]);
    assert_reports(".table t = 1, 256 LOAD [0] t [0] HALT", &[("256", "does not fit")]);
    assert_reports(".table t = 1 LOAD [0] t 0 HALT", &[("0", "must be a cell")]);
    assert_reports(".table t = 1 HALT", &[("t", "never used")]);
    assert_reports(".table t = 1 LOAD [0] t [0]", &[("LOAD [0] t [0]", "runs off its end")]);
    assert_reports(
        ".cell b[2] .cell i .input [i] 0..=1 .expect halts LOAD [i] b [i] HALT",
        &[("b", "never set")],
    );
    let long = format!(".table t = {} LOAD [0] t [0] HALT", "1, ".repeat(257));
    assert_reports(&long, &[("t", "has 257 elements")]);
    let far = format!(".cell b[2] STORE b [9] 1 {} HALT", "NOT [9] ".repeat(130));
    assert_reports(&far, &[("b", "has its descriptor after the code, at offset 266")]);
    let alias = ".allow out_of_bounds .cell x .cell b[300] = &x STORE b [x] 1 HALT";
    assert_reports(alias, &[("b", "has 300 elements")]);
    assert_reports(".cell n .input [n]: i8 HALT", &[("i8", "use `.word i16`")]);
    assert_reports(
        ".word u16 .cell n .output [n]: u8 0..=300 HALT",
        &[("0..=300", "does not fit the type")],
    );
    assert_reports(".cell n .input [n]: usize HALT", &[("usize", "unknown type")]);
}

const GAIN: i16 = -3;

macro_rules! typed {
    ($($module:ident $(.$native:ident)?),*) => {$(
        tiny_module! {
            mod $module {
                $(.$native)? .word i32
                .table gains = { GAIN }, 2
                .table steps = first, second
                /// What was measured.
                .cell samples[2]  .cell pick  .cell to  .cell gain  .cell scaled  .cell seen[2]  .cell low
                .input samples[..]: i8  .input [pick]: bool
                .state seen[..]: bool
                .output [scaled]  .output [low]: i16 -128..=127  .output seen[..]: u8
                .expect [low] == min([samples], [samples + 1])

                        LOAD [scaled] samples [pick]  LOAD [gain] gains [pick]  MUL [scaled] [gain]
                        STORE seen [pick] 1
                        JLS choose [samples] [samples + 1]
                        MOV [to] 1
                choose: LOAD [to] steps [to]
                        JMP [to]
                first:  MOV [low] [samples]  HALT
                second: MOV [low] [samples + 1]  HALT
            }
        }
    )*};
}
typed!(plain, native.native);

#[test]
fn fields_have_their_types_in_every_form_of_call() {
    macro_rules! check {
        ($module:ident, $script:expr) => {{
            let mut script = $script;
            let outputs = script.call($module::Inputs { samples: [100, -128], pick: false });
            assert_eq!(
                outputs,
                Ok($module::Outputs { scaled: -300i32, low: -128i16, seen: [1u8, 0] })
            );
            assert_eq!(script.state(), $module::State { seen: [true, false] });
        }};
    }
    check!(plain, plain::Script::new());
    check!(native, native::Script::new());
    check!(plain, plain::Updatable::<1, 16>::new());
    const INPUTS: native::Inputs = native::Inputs { samples: [1, 7], pick: true };
    const {
        assert!(matches!(
            native::Script::new().call(INPUTS),
            Ok(native::Outputs { scaled: 14, .. })
        ))
    };
}

tiny_module! { mod cold { .word i16 .cell t .input [t]: i8 -40..=125 .output [t]: i8 HALT } }

#[test]
fn a_loaded_script_is_checked_before_its_output_is_narrowed() {
    let image = |source: &str| {
        Assembler::new().unchecked().assemble("test", source).unwrap().image().unwrap()
    };
    let lying =
        image(".word i16 .cell t .input [t] -40..=125 .output [t] -128..=127 MOV [t] 256 HALT");
    let lying = crate::images::forged(lying, 16, &[2]);

    let mut device = cold::Updatable::<8, 2>::new();
    let Err(CallError::Input(error)) = device.call(cold::Inputs { t: -41 }) else { panic!() };
    assert_eq!(
        (error.range(), error.to_string().as_str()),
        (-40..=125, "`t` is outside -40..=125")
    );
    device.load(&lying, 9).unwrap();
    assert!(matches!(device.call(cold::Inputs { t: 0 }), Err(CallError::Output(_))));
    let unsigned = image(".word u16 .cell t .output [t] HALT");
    assert_eq!(device.load(&unsigned, 9), Err(LoadError::OtherWordSize));
}

#[test]
fn an_image_has_version_2_only_if_it_needs_it() {
    let version =
        |source: &str| Image::parse(&assemble(source).unwrap().image().unwrap()).unwrap().version();
    for source in [
        ".const K = 6 * 7 .cell n .output [n]: u8 0..=K .expect [n] == abs(-K) MOV [n] K HALT",
        ".table t = 1 .allow unused .sub f MUL [0] 2 .end DPRINT len(t) HALT",
        ".input [0] 0..=1 .expect halts ADD [0] [0] ADD [0] a JMP [0] a: JMP b b: HALT .data 0x26, 0, 2",
    ] {
        assert_eq!(version(source), 1, "{source}");
    }
    for source in
        [".word i16 HALT", "SHR [0] 1 HALT", INDEXING, ".expect halts .data 0x26, 0, 2 HALT"]
    {
        assert_eq!(version(source), 2, "{source}");
    }
    let stored =
        Assembler::new().read_bin("test", tiny! { MUL [0] 2 HALT }).unwrap().image().unwrap();
    assert_eq!(stored[4], 2);
    for (source, version) in
        [("JMP a .data 8 a: MUL [0] 2 HALT", 2), ("HALT .data 0x26, 0, 2, 8", 1)]
    {
        let program = Assembler::new().read_bin("test", bytes(source)).unwrap();
        assert_eq!(program.image().unwrap()[4], version, "{source}");
    }
    assert_eq!(Assembler::new().read_image("test", &stored).unwrap().image().unwrap(), stored);
}

#[test]
fn slips_in_a_table_are_errors() {
    let cases = [
        ("100 - 1", "-", "does not subtract"),
        ("5 -len(t)", "-", "this `-` subtracts"),
        ("0, len(t)\n -5, 0", "-", "this `-` subtracts"),
        ("[1, 2]", "[", "with no bracket"),
        ("1 << 2", "<", "name the value with `.const`"),
        ("1, 300", "300", "does not fit"),
    ];
    for (values, marked, words) in cases {
        let word = if marked == "-" { ".word i16" } else { "" };
        assert_reports(
            &format!(".table t = {values}\n{word} DPRINT len(t) HALT"),
            &[(marked, words)],
        );
    }
}

#[test]
fn habits_from_rust_get_advice() {
    let head = ".allow unused, unset .cell ring[4] .cell i";
    let cases = [
        (".expect [i] == pow([i], 2)", "pow", "the functions are"),
        ("MOV [i] ring", "ring", "`LOAD [a] ring [i]`"),
        ("MOV [i] abs(3)", "abs", "name the value with `.const`"),
        (".word i8", "i8", "`i16`"),
    ];
    for (mistake, marked, words) in cases {
        assert_reports(&format!("{head}\n{mistake}\nHALT"), &[(marked, words)]);
    }
}

#[test]
fn a_relation_within_the_state_is_an_invariant_or_a_premise_of_its_claim() {
    let script = ".word u16 .cell ring[2] .cell sum .cell head .cell new .cell oldest
        .input [new] 0..=99 .state ring[..] 0..=99 .state [head] 0..=1 .state [sum]
        LOAD [oldest] ring [head] STORE ring [head] [new] XOR [head] 1 ADD [sum] [new] SUB [sum] [oldest] HALT
        .expect [sum] == [ring] + [ring + 1]";
    let found = crate::support::diagnostics(script);
    assert!(found[0].notes.iter().any(|note| note.contains("`.invariant`")));
    assert_reports(&script.replace(".expect", ".invariant"), &[]);
    assert_reports(
        &format!("{script} || old[sum] != old[ring] + old[ring + 1] .expect no_wrap except [sum]"),
        &[],
    );
}
