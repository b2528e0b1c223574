//! Whatever image is loaded, a call that returns `Ok` has kept every clause.

use std::cell::Cell;

use proptest::collection::vec;
use proptest::prelude::*;
use tiny_vm::asm::Assembler;
use tiny_vm::{CallError, LoadError, tiny_module};

use crate::images::forged;
use crate::support::{for_all, read};

tiny_module! { mod queue { .include "tests/data/images/clauses.tiny" HALT } }
tiny_module! { mod native { .native .include "tests/data/images/clauses.tiny" HALT } }

const CURVE: [i64; 4] = [-3, 0, 2, 9];

fn meets_requires(inputs: queue::Inputs) -> bool {
    inputs.step != 0 || inputs.is_forced
}

fn meets_invariant(state: queue::State) -> bool {
    state.ring.iter().map(|&item| i64::from(item)).sum::<i64>() >= i64::from(state.floor)
}

fn meets_ensures(
    inputs: queue::Inputs,
    before: queue::State,
    after: queue::State,
    outputs: queue::Outputs,
) -> bool {
    let element = usize::try_from(outputs.place).ok().and_then(|place| CURVE.get(place));
    (0..3).all(|i| after.ring[i] == before.ring[i] || inputs.is_forced)
        && element.is_some_and(|&element| element <= i64::from(inputs.step) + 5)
        && outputs.level <= inputs.level + 1
}

/// Instructions that store into any cell of the contract, its inputs too.
fn code() -> impl Strategy<Value = String> {
    let cell =
        prop::sample::select(&["step", "is_forced", "level", "ring", "ring + 2", "floor", "place"]);
    let value = prop_oneof![
        (-2..5i32).prop_map(|number| number.to_string()),
        cell.clone().prop_map(|cell| format!("[{cell}]"))
    ];
    let instruction = (prop::sample::select(&["MOV", "MOV", "ADD", "SUB", "XOR"]), cell, value)
        .prop_map(|(mnemonic, cell, value)| format!("{mnemonic} [{cell}] {value}\n"));
    vec(instruction, 0..5).prop_map(|lines| lines.concat() + "HALT")
}

#[test]
fn no_script_breaks_a_clause() {
    let contract = read("tests/data/images/clauses.tiny");
    let counts = [(); 4].map(|()| Cell::new(0));
    let inputs = (-4..=4i16, any::<bool>(), -9..=9i16)
        .prop_map(|(step, is_forced, level)| queue::Inputs { step, is_forced, level });
    let damage = prop::option::of((40..70usize, any::<u8>()));
    for_all(3000, (code(), damage, vec(inputs, 8)), |(code, damage, ticks)| {
        let program = Assembler::new().unchecked().assemble("liar", format!("{contract} {code}"));
        let mut image = forged(program.unwrap().image().unwrap(), 16, &[50]);
        if let Some((at, byte)) = damage {
            image = forged(image, at, &[byte]);
        }
        let mut device = queue::Updatable::<32, 16>::new();
        assert!(device.load(&image, 50).is_ok() || damage.is_some());
        for inputs in ticks {
            let before = device.state();
            let result = device.call(inputs);
            let after = device.state();
            assert!(result.is_ok() || after == before);
            let kind = match result {
                Ok(outputs) => {
                    assert!(meets_requires(inputs) && meets_invariant(after));
                    assert!(meets_ensures(inputs, before, after, outputs), "{code}");
                    0
                }
                Err(CallError::Input(_)) if !meets_requires(inputs) => 1,
                Err(CallError::Input(error)) => panic!("{error}"),
                Err(CallError::State(error)) if error.clause().is_some() => 2,
                Err(CallError::Output(error)) if error.clause().is_some() => 3,
                Err(_) => continue,
            };
            counts[kind].set(counts[kind].get() + 1);
        }
    });
    assert!(counts.iter().all(|count| count.get() > 300), "{counts:?}");
}

