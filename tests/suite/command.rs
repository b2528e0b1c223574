//! The `tiny` command, as a shell would run it.

use std::io::Read;

use crate::support::{assert_fails, command, directory, read, success, tiny, tiny_in};

const ADD: &[u8] = b"MOV [0] 5\nMOV [1] 7\nADD [0] [1]\nDPRINT [0]\nHALT";
const BY_INDEX: &[u8] = b"Mov [0] 3\nDprint [0]\nSub [0] 1\nJz 5 [0]\nJmp 1\nHalt\n";

const FAN: &[u8] = b".cell heat .cell speed .cell spare .allow unused
.input [heat] 1..=125
.state [speed] 0..=100 = 20
.output [speed]
DPRINT [speed] MOV [speed] [heat] AND [speed] 63 HALT";

#[test]
fn an_image_needs_no_flags() {
    let files = directory(&[("fan.tiny", FAN)]);
    assert_eq!(tiny_in(&files, "asm fan.tiny --word u16 -o fan.tvm", b""), success("", ""));
    let image = std::fs::read(files.path().join("fan.tvm")).unwrap();
    assert_eq!(tiny_in(&files, "run fan.tvm --fuel 9 --set heat=3", b""), success("20", ""));
    assert!(
        tiny_in(&files, "check fan.tvm", b"")
            .2
            .contains(".output [speed]\nworst case: 4 steps\nroom: ")
    );
    assert_fails(tiny_in(&files, "run fan.tvm --fuel 9 --word u8", b""), 1, "its words are `u16`");
    assert_fails(tiny("run - --fuel 9", &image), 1, "pass `--from image`");
    assert_fails(tiny("check - --from image", &image[..40]), 1, "cut off");
    assert_fails(tiny("asm - --format image", b".word unbounded HALT"), 1, "no binary form");

    let (_, listing, _) = tiny_in(&files, "disasm fan.tvm", b"");
    assert_eq!(tiny_in(&files, "asm - --format image -o again", listing.as_bytes()).0, 0);
    let again = std::fs::read(files.path().join("again")).unwrap();
    assert_eq!(again[16..again.len() - 4], image[16..image.len() - 4]);

    assert_eq!(tiny_in(&files, "asm fan.tiny --no-check -o fan.tvm", b"").0, 0);
    assert_fails(tiny_in(&files, "check fan.tvm", b""), 1, "without its proof");
}

#[test]
fn the_command_knows_contracts() {
    assert_eq!(tiny("run - --fuel 9 --set heat=125", FAN), success("20", ""));
    for (settings, output, words) in [
        ("--set heat=126", "20", "`[heat]` is 126, outside its proved range 1..=125"),
        ("--set heat=1 --set speed=101", "101", "`[speed]` is 101, outside"),
        ("--set heat=1 --set spare=1", "20", "`[spare]` is not an input"),
        ("--set speed=0", "0", "`[heat]` is 0, outside"),
    ] {
        let (status, printed, warning) = tiny(&format!("run - --fuel 9 {settings}"), FAN);
        assert!(status == 0 && printed == output && warning.contains(words), "{warning}");
        assert_eq!(warning.matches("warning").count(), 1);
    }
    let contract = "contract:\n    .input [heat] 1..=125\n    .state [speed] 0..=100 = 20\n    .output [speed]\n";
    assert!(tiny("check -", FAN).2.contains(&format!("{contract}worst case: 4 steps\nroom: ")));
}

#[test]
fn run_keeps_its_reports_off_standard_output() {
    assert_eq!(tiny("run - --dump", ADD), success("12", "steps: 5\n[0] = 12\n[1] = 7\n"));
    let trace = "    0: NOT [3]                  [3] = 255\n    2: APRINT 33\n    4: HALT\n";
    assert_eq!(tiny("run - --trace", b"NOT [3] APRINT 33 HALT"), success("!", trace));
    assert_eq!(
        tiny("run - --dump --word u32", b"NOT [70000] NOT [1] HALT").2,
        "steps: 3\n[1] = 4294967295\n[70000] = 4294967295\n"
    );
    assert_eq!(
        tiny("run - --dump --word unbounded --set -2=-7", b"NOT [1] HALT").2,
        "steps: 2\n[-2] = -7\n[1] = -1\n"
    );
}

