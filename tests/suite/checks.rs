//! Flow checks and warnings.

use proptest::collection::vec;
use proptest::prelude::*;
use tiny_vm::asm::{Severity, assemble};
use tiny_vm::{Instruction, Vm};

use crate::support::{assert_reports, bytes, diagnostics, for_all};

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
        2 => Just("HALT".to_string()),
    ];
    vec(line, 1..7).prop_map(|lines| lines.join("\n"))
}

#[test]
fn code_called_unreachable_never_runs() {
    let warned = std::cell::Cell::new(0);
    for_all(1500, tangles(), |source| {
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