#[test]
fn an_error_names_the_clause() {
    let inputs = native::Inputs { step: 0, is_forced: false, level: 0 };
    let error = native::Script::new().call(inputs).unwrap_err();
    assert_eq!(
        error.to_string(),
        "of the inputs, `.requires step != 0 || is_forced` does not hold"
    );

    let mut script = queue::Script::new();
    let error = script.restore(queue::State { ring: [1, 1, 0], floor: 3 }).unwrap_err();
    assert_eq!(error.clause(), Some(".invariant sum(ring) >= floor"));
    assert!(error.range().is_empty() && script.state() == queue::State::default());
    assert_eq!(script.restore(queue::State { ring: [9; 3], floor: 0 }).unwrap_err().clause(), None);
    assert_eq!(script.restore(queue::State { ring: [1; 3], floor: 3 }), Ok(()));
}

#[test]
fn firmware_with_clauses_takes_no_image_without_them() {
    let contract = read("tests/data/images/clauses.tiny");
    let without = |directive: &str| {
        let lines = contract.lines().filter(|line| !line.starts_with(directive));
        let source = lines.chain(["HALT"]).collect::<Vec<_>>().join("\n");
        Assembler::new().assemble("other", source).unwrap().image().unwrap()
    };
    let mut device = queue::Updatable::<32, 16>::new();
    for directive in [".name", ".requires", ".invariant", ".ensures"] {
        assert_eq!(device.load(&without(directive), 50), Err(LoadError::OtherContract));
    }
    assert_eq!(device.load(&without(";"), 50), Ok(()));
}

/// Holds the check of a `.requires` on `a` and `b` to Rust on `i128`, where `None` is false.
macro_rules! assert_exact {
    ($({ $($clause:tt)* } $expected:expr;)*) => {$({
        tiny_module! { mod script { .word i32 .input a .input b .state s .requires $($clause)* HALT } }
        let expected: fn(i128, i128) -> Option<bool> = $expected;
        let values = [i32::MIN, -65_537, -129, -2, -1, 0, 1, 2, 3, 7, 31, 32, 255, 256, 65_536, i32::MAX];
        for (a, b) in values.into_iter().flat_map(|a| values.map(|b| (a, b))) {
            let is_met = script::Script::new().call(script::Inputs { a, b }).is_ok();
            assert_eq!(is_met, expected(a.into(), b.into()) == Some(true), "{a}, {b}: {}", stringify!($($clause)*));
        }
    })*};
}

#[test]
fn a_check_is_exact_at_the_ends_of_the_word() {
    assert_exact! {
        { a + b > a - b } |a, b| Some(a + b > a - b);
        { a * b * a >= b * b } |a, b| Some(a * b * a >= b * b);
        { a / b > 0 } |a, b| Some(a.checked_div(b)? > 0);
        { !(a % b != 0) } |a, b| Some(a.checked_rem(b)? == 0);
        { b != 0 => a / b < 1 } |a, b| Some(b == 0 || a / b < 1);
        { a >> b == a >> 40 } |a, b| (b >= 0).then(|| a >> b.min(99) == a >> 40);
        { (a & 255) >> (b & 15) == 0 } |a, b| Some((a & 255) >> (b & 15) == 0);
        { a << min(b, 90) > b } |a, b| (b >= 0).then(|| a << b.min(90) > b);
        { abs(a) + abs(a - b) > 1 << 31 } |a, b| Some(a.abs() + (a - b).abs() > 1 << 31);
        { (a ^ b) < (!a | b & 255) } |a, b| Some((a ^ b) < (!a | b & 255));
        { wrap(a * b) == clamp(a, -9, 9) } |a, b| Some(i128::from((a * b) as i32) == a.clamp(-9, 9));
        { (a < b) == (b < 0) } |a, b| Some((a < b) == (b < 0));
        { sum(i in -2..=3, a * i) > b } |a, b| Some(3 * a > b);
        { any(i in 0..4, all(j in i..3, a + j < b)) && a > 0 } |a, _| Some(a > 0);
        { all(i in 0..3, a / (b - i) >= 0) } |a, b| (0..3).try_fold(true, |all, i| Some(all && a.checked_div(b - i)? >= 0));
        { t[a] < b .table t = 255, -1, 7 } |a, b| Some(*[255, -1, 7].get(usize::try_from(a).ok()?)? < b);
    }
}