#[test]
fn the_exit_status_says_how_it_ended() {
    let files = directory(&[("echo.tiny", b"a: AREAD [0] APRINT [0] JMP a")]);
    assert_eq!(tiny_in(&files, "run echo.tiny", b"hi"), success("hi", ""));
    assert_fails(tiny("run nowhere.tiny", b""), 1, "cannot read `nowhere.tiny`");
    assert_fails(tiny("run - --from hex", b""), 1, "holds no code");
    assert_fails(tiny("run", b""), 2, "Usage");
    assert_fails(tiny("run - --word u64", ADD), 2, "the word sizes are");
    assert_fails(tiny("run -", b"NOT [0]\nJMP [0]\n.unchecked"), 3, "<stdin>:2:1");
    assert_fails(tiny("run - --fuel 3", ADD), 4, "out of fuel");
    assert_eq!(tiny("run - --fuel 5", ADD).0, 0);
    assert_fails(
        tiny("run - --word u32 --memory-limit 0", b"NOT [70000] HALT"),
        3,
        "--memory-limit",
    );
}

#[test]
fn cells_can_be_set_and_randomness_repeated() {
    let source = b".cell n .cell pair[2] DPRINT [n] DPRINT [pair + 1] DPRINT [9] HALT";
    assert_eq!(
        tiny("run - --set n=0x10 --set pair+1='a' --set [9]=3", source),
        success("16973", "")
    );
    assert_fails(tiny("run - --set n=256", source), 2, "does not fit");
    assert_fails(tiny("run - --set m=1", source), 2, "no cell `m`");
    assert_fails(tiny("run - --set n", source), 2, "CELL=VALUE");
    let lamp = b".enum Lamp = Red, Green .state lamp: Lamp DPRINT [lamp] HALT";
    for value in ["Green", "Lamp::Green", "1"] {
        assert_eq!(tiny(&format!("run - --set lamp={value}"), lamp), success("1", ""));
    }
    assert_fails(tiny("run - --set lamp=Blue", lamp), 2, "the variants are Red, Green");

    let draw = |flags| {
        tiny(&format!("run - {flags}"), b"a: RANDOM [0] DPRINT [0] ADD [1] 1 JLS a [1] 60 HALT").1
    };
    assert_eq!(draw("--seed 1"), draw("--seed 1"));
    assert_ne!(draw("--seed 1"), draw("--seed 2"));
    assert_eq!(draw("--random-max 1").replace('0', "1"), "1".repeat(60));
}

#[test]
fn diagnostics_look_like_rustcs() {
    let expected = "\
error: `869` does not fit a `u8` word, which holds 0 to 255
 --> <stdin>:2:10
  |
2 | \x20 DPRINT 869
  |          ^^^
  |
  = help: add `.word u16`, or pass `--word u16`

";
    assert_eq!(tiny("run -", b"; wide\n  DPRINT 869\nHALT"), (1, String::new(), expected.into()));
    assert_eq!(tiny("run - --word u16", b"DPRINT 869 HALT"), success("869", ""));
    let (status, output, warning) = tiny("run -", b"1:dprint 7\n2   :   HALT");
    assert!(
        (status, &*output) == (0, "7")
            && warning.starts_with("warning: this is at offset 0, not 1"),
        "{warning}"
    );
    assert_fails(
        tiny("check -", format!("{} MOVE [0] 1", "NOT [0] ".repeat(99)).as_bytes()),
        1,
        "<stdin>:1:794",
    );
}

#[test]
fn jumps_by_index() {
    assert_fails(tiny("run -", BY_INDEX), 1, "`--jumps index`");
    assert_eq!(tiny("run - --jumps index", BY_INDEX), success("321", ""));
    assert!(tiny("asm - --no-check", BY_INDEX).1.ends_with("0x12 0x05 0x00 0x0f 0x01 0xff\n"));
}

#[test]
fn every_format_reads_back() {
    let files = directory(&[("add.tiny", ADD)]);
    assert_eq!(
        tiny_in(&files, "asm add.tiny", b"").1,
        read("tests/data/conformance/published/add.hex")
    );
    for word in ["u8", "u16", "u32"] {
        for (file, format) in [("out.hex", ""), ("out.bin", ""), ("out.tiny", " --format listing")]
        {
            assert_eq!(
                tiny_in(&files, &format!("asm add.tiny --word {word} -o {file}{format}"), b""),
                success("", "")
            );
            assert_eq!(
                tiny_in(&files, &format!("run {file} --word {word}"), b""),
                success("12", "")
            );
            let listing = tiny_in(&files, &format!("disasm {file} --word {word}"), b"").1;
            assert_eq!(tiny("run -", listing.as_bytes()), success("12", ""));
        }
    }
    assert_eq!(
        std::fs::read(files.path().join("out.bin")).unwrap()[..12],
        [8, 0, 0, 0, 0, 0, 0, 0, 5, 0, 0, 0]
    );
    let signed = tiny("asm - --word unbounded", b"DPRINT -17 HALT").1;
    assert_eq!(tiny("run - --from hex --word unbounded", signed.as_bytes()), success("-17", ""));
    assert_fails(tiny("asm - --word unbounded --format bin", b"HALT"), 1, "no binary form");
}

