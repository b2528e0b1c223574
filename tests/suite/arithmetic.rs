//! Each operator equals exact arithmetic wrapped to the word, at every size and on every engine.

use rand_pcg::Pcg32;
use tiny_vm::asm::assemble;
use tiny_vm::rand_core::{Rng, SeedableRng};
use tiny_vm::{BigInt, Engine, FaultKind, HeapMemory, Slot, Stop, Vm, Word, heapless, tiny_module};

use crate::support::{assert_reports, success, tiny};

const MNEMONICS: [&str; 10] = ["AND", "OR", "XOR", "ADD", "SUB", "MUL", "DIV", "MOD", "SHL", "SHR"];

/// The exact result, or one with the same low 64 bits.
fn exact(mnemonic: &str, a: i128, b: i128) -> Result<i128, FaultKind> {
    Ok(match mnemonic {
        "DIV" | "MOD" if b == 0 => return Err(FaultKind::DivisionByZero),
        "SHL" | "SHR" if b < 0 => return Err(FaultKind::NegativeShift),
        "AND" => a & b,
        "OR" => a | b,
        "XOR" => a ^ b,
        "ADD" => a + b,
        "SUB" => a - b,
        "MUL" => a * b,
        "DIV" => a / b,
        "MOD" => a % b,
        "SHL" => a << b.min(64),
        _ => a >> b.min(64),
    })
}

/// The cell `[0]` after a run that starts with these cells.
fn result<W: Word + Copy, E: Engine<W>>(mut vm: Vm<'_, W, [W; 3], E>) -> Result<W, FaultKind> {
    assert_eq!(vm.run_for(30, &mut ()).map_err(|fault| fault.kind())?, Stop::Halted);
    Ok(vm.memory()[0])
}

macro_rules! check_word {
    ($test:ident, $word:ident, $pairs:expr) => {
        #[test]
        fn $test() {
            // `[2]` picks the operator.
            tiny_module! {
                mod all {
                    .native .word $word
                    JEQ and [2] 0  JEQ or [2] 1  JEQ xor [2] 2  JEQ add [2] 3  JEQ sub [2] 4
                    JEQ mul [2] 5  JEQ div [2] 6  JEQ rem [2] 7  JEQ shl [2] 8
                    SHR [0] [1] HALT
                    and: AND [0] [1] HALT  or: OR [0] [1] HALT  xor: XOR [0] [1] HALT
                    add: ADD [0] [1] HALT  sub: SUB [0] [1] HALT  mul: MUL [0] [1] HALT
                    div: DIV [0] [1] HALT  rem: MOD [0] [1] HALT  shl: SHL [0] [1] HALT
                }
            }
            let pairs: Vec<[$word; 2]> = $pairs;
            for (which, mnemonic) in (0..).zip(MNEMONICS) {
                let form = |operand| {
                    let source =
                        format!(".word {} {mnemonic} [0] {operand} HALT", stringify!($word));
                    assemble(&source).unwrap().code::<$word>().unwrap()
                };
                let (by_cell, mut by_literal) = (form("[1]"), form("1"));
                for &[a, b] in &pairs {
                    let expected = exact(mnemonic, a.into(), b.into()).map(|exact| exact as $word);
                    let cells = [a, b, which];
                    by_literal[2] = b;
                    let mut slots = [Slot::EMPTY; 1];
                    for code in [&by_cell, &by_literal] {
                        let vm = || Vm::with_memory(code, cells);
                        let found = [result(vm()), result(vm().predecoded(&mut slots))];
                        assert_eq!(found, [expected; 2], "{mnemonic} of {a} and {b}");
                    }
                    assert_eq!(
                        result(all::vm_with_memory(cells)),
                        expected,
                        "native {mnemonic} of {a} and {b}"
                    );
                }
            }
        }
    };
}

/// Every pair of corners, and some pairs at random.
macro_rules! samples {
    ($word:ident) => {{
        let (smallest, largest) = (i64::from($word::MIN), i64::from($word::MAX));
        let small =
            [-2, -1, 0, 1, 2, 7, 15, 16, 17, 31, 32, 33, 63, 64, 255, 256, 1 << 32, (1 << 32) + 1];
        let corners =
            small.into_iter().chain([smallest, smallest + 1, largest / 2, largest - 1, largest]);
        let corners: Vec<_> = corners.map(|corner| corner as $word).collect();
        let mut rng = Pcg32::seed_from_u64(1);
        let mut random = || (rng.next_u64() >> (rng.next_u32() % 8 * 8)) as $word;
        let mut pairs: Vec<_> = (0..2000).map(|_| [random(), random()]).collect();
        pairs.extend(corners.iter().flat_map(|&a| corners.iter().map(move |&b| [a, b])));
        pairs
    }};
}

