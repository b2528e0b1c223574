//! The macros, where they succeed. `tests/ui` has their errors.

use tiny_vm::{Stop, Vm, tiny, tiny_module};

const LIMIT: usize = 10;
const BASE: i8 = 4;

#[test]
fn the_expansion_is_an_array_wherever_one_can_stand() {
    const CONSTANT: [u8; 1] = tiny! { HALT };
    const SLICE: &[u16] = &tiny!(.word u16 DPRINT 869 HALT);
    static STATIC: [u32; 1] = tiny![.word u32 HALT];
    static MACHINE: std::sync::Mutex<Vm<'static>> = std::sync::Mutex::new(Vm::new(&CONSTANT));
    let promoted: &'static [u8] = &tiny! { .cell x  MOV [x] [{ LIMIT }]  HALT };
    assert_eq!(
        (CONSTANT, SLICE, STATIC, promoted),
        ([0xff], &[0x23, 869, 0xff][..], [0xff], &[0x07, 0, 10, 0xff][..])
    );
    assert_eq!(MACHINE.lock().unwrap().run(&mut ()), Ok(Stop::Halted));
    assert_eq!(tiny! { .unchecked }, [0u8; 0]);
}

#[test]
fn rust_values_are_any_constant_integer_expression() {
    const fn program<const N: u64>() -> [u8; 3] {
        tiny! { DPRINT { N + 1 } HALT }
    }
    assert_eq!(program::<41>(), [0x23, 42, 0xff]);
    assert_eq!(tiny! { MOV [{ BASE + 1 }] { LIMIT * 2 } HALT }, [0x08, 5, 20, 0xff]);
    assert_eq!(
        tiny! { .const A = { -BASE } + 10  DPRINT A + A - { size_of::<u16>() } HALT },
        [0x23, 10, 0xff]
    );
    assert_eq!(
        tiny! { .word u32  DPRINT { 1 << 31 } DPRINT { u32::MAX } HALT },
        [0x23, 1 << 31, 0x23, u32::MAX, 0xff]
    );
}

#[test]
fn fragments_from_macro_rules_keep_their_meaning() {
    macro_rules! program {
        ($op:ident, $cell:expr, $sum:expr, $number:literal, $name:expr, $label:expr, $text:expr, $type:ty) => {
            tiny! { $op $cell $sum  DPRINT { $sum * 2 }  DPRINT $number  DPRINT $name  DPRINT { <$type>::BITS }  APRINT $text  JMP $label  end: HALT }
        };
    }
    let code = program!(ADD, [3], 1 + 2, 7u8, LIMIT, end, "a", u16);
    assert_eq!(
        code,
        [0x0b, 3, 3, 0x23, 6, 0x23, 7, 0x23, 10, 0x23, 16, 0x21, b'a', 0x0f, 15, 0xff]
    );

    macro_rules! print_all {
        ($($value:expr),*) => { tiny! { $(DPRINT $value)* HALT } };
    }
    assert_eq!(print_all!(1, (2), -BASE + 7), [0x23, 1, 0x23, 2, 0x23, 3, 0xff]);
}

#[test]
fn a_negative_literal_from_macro_rules_is_a_number() {
    macro_rules! scaler {
        ($low:literal, $gain:expr) => {
            tiny_module! {
                mod scaler {
                    .word i16  .input x $low..=5  .output y
                    .requires all(i in -1..1, x != i)
                    .ensures y >= $low
                    .set y = x * ($gain * $gain / 400) / 100
                    HALT
                    .allow unreachable  .data 1 $low
                }
            }
        };
    }
    scaler!(-5, -200);
    assert_eq!(scaler::Script::new().call(scaler::Inputs { x: -5 }).unwrap().y, -5);
    assert!(scaler::CODE.ends_with(&[1, -5]));
    let refusal = scaler::Script::new().call(scaler::Inputs { x: -1 }).unwrap_err();
    assert!(refusal.to_string().contains("all(i in -1..1, x != i)"), "{refusal}");
}

#[test]
fn a_target_may_be_named_like_a_function() {
    macro_rules! jump_to {
        ($name:expr) => {
            tiny! { .const $name = 4  JEQ max (0) (1)  HALT }
        };
    }
    assert_eq!(jump_to!(max), [0x15, 4, 0, 1, 0xff]);
}