#[test]
fn bytecode_in_a_source_file_is_pointed_out() {
    let files = directory(&[("code.tiny", &[0x23, 7, 0xff])]);
    assert_fails(tiny_in(&files, "run code.tiny", b""), 1, "looks like bytecode");
    assert_fails(tiny_in(&files, "run code.tiny", b""), 1, "`--from bin`");
    assert_eq!(tiny_in(&files, "run code.tiny --from bin", b""), success("7", ""));
}

#[test]
fn a_failed_asm_leaves_the_old_file() {
    let files = directory(&[("bad.tiny", b"MOVE"), ("good.tiny", ADD), ("out.hex", b"old")]);
    assert_fails(tiny_in(&files, "asm bad.tiny -o out.hex", b""), 1, "unknown instruction");
    assert_fails(tiny_in(&files, "asm good.tiny -o nowhere/out.hex", b""), 1, "cannot write");
    assert_fails(
        tiny_in(&files, "asm good.tiny -o ./good.tiny", b""),
        2,
        "would replace the input",
    );
    assert_eq!(std::fs::read(files.path().join("out.hex")).unwrap(), b"old");
    assert_eq!(std::fs::read_dir(&files).unwrap().count(), 3);
}

#[test]
fn check_gives_verdicts() {
    assert_eq!(
        tiny("check -", b".expect steps <= 9\nHALT"),
        success("", "<stdin>:1:1: proved `.expect steps <= 9`\nworst case: 1 step\n")
    );
    assert_fails(tiny("check -", b".expect [0] == 1 HALT"), 1, "refuted");
    assert_fails(
        tiny("check - --from hex", b"0f 01 ff"),
        1,
        "middle of an instruction at offset 0",
    );
    assert_eq!(tiny("check -", b".sub library RET .end"), success("", ""));
    assert_fails(tiny("run -", b".sub library RET .end"), 1, "`.include`");
}

#[test]
fn output_appears_while_a_program_runs_or_waits() {
    for rest in ["a: NOT [0] JMP a", "AREAD [0] HALT"] {
        let files = directory(&[("slow.tiny", format!("APRINT \"ready\" {rest}").as_bytes())]);
        let (mut child, mut output) = (command(&files, "run slow.tiny").spawn().unwrap(), [0; 5]);
        child.stdout.as_mut().unwrap().read_exact(&mut output).unwrap();
        child.kill().unwrap();
        child.wait().unwrap();
        assert_eq!(&output, b"ready");
    }
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let files = directory(&[("yes.tiny", b"a: APRINT 'y' JMP a")]);
    let mut child = command(&files, "run yes.tiny").spawn().unwrap();
    drop(child.stdout.take());
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), &ended.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn turing() {
    let increment = read("examples/programs/increment.tm");
    for layout in ["compact", "classic", "mmov-free"] {
        assert_eq!(
            tiny(&format!("turing - --layout {layout} --tape 1~0~1~1"), increment.as_bytes()),
            success("1 1 0 0\n", "")
        );
        let source =
            tiny(&format!("turing - --layout {layout} --emit source --word u16"), b"a 0 b 1 R").1;
        assert_eq!(
            tiny("asm -", source.as_bytes()),
            tiny(&format!("turing - --layout {layout} --emit hex --word u16"), b"a 0 b 1 R")
        );
    }
    assert_fails(
        tiny("turing - --layout classic --tape 1", increment.as_bytes()),
        3,
        "ran out of tape",
    );
    assert_fails(
        tiny("turing - --tape 1", b".symbols 0 1\na 0 b 1 R"),
        3,
        "no transition for state `a` on symbol `1`",
    );
    assert_fails(tiny("turing - --fuel 9", b"1RB1LB_1LA1RZ"), 4, "out of fuel");
    assert_fails(tiny("turing -", b"a 0 b 1 X"), 1, "<stdin>:1:9");
}

#[test]
fn turing_widens_the_word_until_the_tape_is_long_enough() {
    let (machine, tape) =
        (read("tests/data/conformance/published/double-list.tm"), ["1"; 100].join("~"));
    assert_eq!(
        tiny(&format!("turing - --tape {tape}"), machine.as_bytes()).1.matches('1').count(),
        200
    );
    let walker = b"a 0 a 1 R";
    assert_fails(tiny("turing - --word u8", walker), 3, "wider `--word`");
    assert_fails(tiny("turing - --fuel 5000", walker), 4, "out of fuel");
}