check_word!(every_pair_of_bytes, u8, (0..=u16::MAX).map(u16::to_le_bytes).collect());
check_word!(u16_words, u16, samples!(u16));
check_word!(u32_words, u32, samples!(u32));
check_word!(i16_words, i16, samples!(i16));
check_word!(i32_words, i32, samples!(i32));
check_word!(i64_words, i64, samples!(i64));

fn unbounded(source: &str, limit: usize) -> Result<BigInt, FaultKind> {
    let code = assemble(&format!(".word unbounded .unchecked {source}")).unwrap().code().unwrap();
    let mut vm = Vm::with_memory(&code, HeapMemory::with_limit(limit));
    assert_eq!(vm.run_for(200, &mut ()).map_err(|fault| fault.kind())?, Stop::Halted);
    Ok(vm.memory().get(&BigInt::ZERO))
}

#[test]
fn unbounded_words_are_exact() {
    let values = [i64::MIN / 2, -7, -1, 0, 1, 3, 64];
    for (mnemonic, a, b) in MNEMONICS
        .into_iter()
        .flat_map(|mnemonic| values.into_iter().flat_map(move |a| values.map(|b| (mnemonic, a, b))))
    {
        let source = format!("MOV [0] {a} {mnemonic} [0] {b} HALT");
        assert_eq!(
            unbounded(&source, 1000),
            exact(mnemonic, a.into(), b.into()).map(BigInt::from),
            "{source}"
        );
    }
}

#[test]
fn a_result_beyond_the_cap_faults_before_it_is_worked_out() {
    let huge = "1_000_000_000_000_000_000_000_000";
    assert_eq!(unbounded("MOV [0] 3 a: MUL [0] [0] JMP a", 1 << 14), Err(FaultKind::MemoryFull));
    let product = |factor| {
        unbounded(
            &format!("MOV [1] 1 SHL [1] 9_000_000 MOV [0] [1] MUL [0] {factor} HALT"),
            1 << 28,
        )
    };
    assert_eq!(product("[1]"), Err(FaultKind::MemoryFull));
    assert!(product("3") == Ok(BigInt::from(3) << 9_000_000));
    for count in [huge, "1_000_000_000_000"] {
        assert_eq!(
            unbounded(&format!("MOV [0] 1 SHL [0] {count} HALT"), 1 << 28),
            Err(FaultKind::MemoryFull)
        );
        assert_eq!(unbounded(&format!("SHL [0] {count} HALT"), 1000), Ok(BigInt::ZERO));
        assert_eq!(unbounded(&format!("MOV [0] -5 SHR [0] {count} HALT"), 1000), Ok((-1).into()));
    }
    let proof = assemble(".word unbounded .expect halts MOV [0] 3 a: MUL [0] [0] JGT a [0] 0 HALT");
    let error = &proof.unwrap_err()[0];
    assert!(error.message.starts_with("undecided") && error.to_string().contains("over 4 KiB"));
}

#[test]
fn signed_words_compare_print_and_are_stored_with_their_sign() {
    let source = b".word i16 MOV [0] -32768 JGT no [0] -5 DPRINT [0] DPRINT -7 no: HALT";
    assert_eq!(tiny("run -", source), success("-32768-7", ""));
    let (_, hex, _) = tiny("asm -", source);
    assert!(hex.starts_with("0x08 0x00 0x8000 0x1f"), "{hex}");
    assert_eq!(tiny("run - --from hex --word i16", hex.as_bytes()), success("-32768-7", ""));
    assert_eq!(
        tiny("run - --from bin --word i32", &[0x23, 0, 0, 0, 254, 255, 255, 255, 255, 0, 0, 0]),
        success("-2", "")
    );
    let dump = tiny("run - --word i32 --set 70000=-3 --dump", b"HALT");
    assert_eq!(dump, success("", "steps: 1\n[70000] = -3\n"));
}

