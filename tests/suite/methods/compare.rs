//! Holds the methods of proof to one verdict. A fuzz target shares this file.

use tiny_core::__private::asm::Methods;
use tiny_core::__private::command::Details;
use tiny_core::asm::{Assembler, Diagnostic};

use super::buffers::{Decoder, RunningTotal};
use super::formulas::{Formula, RESULT};
use super::generator::Generator;

#[derive(Debug, Default)]
pub struct Tally {
    pub proved: u32,
    pub refuted: u32,
    /// Claims that enumeration decided and a symbolic method did not.
    pub undecided: u32,
    /// Proofs in which a symbolic method found only a bound on the steps.
    pub bounded: u32,
    /// Claims about wide inputs that one of them breaks.
    pub needles: u32,
}

/// The methods that an ordinary proof uses only where it must. They take turns.
const FORCED: [Methods; 4] =
    [Methods::Induction, Methods::PathsApart, Methods::Sweeps, Methods::Totals];

/// What a proof says of the longest run.
#[derive(Debug)]
enum Steps {
    Exactly(u64),
    AtMost(u64),
}

/// The worst case or the refutation, unless it is undecided.
fn verdict_of(source: &str, methods: Methods, budget: u32) -> Option<Result<Steps, String>> {
    let source = format!("{source}\n.budget {budget}");
    let says = |errors: &[Diagnostic], verdict| {
        errors.iter().any(|error| error.message.starts_with(verdict))
    };
    match Assembler::new().proving_by(methods).assemble("generated", &source) {
        Ok(program) => {
            let (steps, is_bound) = (
                program.max_steps().unwrap(),
                Details::of(&program).linked.proof.as_ref().unwrap().certainty
                    == tiny_vm::__private::asm::Certainty::Bound,
            );
            Some(Ok(if is_bound { Steps::AtMost(steps) } else { Steps::Exactly(steps) }))
        }
        Err(errors) if says(&errors, "undecided") => None,
        Err(errors) if says(&errors, "this could pass 512 bits") => None,
        Err(errors) if says(&errors, "refuted") => Some(Err(errors.to_string())),
        Err(errors) => panic!("{errors}\nby {methods:?}, for\n{source}"),
    }
}

fn agreed(program: &str, claim: &str, tally: &mut Tally) -> Option<Result<u64, String>> {
    let source = format!("{program}.expect {claim}");
    let expected = verdict_of(&source, Methods::Enumeration, 3_000_000)?.map(|steps| match steps {
        Steps::Exactly(steps) => steps,
        Steps::AtMost(_) => panic!("enumeration gives only a bound, for\n{source}"),
    });
    let turn = (tally.proved + tally.refuted) as usize;
    for methods in [Methods::Symbolic, FORCED[turn % FORCED.len()]] {
        match (verdict_of(&source, methods, 10_000_000), &expected) {
            (Some(Ok(Steps::Exactly(found))), Ok(most)) if found == *most => {}
            (Some(Ok(Steps::AtMost(bound))), Ok(most)) if bound >= *most => tally.bounded += 1,
            (Some(Err(_)), Err(_)) => {}
            (Some(found), _) => {
                panic!("{methods:?} gives {found:?}, not {expected:?}, for\n{source}")
            }
            (None, _) => tally.undecided += 1,
        }
    }
    *if expected.is_ok() { &mut tally.proved } else { &mut tally.refuted } += 1;
    Some(expected)
}

/// Makes a program and some claims, among them the tightest bounds that hold and ones just past.
pub fn compare(choose: &mut dyn FnMut(u32) -> u32, tally: &mut Tally) -> Option<()> {
    let mut generator = Generator::new(choose);
    let program = generator.program();
    // Only a program that the word size can address is of use.
    Assembler::new().assemble("generated", &program).ok()?;
    let steps = agreed(&program, "halts", tally)?.ok()?;
    assert!(agreed(&program, &format!("steps < {steps}"), tally)?.is_err());
    agreed(&program, "no_wrap except [1], row[..]", tally);
    agreed(&program, &generator.claim(2), tally);
    for (depth, relation) in [(0, "<="), (2, ">=")] {
        let quantity = generator.quantity(depth);
        let mut bound = if depth == 0 { "-1" } else { "1 << 400" }.to_string();
        // Each refutation shows a value past the bound, which is the next to try.
        for _ in 0..4 {
            let Err(refutation) =
                agreed(&program, &format!("{quantity} {relation} {bound}"), tally)?
            else {
                break;
            };
            let shown = refutation
                .split_once("the left side is ")
                .and_then(|(_, rest)| rest.split(' ').next());
            bound = shown.filter(|number| number.is_ascii())?.into();
        }
    }
    Some(())
}