#[test]
fn a_seed_gives_the_draws_that_it_always_has() {
    let source = b"a: RANDOM [0] DPRINT [0] APRINT 32 ADD [1] 1 JLS a [1] 8 HALT";
    assert_eq!(
        tiny("run - --fuel 99 --seed 1", source),
        success("36 138 73 172 236 29 230 87 ", "")
    );
    assert_eq!(
        tiny("run - --fuel 99 --seed 7 --random-max 25", source),
        success("17 21 16 0 23 11 24 19 ", "")
    );
}

#[test]
fn a_machine_with_several_ends_says_which_it_reached() {
    let machine = b"a 0 accept 1 R\na 1 reject 1 R";
    assert_eq!(tiny("turing - --fuel 99", machine), success("1\n", "state: accept\n"));
    assert!(
        tiny("turing - --fuel 99 --tape 1 --dump", machine)
            .2
            .ends_with("\nmachine steps: 1\nstate: reject\n")
    );
}

#[test]
fn the_output_never_replaces_a_file_that_was_read() {
    let files = directory(&[("m.tiny", b".include \"inc.tiny\" HALT"), ("inc.tiny", b"NOT [0]")]);
    assert_fails(tiny_in(&files, "asm m.tiny -o inc.tiny", b""), 2, "would replace the input");
    if cfg!(unix) {
        let input = std::fs::File::open(files.path().join("inc.tiny")).unwrap();
        let status = command(&files, "asm - --no-check -o inc.tiny").stdin(input).status().unwrap();
        assert_eq!(status.code(), Some(2));
    }
    assert_eq!(std::fs::read(files.path().join("inc.tiny")).unwrap(), b"NOT [0]");
}

#[test]
fn the_worst_case_of_an_image_is_proved_or_called_a_claim() {
    let countdown = ".cell n .input [n] 1..=3 l: SUB [n] 1 JZ e [n] JMP l e: HALT";
    let (bare, whole) = (format!("{countdown} .expect halts"), format!("{countdown} .output [n]"));
    let files = directory(&[("bare.tiny", bare.as_bytes()), ("whole.tiny", whole.as_bytes())]);
    for name in ["bare", "whole"] {
        assert_eq!(tiny_in(&files, &format!("asm {name}.tiny -o {name}.tvm"), b"").0, 0);
    }
    let said = |arguments| tiny_in(&files, arguments, b"").2;
    assert!(said("check whole.tvm").contains("worst case: 9 steps\nroom: "));
    for unproved in ["check bare.tvm", "check whole.tvm --no-check"] {
        let said = said(unproved);
        assert!(said.contains("claims at most 9 steps") && !said.contains("worst case"), "{said}");
    }
    assert_eq!(said("run bare.tvm --set 0=2"), "");
}

#[test]
fn a_listing_assembles_even_if_its_contract_is_false() {
    let files = directory(&[("false.tiny", b".cell o .output [o] 0..=1 MOV [o] 7 HALT")]);
    assert_eq!(tiny_in(&files, "asm false.tiny --no-check -o false.tvm", b"").0, 0);
    let (_, listing, _) = tiny_in(&files, "disasm false.tvm", b"");
    assert!(listing.contains("; .output [o] 0..=1"), "{listing}");
    assert_eq!(tiny("asm -", listing.as_bytes()), success("0x08 0x00 0x07 0xff\n", ""));
}

#[test]
fn mermaid_takes_text_as_text_and_its_limits_are_named() {
    let source = b"APRINT \"turn direction LR\" APRINT \"$$x^2$$\" HALT";
    let (_, graph, _) = tiny("graph - --format mermaid", source);
    assert!(graph.contains("direction#32;LR") && !graph.contains("#36;#36;"), "{graph}");
    let wide: String = (0..300).map(|way| format!("JEQ end [0] {way} ")).collect();
    let source = format!(".word u16 {wide} end: HALT");
    assert!(tiny("graph - --format mermaid", source.as_bytes()).2.contains("`maxEdges`"));
}

#[test]
fn a_run_of_a_script_says_how_to_see_its_outputs() {
    let source = b".cell n .output [n] MOV [n] 7 HALT";
    let (status, output, errors) = tiny("run - --fuel 9", source);
    assert!(
        status == 0 && output.is_empty() && errors.contains("add `--dump --names`"),
        "{errors}"
    );
    assert_eq!(tiny("run - --fuel 9 --dump --names", source), success("", "steps: 2\n[n] = 7\n"));
}