#[test]
fn a_negative_address_or_target_is_out_of_range() {
    let fault = |source: &str| {
        let code =
            assemble(&format!(".word i32 .unchecked {source}")).unwrap().code::<i32>().unwrap();
        let on_array = Vm::new(&code).run_for(9, &mut |_| {}).unwrap_err();
        let on_map =
            Vm::with_memory(&code, heapless::LinearMap::<_, _, 4>::new()).run_for(9, &mut |_| {});
        assert_eq!(on_map, Err(on_array));
        assert!(
            assemble(&format!(".word i32 .unchecked .allow unset .expect halts {source}")).is_err()
        );
        on_array.kind()
    };
    for source in ["MOV [-1] 1 HALT", "DPRINT [-2] HALT", "MOV [0] -1 MMOV [1] [0] HALT"] {
        assert_eq!(fault(source), FaultKind::AddressOutOfRange);
    }
    assert_eq!(fault("JMP -1"), FaultKind::JumpOutOfRange);
    assert_eq!(fault("APRINT -65 HALT"), FaultKind::NotACharacter);
}

#[test]
fn what_would_always_fault_is_an_error() {
    assert_reports("DIV [0] 0 HALT", &[("0", "divides by zero")]);
    assert_reports(".const N = 1 - 1 MOD [0] N HALT", &[("N", "divides by zero")]);
    assert_reports(".word i16 SHL [0] -1 HALT", &[("-1", "negative count")]);
    assert_reports(".word i16 NOT [-1] HALT", &[("[-1]", "cannot be negative")]);
    assert_reports(".word i32 AND [0] 0xffff_0000 HALT", &[("0xffff_0000", "write -65536")]);
    assert_reports(".word u16 .input [0] -40..=125 HALT", &[("-40", "add `.word i16`")]);
    assert_reports(
        ".input [1] .expect halts DIV [0] [1] HALT",
        &[("DIV [0] [1]", "division by zero")],
    );
}

#[test]
fn constants_and_ranges_take_every_operator() {
    let value = |expression: &str| {
        let source = format!(
            ".word i32 .allow unused .table t = 1, 2, 3 .cell b[5] .const K = {expression} HALT"
        );
        assemble(&source).unwrap().constant::<i32>("K").unwrap()
    };
    assert_eq!(value("1 << 4 | 3 & 6 ^ 1"), 1 << 4 | 3 & 6 ^ 1);
    assert_eq!(value("-(2 + 5) * 3 / 2 % 7 >> 1"), -2);
    assert_eq!(value("min(abs(-9), max(len(t), len(b))) + !0"), 4);
    assert_eq!(value("(&b + 2) * 3"), 6);
    let range = ".const ONE = 1 << 4 .word i16 .input [0] -2 * ONE..ONE / 2 .expect [0] >= -32 && [0] <= 7 HALT";
    assert_reports(range, &[]);
    assert_reports(".const K = 1 / (2 - 2) DPRINT K HALT", &[("1 / (2 - 2)", "divides by zero")]);
    assert_reports(".const K = [0] DPRINT K HALT", &[("[0]", "what a cell holds")]);
}

#[test]
fn a_label_stays_an_offset_through_any_operator() {
    let source = ".const T = max(e, 0) .jumps index JMP T e: DPRINT 1 DPRINT 2 DPRINT 3 HALT";
    assert_eq!(crate::support::output(source), "123");
}

#[test]
fn signed_state_starts_at_zero_unless_a_range_or_a_value_is_written() {
    tiny_vm::tiny_module! {
        mod signed {
            .word i32  .allow negative_start  .cell a  .cell b  .cell c  .cell d
            .state [a]  .state [b]: i16  .state [c] -5..=5  .state [d]: i8 = -3  HALT
        }
    }
    assert_eq!(signed::Script::new().state(), signed::State { a: 0, b: 0, c: -5, d: -3 });
}

#[test]
fn a_type_out_of_place_gets_advice_and_a_local_cell_leaves_a_claim_alone() {
    assert_reports(".cell a .input [a] u8 HALT", &[("u8", "`.input [n]: u8`")]);
    let source = ".allow unused .cell k .const j = 1 .expect [k] == 0 & & j == 1 .sub f .cell j NOT [j] .end HALT";
    assert!(tiny_vm::asm::assemble(source).is_ok());
}