#[test]
fn a_module_takes_names_types_and_comments_from_macro_rules() {
    macro_rules! scaler {
        ($(#[$doc:meta])* $cell:ident: $type:ty, $gain:expr, $offset:expr) => {
            tiny_module! {
                mod scaler {
                    .word i16  .const GAIN = 3
                    $(#[$doc])* .cell $cell
                    .input [$cell]: $type  .output [$cell]
                    MUL [$cell] $gain  ADD [$cell] $offset  HALT
                }
            }
        };
    }
    scaler! {
        /// What was measured.
        level: i8, GAIN, BASE
    }
    let outputs = scaler::Script::new().call(scaler::Inputs { level: -5i8 });
    assert_eq!(outputs, Ok(scaler::Outputs { level: -11i16 }));
}

#[test]
fn rust_comments_of_every_kind_are_skipped() {
    let code = tiny! {
        //! Inner.
        /// Outer.
        r#loop: /** Block. */ NOT [0] // Plain.
        JMP loop
    };
    assert_eq!(code, [0x06, 0, 0x0f, 0]);
}

tiny_module! {
    /// Documented.
    pub(crate) mod counter {
        .const LIMIT = { LIMIT }
        .const TWICE = { super::LIMIT } + LIMIT
        .const WIDE = 1000
        .cell count
        .cell led = { BASE }
        loop: ADD [count] 1
        JLS loop [count] LIMIT
        MOV [led] WIDE - 999
        halt: HALT
        .native
    }
}

#[test]
fn a_module_exports_its_names() {
    assert_eq!((counter::LIMIT, counter::TWICE, counter::WIDE), (10u8, 20u8, 1000i128));
    assert_eq!(
        [counter::cells::COUNT, counter::cells::LED, counter::labels::LOOP, counter::labels::HALT],
        [0, 4, 0, 10]
    );
    let mut vm: counter::Vm = counter::vm();
    assert_eq!((vm.run(&mut ()), vm.code()), (Ok(Stop::Halted), &counter::CODE[..]));
    assert_eq!((&vm.memory()[..5], vm.steps()), (&[10, 0, 0, 0, 1][..], 22));
}

#[test]
fn max_steps_is_exact_and_covers_every_rust_value() {
    tiny_module! { mod known { .input [0] 1..=20  .expect halts  a: SUB [0] 1  JGT a [0] 0  HALT } }
    tiny_module! { mod unknown { .expect halts  MOV [0] { 3 }  a: SUB [0] 1  JGT a [0] 0  HALT } }
    assert_eq!((known::MAX_STEPS, unknown::MAX_STEPS), (41, 514));
    let run = |fuel| {
        let mut vm = known::vm();
        vm.memory_mut()[0] = 20;
        vm.run_for(fuel, &mut ())
    };
    assert_eq!(
        (run(known::MAX_STEPS), run(known::MAX_STEPS - 1)),
        (Ok(Stop::Halted), Ok(Stop::OutOfFuel))
    );
}

#[test]
fn a_modules_memory_holds_what_it_names_and_what_its_proof_reached() {
    tiny_module! { mod named { .word u16  .cell table[1000]  NOT [table]  HALT } }
    tiny_module! { mod reached { .word u16  .expect halts  MOV [0] 700  MMOV [0] [0]  HALT } }
    assert_eq!((named::vm().memory().len(), reached::vm().memory().len()), (1000, 701));
    assert_eq!(reached::vm().run(&mut ()), Ok(Stop::Halted));
}

#[test]
fn native_code_takes_rust_values_as_cells_targets_and_opcodes() {
    tiny_module! {
        mod mixed {
            .native
            0: MOV [{ 1 }] { 3 }
            3: ADD [0] [{ 1 }]
            6: SUB [1] 1
            9: JGT { 3 } [1] 0
            13: .data { 0x22 } 0
            15: AREAD [{ 2 }]
            17: JMP { 200 }
        }
    }
    let (mut native, mut output) = (mixed::vm(), Vec::new());
    let end = native.run(&mut tiny_vm::Io::new(&mut output).input(&mut &b"x"[..]));
    assert_eq!(end.unwrap_err().to_string(), "jump outside the code at offset 17");
    assert_eq!(
        (&output[..], &native.memory()[..3], native.steps()),
        (&b"6"[..], &[6, 0, b'x'][..], 12)
    );
}

#[test]
fn native_code_takes_no_far_offset_for_a_near_one() {
    tiny_module! { mod far { .include "tests/data/files/far-landing.tiny" } }
    let mut output = Vec::new();
    assert_eq!((far::vm().run_for(99, &mut output), &output[..]), (Ok(Stop::Halted), &b"ok"[..]));
}

#[test]
fn native_code_takes_many_calls() {
    macro_rules! times {
        ([] $($code:tt)*) => {
            tiny_module! { mod calls { .native .word u16 $($code)* HALT .sub f
                MOV [1] 5  a: ADD [0] [1]  JLS b [0] 999  SUB [0] 999  b: XOR [2] [0]  NOT [3]
                ADD [3] [2]  SUB [1] 1  JGT a [1] 0  ADD [4] 1
            .end } }
        };
        ([$_:tt $($more:tt)*] $($code:tt)*) => { times! { [$($more)*] $($code)* $($code)* } };
    }
    times! { [2 4 8 16 32 64 128 256 512] CALL f }
    let (mut native, mut plain) = (calls::vm(), Vm::new(&calls::CODE));
    assert_eq!(native.run_for(99_999, &mut ()), plain.run_for(99_999, &mut ()));
    assert_eq!((native.memory(), native.steps()), (plain.memory(), plain.steps()));
    assert_eq!(native.memory()[4], 512);
}

const S: u32 = 24;
const N: u8 = 4;
const BIG: i32 = 1000;

struct Pair {
    a: u8,
}

#[test]
fn plain_numbers_in_rust_values_are_not_cut_to_i32() {
    const BIT: u8 = 31;
    let code = tiny! { .word u32 .unchecked .data { (0xff << S) >> 28 & 0xff } { 1 << BIT } { !0 << S >> 100 & 1 } { !N } };
    assert_eq!(code, [15, 1 << 31, 1, 251]);
}

tiny_module! { mod shadowed { .const N = 9  DPRINT { Pair { a: super::N }.a }  DPRINT { self::N }  HALT } }
tiny_module! { mod large { .const K = { BIG }  .const LOW = { -BIG }  DPRINT K - 900  HALT } }
tiny_module! { mod based { .word u16  .cell x[2] = { BIG }  MOV [x + 1] 1  HALT } }
tiny_module! { mod trailing { .word u16  .cell a  .cell rest[400] = &a + 1  NOT [rest]  HALT } }

#[test]
fn modules_make_room_for_rust_values() {
    assert_eq!(shadowed::CODE, [0x23, 4, 0x23, 4, 0xff]);
    assert_eq!((large::CODE[1], large::K, large::LOW), (100, 1000i128, -1000i128));
    assert_eq!((based::vm().run(&mut ()), based::vm().memory().len()), (Ok(Stop::Halted), 1002));
    assert_eq!(trailing::vm().memory().len(), 401);
}

#[test]
fn a_proof_knows_how_rust_values_are_related() {
    tiny_module! { mod next { .const K = { N } .expect [1] == 1 MOV [0] K MOV [1] K + 1 SUB [1] [0] HALT } }
    tiny_module! { mod alike { .expect [0] == 0 MOV [0] { N } SUB [0] { N } HALT } }
    tiny_module! { mod doubled { .const K = { N } .expect [0] == 0 MOV [0] K + K SUB [0] K SUB [0] K HALT } }
    tiny_module! {
        mod summed {
            .const A = { N }  .const B = { S }  .expect [0] == 9
            MOV [0] A  ADD [0] 30 - B  SUB [0] A - B + 21  HALT
        }
    }
    assert_eq!(
        [next::MAX_STEPS, alike::MAX_STEPS, doubled::MAX_STEPS, summed::MAX_STEPS],
        [4, 3, 4, 4]
    );
}

#[test]
fn names_in_an_included_file_are_composed_as_rusts_are() {
    assert_eq!(tiny_vm::include_tiny!("tests/data/files/accents.tiny"), [0x06, 0, 0xff]);
}
