//! Holds the methods of proof to one verdict. A fuzz target shares this file.

use tiny_core::__private::asm::Methods;
use tiny_core::asm::Assembler;

use super::generator::Generator;

#[derive(Debug, Default)]
pub struct Tally {
    pub proved: u32,
    pub refuted: u32,
    /// Claims that enumeration decided and a symbolic method did not.
    pub undecided: u32,
}

/// `MAX_STEPS` or the refutation, unless it is undecided.
fn verdict(source: &str, methods: Methods, budget: u32) -> Option<Result<u64, String>> {
    let source = format!("{source}\n.budget {budget}");
    match Assembler::new().proving_by(methods).assemble("generated", &source) {
        Ok(program) => Some(Ok(program.max_steps().unwrap())),
        Err(errors) if errors[0].message.starts_with("undecided") => None,
        Err(errors) if errors[0].message.starts_with("refuted") => Some(Err(errors.to_string())),
        Err(errors) => panic!("{errors}\nby {methods:?}, for\n{source}"),
    }
}

fn agreed(program: &str, claim: &str, tally: &mut Tally) -> Option<Result<u64, String>> {
    let source = format!("{program}.expect {claim}");
    let expected = verdict(&source, Methods::Enumeration, 3_000_000)?;
    for methods in [Methods::Symbolic, Methods::Induction] {
        match verdict(&source, methods, 10_000_000) {
            Some(found) if found.as_ref().ok() == expected.as_ref().ok() => {}
            Some(found) => panic!("{methods:?} gives {found:?}, not {expected:?}, for\n{source}"),
            None => tally.undecided += 1,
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
