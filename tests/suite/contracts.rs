//! Contracts, and the `Script` that they make. `tests/engines` has generated ones.

use tiny_core::__private::asm::Methods;
use tiny_vm::asm::Assembler;
use tiny_vm::{CallError, FaultKind, Io, tiny_module};

use crate::support::assert_reports;

macro_rules! in_both_forms {
    ($plain:ident $native:ident { $($program:tt)* }) => {
        tiny_module! { mod $plain { $($program)* } }
        tiny_module! { mod $native { .native $($program)* } }
    };
}

in_both_forms!(counter native_counter {
    .cell step  .cell count  .cell was  .cell history[3]
    .input [step] 1..=9
    .state [count] 10..=100 = 20
    .state history[..] 0..=9
    .output [count]  .output [was] 10..=100  .output history[..]
          ADD [was] [count]
          MOV [history + 2] [history + 1]  MOV [history + 1] [history]  MOV [history] [step]
          ADD [count] [step]
          JLS done [count] 101
          MOV [count] 10
    done: HALT
});

macro_rules! counter_tests {
    ($($module:ident)*) => {$({
        use $module::{Inputs, Outputs, Script, State};
        let mut script = const { Script::new() };
        assert_eq!(script.call(Inputs { step: 4 }), Ok(Outputs { count: 24, was: 20, history: [4, 0, 0] }));
        assert_eq!(script.call(Inputs::default()), Ok(Outputs { count: 25, was: 24, history: [1, 4, 0] }));

        let before = script.clone();
        let error = script.call(Inputs { step: 10 }).unwrap_err();
        assert_eq!(error.to_string(), "the input `step` is outside 1..=9");
        assert!(matches!(error, CallError::Input(cause) if (cause.name(), cause.range()) == ("step", 1..=9)));
        let refused = script.restore(State { count: 50, history: [0, 0, 10] }).unwrap_err();
        assert_eq!((refused.name(), &script), ("history", &before));

        script.restore(State { count: 99, ..State::default() }).unwrap();
        assert_eq!(script.call_with(Inputs { step: 2 }, &mut ()).map(|out| out.count), Ok(10));
        assert_eq!(script.state(), State { count: 10, history: [2, 0, 0] });
        assert_eq!((size_of::<Script>(), $module::CELL_COUNT, $module::MAX_STEPS), (4, 6, 8));
    })*};
}

#[test]
fn a_script_carries_its_state_and_guards_its_ranges() {
    counter_tests!(counter native_counter);
}

/// Evaluated by rustc, so the call is a plain function.
const _: () = {
    let mut script = native_counter::Script::new();
    assert!(matches!(script.call(native_counter::Inputs { step: 9 }), Ok(out) if out.count == 29));
    assert!(script.call(native_counter::Inputs { step: 0 }).is_err());
};

in_both_forms!(talker native_talker {
    .word u16 .cell type  .cell self  .cell Loop
    .input [type]  .state [self]  .output [Loop] 0..=255
    ADD [self] [type]  DPRINT [self]  AREAD [Loop]  HALT
});

macro_rules! talker_tests {
    ($($module:ident)*) => {$({
        let (mut script, inputs, mut output) = ($module::Script::new(), $module::Inputs { r#type: 300 }, Vec::new());
        assert_eq!(script.call(inputs), Err(CallError::Fault(FaultKind::OutputFailed)));
        assert_eq!(script.call_with(inputs, &mut output), Err(CallError::NoInput));
        let outputs = script.call_with(inputs, &mut Io::new(&mut output).input(&mut || Some(7)));
        assert_eq!((outputs.unwrap().Loop, script.state().self_, &output[..]), (7, 300, &b"300300"[..]));
    })*};
}

#[test]
fn a_host_that_fails_leaves_the_state_as_it_was() {
    talker_tests!(talker native_talker);
    fn is_loggable<T: defmt::Format>() {}
    is_loggable::<(talker::Inputs, talker::State, talker::Outputs, tiny_vm::ParseWordSizeError)>();
    fn is_error<E: std::error::Error + defmt::Format + Copy + Send + Sync + 'static>() {}
    is_error::<talker::Error>();
    is_error::<tiny_vm::RangeError<talker::Script>>();
}

// The `MMOV` changes where the subroutine returns to, which only the proof can know.
in_both_forms!(detour native_detour {
    .allow unreachable
    .cell way  .cell to  .cell from  .cell place  .cell result
    .input [way] 0..=1  .output [result]
           CALL f
           MOV [result] 1
           HALT
    other: MOV [result] 2
           MOV [to] 40
           MMOV [to] [from]
           HALT
    .sub f  JZ done [way]  MOV [to] 5  MOV [place] other  MOV [from] &place  MMOV [to] [from]  done: .end
});

#[test]
fn a_native_call_goes_wherever_the_proof_did() {
    for way in 0..=1 {
        assert_eq!(detour::Script::new().call(detour::Inputs { way }).unwrap().result, way + 1);
        assert_eq!(
            native_detour::Script::new().call(native_detour::Inputs { way }).unwrap().result,
            way + 1
        );
    }
    assert_eq!(detour::CELL_COUNT, 41);
}

#[test]
fn both_methods_hold_state_and_outputs_to_their_ranges() {
    let leaky = ".cell up .cell duty .input [up] 0..=1 .state [duty] 0..=100 JZ end [up] ADD [duty] 25 end: HALT";
    for methods in [Methods::Enumeration, Methods::Symbolic] {
        let verdict = |source: &str| {
            let assembled = Assembler::new().proving_by(methods).assemble("test", source);
            assembled.map(|program| program.max_steps()).map_err(|errors| errors[0].message.clone())
        };
        let exact = leaky.replace("0..=100", "100..=100");
        let expected =
            "refuted: a call takes the state [duty] from 100 to 125, out of its range 100..=100";
        assert_eq!(verdict(&exact), Err(expected.into()));
        assert!(verdict(leaky).is_err());
        assert_eq!(verdict(&leaky.replace("ADD", "MOV")), Ok(Some(3)));
        assert!(
            verdict(".cell n .output [n] 1..=9 HALT").unwrap_err().contains("halts with [n] = 0")
        );
        assert!(
            verdict(".cell n .output [n] a: NOT [n] JMP a").unwrap_err().contains("never halts")
        );
    }
}

#[test]
fn a_contract_that_is_unclear_is_an_error() {
    let cases = [
        (".output [7]", "[7]", "needs a name"),
        (".input [b + 1] .output [n]", "[b + 1]", "needs a name"),
        (".state [b]", "[b]", "takes the buffer `b` whole"),
        (".input [n] .state [n]", "[n]", "an input already"),
        (".output [n] .output [n] 0..=1", "[n]", "an output already"),
        (".state [n] 1..=5 = 6", "6", "starts at 6, outside its range 1..=5"),
        (".cell low = &b + 1 .state b[..] .output [low]", "[low]", "`low` shares a cell with `b`"),
    ];
    for (contract, marked, words) in cases {
        assert_reports(
            &format!(".allow unused .cell n .cell b[2] {contract} HALT"),
            &[(marked, words)],
        );
    }
    let many: String = (0..256).map(|n| format!(".cell c{n} .output [c{n}] ")).collect();
    assert_reports(&format!("{many} HALT"), &[("[c255]", "limit of 255 names")]);
}