/// Makes the code of a formula, and claims that formula: rearranged, and with a slip.
pub fn compare_formulas(choose: &mut dyn FnMut(u32) -> u32, tally: &mut Tally) -> Option<()> {
    let mut generator = Generator::new(choose);
    let depth = 1 + generator.below(3);
    let formula = Formula::new(&mut generator, depth);
    let (smallest, largest) = (generator.smallest, generator.largest);
    let code = format!(
        ".word {} .unchecked .allow unused, unset\n{}HALT\n",
        generator.word,
        formula.code(RESULT, &mut 0)
    );
    let with_inputs = |ranges: [(i64, i64); RESULT]| {
        let inputs = (0..)
            .zip(ranges)
            .map(|(cell, (low, high))| format!(".input [{cell}] {low}..={high}\n"));
        inputs.collect::<String>() + &code
    };
    let ranges = [0; RESULT].map(|_| {
        let span = i64::from(generator.below(12));
        let low = generator
            .number()
            .saturating_sub(generator.below(3).into())
            .clamp(smallest, largest - span);
        (low, low + span)
    });

    let program = with_inputs(ranges);
    Assembler::new().assemble("generated", &program).ok()?;
    agreed(&program, "halts", tally)?.ok()?;
    let no_wrap = if agreed(&program, "no_wrap", tally)?.is_ok() { ".expect no_wrap" } else { "" };
    let same = formula.rearranged(&mut generator);
    let verdict = agreed(&program, &format!("[{RESULT}] == {same} {no_wrap}"), tally);
    assert!(
        no_wrap.is_empty() || verdict.is_none_or(|verdict| verdict.is_ok()),
        "{same} for\n{program}"
    );
    let modulus = i128::from(largest) - i128::from(smallest) + 1;
    agreed(&program, &format!("([{RESULT}] - {same}) % {modulus} == 0"), tally);
    let slipped = formula.with_slip(&mut generator).rearranged(&mut generator);
    let relation = generator.pick(&["==", "==", "<=", ">="]);
    agreed(&program, &format!("[{RESULT}] {relation} {slipped} {no_wrap}"), tally);

    // Samples refute most false claims before any rule is asked. These are false for only one of
    // very many inputs, so only the rules can go wrong.
    let point = ranges.map(|(low, high)| low + i64::from(generator.below((high - low + 1) as u32)));
    let wide = point.map(|value| {
        let mut reach = || 1i64 << generator.below(if largest == i64::MAX { 63 } else { 33 });
        (value.saturating_sub(reach()).max(smallest), value.saturating_add(reach()).min(largest))
    });
    let elsewhere: String =
        (0..).zip(point).map(|(cell, value)| format!("[{cell}] != {value} || ")).collect();
    let narrow = with_inputs(point.map(|value| (value, value)));
    for relation in ["==", "!=", "<", ">"] {
        let claim = format!(".expect {elsewhere} [{RESULT}] {relation} {same}");
        if verdict_of(&format!("{narrow}{claim}"), Methods::Enumeration, 100_000)?.is_err() {
            let source = with_inputs(wide) + &claim;
            let found = verdict_of(&source, Methods::Symbolic, 3_000_000);
            assert!(
                found.is_none_or(|verdict| verdict.is_err()),
                "a false claim is proved:\n{source}"
            );
            tally.needles += 1;
        }
    }
    Some(())
}

/// Holds one method to enumeration.
fn agreed_by(method: Methods, source: &str, tally: &mut Tally) -> Option<bool> {
    let expected = verdict_of(source, Methods::Enumeration, 10_000_000)?;
    match (verdict_of(source, method, 20_000_000), &expected) {
        (Some(Ok(Steps::Exactly(found))), Ok(Steps::Exactly(most))) if found == *most => {}
        (Some(Ok(Steps::AtMost(bound))), Ok(Steps::Exactly(most))) if bound >= *most => {
            tally.bounded += 1
        }
        (Some(Err(_)), Err(_)) => {}
        (Some(found), _) => panic!("{method:?} gives {found:?}, not {expected:?}, for\n{source}"),
        (None, _) => tally.undecided += 1,
    }
    *if expected.is_ok() { &mut tally.proved } else { &mut tally.refuted } += 1;
    Some(expected.is_ok())
}

/// Makes a running total and a decoder with nested loops, each with a slip or none.
pub fn compare_buffers(choose: &mut dyn FnMut(u32) -> u32, tally: &mut Tally) -> Option<()> {
    let mut generator = Generator::new(choose);
    let total = RunningTotal::new(&mut generator);
    for claim in [".expect halts".into(), total.claim(&mut generator)] {
        // No sample finds a slip at one point of wide ranges, so only the rules can go wrong.
        let (narrow, wide) = total.sources(&claim, &mut generator);
        agreed_by(Methods::Totals, &total.source(&claim), tally);
        if verdict_of(&narrow, Methods::Enumeration, 100_000)?.is_err() {
            let found = verdict_of(&wide, Methods::Totals, 3_000_000);
            assert!(
                found.is_none_or(|verdict| verdict.is_err()),
                "a false claim is proved:\n{wide}"
            );
            tally.needles += 1;
        }
    }

    let decoder = Decoder::new(&mut generator);
    if agreed_by(Methods::PathsApart, &decoder.0, tally)? {
        for _ in 0..3 {
            let claim = Decoder::claim(&mut generator);
            agreed_by(Methods::PathsApart, &format!("{} {claim}", decoder.0), tally);
        }
    }
    Some(())
}
