//! Flow checks and warnings.

use proptest::collection::vec;
use proptest::prelude::*;
use tiny_vm::asm::{Assembler, Severity, assemble};
use tiny_vm::{Instruction, Vm};

use crate::support::{assert_reports, bytes, diagnostics, for_all, read};

#[test]
fn stray_control_is_an_error() {
    assert_reports("MOV [0] 1 JMP 1", &[("1", "inside the instruction `MOV [0] 1` at offset 0")]);
    assert_reports("JZ 99 [0] HALT", &[("99", "outside the code")]);
    assert_reports("JMP end end:", &[("end", "add `HALT` at the end")]);
    assert_reports("MOV [0] 1", &[("MOV [0] 1", "runs off its end")]);
    assert_reports("MOV [0] 9 a: SUB [0] 1 JGT a [0] 0", &[("JGT a [0] 0", "runs off its end")]);
    assert_reports("CALL f .sub f RET .end", &[("CALL f", "runs off its end")]);
    let long = ".word u32 MOV [0] 999_999 a: SUB [0] 1 JGT a [0] 0 CALL f .sub f .end";
    assert_reports(long, &[("CALL f", "error: the program runs off its end")]);
    assert_reports("NOT [0] .data 0x99", &[("0x99", "run as code: unknown opcode")]);
    assert_reports(".data 0x06 DPRINT 1 HALT", &[("0x06", "ends inside")]);
    assert_reports("", &[("", "no instructions")]);
    assert_reports(
        "Mov [0] 3 Dprint [0] Sub [0] 1 Jz 5 [0] Jmp 1 Halt",
        &[("1", "add `.jumps index`")],
    );
    assert_reports(".unchecked MOV [0] 1 JMP 1", &[]);
}

#[test]
fn indirect_jumps_are_followed() {
    assert_reports("MOV [9] 1 JMP [9]", &[("9", "jumps to 1, inside")]);
    assert_reports(
        "MOV [8] end ADD [8] 9 MOV [9] [8] JMP [9] end: HALT",
        &[("9", "outside the code")],
    );
    assert_reports(
        "MOV [9] back JMP f DPRINT 1 back: HALT f: JMP [9]",
        &[("DPRINT 1", "unreachable")],
    );
    assert_reports(
        "CALL f CALL g HALT NOT [0] .sub f CALL g .end .sub g .end",
        &[("NOT [0]", "unreachable")],
    );
}

/// Each level calls the next so many times, and `end` follows the outermost calls.
fn nested_calls(levels: usize, calls: usize, end: &str) -> String {
    let calls = |level: usize| format!("CALL f{level} ").repeat(calls);
    let middle: String =
        (1..levels).map(|level| format!(".sub f{} {} .end\n", level - 1, calls(level))).collect();
    format!(".word u32 {}\n{end}\n{middle}.sub f{} ADD [0] 1 .end", calls(0), levels - 1)
}

#[test]
fn mistakes_are_found_behind_any_number_of_calls() {
    assert_reports(
        &read("tests/data/files/nested-calls.tiny"),
        &[("DPRINT 1", "runs off its end")],
    );
    for (levels, calls) in [(10, 10), (1, 10_000), (2_000, 2)] {
        let source = |end| nested_calls(levels, calls, end);
        assert_reports(&source("JMP 1"), &[("1", "error: this jumps to 1, inside")]);
        assert_reports(&source("DPRINT 1"), &[("DPRINT 1", "error: the program runs off")]);
        assert_reports(&source("HALT NOT [0]"), &[("NOT [0]", "unreachable")]);
        assert_reports(&source("MOV [9] end JMP [9] end: HALT"), &[]);
    }
    let math = read("examples/programs/math.tiny");
    let calls = "CALL multiply CALL divide CALL shift_left CALL shift_right ".repeat(25);
    assert_reports(&format!(".word u16 {calls} JMP 1\n{math}"), &[("1", "inside")]);
}

#[test]
fn subroutines_that_are_written_out_are_summarised_too() {
    let listing = |end| {
        let source = nested_calls(10, 10, end);
        let code = Assembler::new().unchecked().assemble("a", source).unwrap().code::<u32>();
        let text = tiny_vm::disassemble(&code.unwrap()).to_string();
        text.replace(".unchecked", "")
    };
    assert_reports(&listing("HALT"), &[]);
    assert_reports(&listing("JMP 1"), &[("1", "inside")]);
}

#[test]
fn subroutines_need_not_keep_to_the_pattern() {
    // One jumps out to the main program, two share a link, and one returns from its callee.
    let bails =
        "top: CALL f CALL g HALT fail: JZ top [1] JMP 1 .sub f JZ fail [0] .end .sub g CALL f .end";
    assert_reports(bails, &[("1", "inside")]);
    let shared = "MOV [9] a JMP f a: MOV [9] b JMP g b: JMP 1 f: NOT [0] g: JMP [9]";
    assert_reports(shared, &[("1", "inside")]);
    let far = "MOV [9] a JMP f a: JMP 1 f: MOV [8] b JMP g b: HALT g: JZ [9] [0] JMP [8]";
    assert_reports(far, &[("1", "inside")]);
    // Reached without a call, a return may lead anywhere.
    assert_reports("JZ f [0] MOV [9] a JMP f a: HALT DPRINT 1 HALT f: JMP [9]", &[]);
    // What a cell holds passes through a call, and only to its own caller.
    let kept = "MOV [9] a CALL f JMP [9] a: MOV [9] 1 CALL f HALT .sub f NOT [0] .end";
    assert_reports(kept, &[]);
    assert_reports("CALL f JMP [9] .sub f MOV [9] 1 .end", &[("9", "jumps to 1")]);
}

