//! A native `call` on programs whose flow graph misleads. `tests/engines` has generated ones.

use tiny_vm::tiny_module;

use crate::support::assert_reports;

/// Each program has an output `o`, which both forms of `call` must give.
macro_rules! both_give {
    ($($name:ident: $expected:literal { $($program:tt)* })*) => {$(
        #[test]
        fn $name() {
            tiny_module! { mod plain { $($program)* } }
            tiny_module! { mod native { .native $($program)* } }
            assert_eq!(plain::Script::new().call(Default::default()).unwrap().o, $expected);
            assert_eq!(native::Script::new().call(Default::default()).unwrap().o, $expected);
        }
    )*};
}

both_give! {
    a_return_goes_where_its_cell_says: 2 {
        .cell tries  .cell o  .cell next  .output [o] 2..=2
        top:  CALL step  ADD [o] 1  CALL step
              MOV [next] 3  MOV [next] done  JMP [next]
        done: HALT
        .sub step  ADD [tries] 1  JEQ top [tries] 2  .end
    }
    a_subroutine_may_be_left_by_a_jump_and_entered_again: 1 {
        .cell tries  .cell o  .cell next  .output [o] 1..=1
        top:   CALL step  JGT fin [tries] 1
        again: CALL step  MOV [tries] 1  JMP again
        fin:   MOV [o] 1  MOV [next] 3  MOV [next] done  JMP [next]
        done:  HALT
        .sub step  ADD [tries] 1  JEQ top [tries] 2  .end
    }
    bits_are_those_of_the_word_where_nothing_wraps: 3 {
        .word i16  .cell o  .cell a  .cell n  .output [o] 3..=3  .expect no_wrap
        MOV [a] -7  NOT [a]  MOV [o] -300  MOV [n] 40  SHR [o] [n]  MUL [o] [a]  DIV [o] -2  HALT
    }
    a_flip_of_a_byte_stays_a_byte_where_nothing_wraps: 15 {
        .cell o  .output [o] 15..=15  .expect no_wrap  MOV [o] 1  NOT [o]  SHR [o] 4  HALT
    }
    a_call_may_be_written_as_data: 2 {
        .cell o  .cell r  .output [o] 2..=2
             MOV [r] a  JMP f
        a:   JGT bad [o] 1  .data 0x08, &r, b, 0x0f, f
        b:   HALT
        bad: MOV [o] 99  HALT
        f:   ADD [o] 1  JMP [r]
    }
    a_rust_value_may_index_past_a_buffer: 1 {
        .word u32  .allow out_of_bounds, unset  .cell o  .cell t  .cell buf[4]  .output [o] 1..=1
        MOV [t] [buf + { 10 }]  MOV [o] 1  HALT
    }
    a_rust_value_may_be_an_address_in_data: 1 {
        .word u32  .cell o  .output [o] 1..=1
        .data 0x08, { 9 }, 5  MOV [o] 1  HALT
    }
}

#[test]
fn a_call_written_as_data_is_followed() {
    let source = ".cell r  MOV [r] a  JMP f  a: .data 0x08, &r, b, 0x0f, f  b: HALT  f: JMP [r]";
    assert_reports(source, &[]);
}

#[test]
fn a_buffer_of_state_changes_only_if_the_call_succeeds() {
    tiny_module! { mod quiet { .native .cell i .cell log[3] .input [i] 0..=2 .state log[..] .output log[..] STORE log [i] 7 HALT } }
    tiny_module! { mod reads { .native .cell i .cell log[3] .input [i] 0..=2 .state log[..] STORE log [i] 7 AREAD [i] HALT } }

    let mut script = quiet::Script::new();
    assert_eq!(script.call(quiet::Inputs { i: 1 }).unwrap().log, [0, 7, 0]);
    assert!(script.call(quiet::Inputs { i: 3 }).is_err());
    assert_eq!(script.state().log, [0, 7, 0]);

    let mut script = reads::Script::new();
    assert_eq!(
        (script.call(reads::Inputs { i: 1 }), script.state().log),
        (Err(reads::Error::NoInput), [0; 3])
    );
}