#[test]
fn a_check_that_gives_up_says_so() {
    let source = ".word u16 MOV [1] 0 a: ADD [1] 2 JLS a [1] [0]
        MOV [2] end XOR [2] [1] XOR [2] [1] JMP [2] end: HALT";
    assert_reports(source, &[("JMP [2]", "gave up")]);
    assert_reports(&format!("{source} .allow unfollowed"), &[]);
    // A counter with a known end is no trouble.
    assert_reports(&source.replace("[0]", "20"), &[]);
}

#[test]
fn data_cannot_run_on_into_a_subroutine() {
    assert_reports("CALL f .data 0x23 .sub f APRINT 70 .end", &[("0x23", "next subroutine")]);
    let source = "CALL f CALL g HALT .sub f .data 0x08 .end .sub g .end";
    assert_reports(source, &[("0x08", "next subroutine")]);
}

#[test]
fn nothing_is_assumed_of_what_cannot_be_worked_out() {
    assert_reports("JMP [0] DPRINT 1 HALT", &[]);
    assert_reports("MOV [9] 1 AREAD [9] JMP [9] HALT", &[]);
    assert_reports("MOV [9] 1 MMOV [0] [1] JMP [9] HALT", &[]);
    // The host may have set the cell.
    assert_reports("JZ end [0] DPRINT 1 end: HALT", &[]);
}

#[test]
fn correct_programs_are_not_refused_for_paths_that_no_run_takes() {
    assert_reports("JMP a end: HALT a: JZ end 0", &[]);
    assert_reports("JZ 99 1 JLS 99 [0] 0 JGT 99 [0] 255 JLS 99 [0] [0] HALT", &[]);
    assert_reports(
        "a: AREAD [0] JZ a [0] JGT a [0] 0",
        &[("JGT a [0] 0", "warning: the program runs off")],
    );
    assert_reports("JMP a end: HALT a: JZ end [0] JGT end [0] 0", &[]);
    assert_reports("MOV [9] 1 MOV [0] 1 JZ [9] [0] HALT", &[]);
    assert_reports("MOV [0] 1 JZ 99 [0] JMP [1] HALT", &[("99", "warning: this jumps to 99")]);
    assert_reports("MOV [0] 1 JZ 1 [0] HALT", &[("1", "warning: this jumps to 1")]);
}

#[test]
fn each_warning_can_be_allowed() {
    let cases = [
        (
            "HALT APRINT \"abc\" HALT",
            "APRINT \"abc\"",
            "this and the next 1 instruction are",
            "unreachable",
        ),
        (".cell spare HALT", "spare", "the cell `spare` is never used", "unused"),
        ("HALT .sub spare .end", "spare", "subroutine", "unused"),
        ("0: NOT [0] 3: NOT [0] 5: HALT", "3:", "offset 2, not 3", "offset_prefix"),
        ("a: JZ b [0] b: JMP a", "JMP a", "no exit and no effect", "empty_loop"),
        ("MOV [0] 1 JZ 99 [0] HALT", "99", "no run takes this jump", "possible_fault"),
    ];
    for (source, marked, words, lint) in cases {
        assert_reports(source, &[(marked, words)]);
        assert_eq!(diagnostics(source)[0].severity, Severity::Warning);
        assert_reports(&format!("{source} .allow {lint}"), &[]);
    }
    assert_reports("_start: XOR [0] 1 JMP 0", &[]);
    assert_reports("wait: JZ wait [0] HALT .data 1 2 3", &[]);
}

/// Small programs of every flow, on the cells 0 and 1.
fn tangles() -> impl Strategy<Value = String> {
    let line = prop_oneof![
        2 => (0..2u8, 0..16u8).prop_map(|(cell, value)| format!("MOV [{cell}] {value}")),
        1 => (0..2u8).prop_map(|cell| format!("AND [{cell}] 3")),
        1 => (0..16u8, 0..2u8).prop_map(|(target, cell)| format!("JZ {target} [{cell}]")),
        1 => (0..2u8).prop_map(|cell| format!("JZ [{cell}] [0]")),
        1 => (0..6u8).prop_map(|target| format!("JMP {}", 3 * target)),
        1 => (0..2u8).prop_map(|cell| format!("JMP [{cell}]")),
        1 => (0..2u8, 0..16u8, 0..16u8).prop_map(|(link, back, entry)| format!("MOV [{link}] {back}\nJMP {entry}")),
        2 => Just("HALT".to_string()),
    ];
    vec(line, 1..7).prop_map(|lines| lines.join("\n"))
}

#[test]
fn code_called_unreachable_never_runs() {
    let warned = std::cell::Cell::new(0);
    for_all(6000, tangles(), |source| {
        let (Ok(program), code) = (assemble(&source), bytes(&source)) else { return };
        let starts = std::iter::successors(Some(0), |&at| {
            Some(at + Instruction::decode(&code, at).ok()?.size())
        });
        let starts: Vec<_> = starts.collect();
        for warning in
            program.warnings().iter().filter(|warning| warning.message.contains("unreachable"))
        {
            warned.set(warned.get() + 1);
            let dead = starts[warning.location.as_ref().unwrap().line - 1];
            for cells in (0..16).flat_map(|first| (0..16).map(move |second| [first, second])) {
                let _ = Vm::with_memory(&code, cells)
                    .run_observed(20, &mut (), |step| assert_ne!(step.offset, dead, "{source}"));
            }
        }
    });
    assert!(warned.get() > 100);
}
