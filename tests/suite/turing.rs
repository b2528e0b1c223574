//! Turing machines, against the published vectors and a direct simulation.

use std::cell::Cell;
use std::collections::BTreeMap;

use proptest::collection::vec;
use proptest::sample::select;
use tiny_vm::asm::assemble;
use tiny_vm::turing::{Compiled, Layout, Machine, Options, RunError};
use tiny_vm::{Vm, WordSize, include_tiny};

use crate::conformance::published;
use crate::support::{for_all, read};

const LAYOUTS: [Layout; 3] = [Layout::Compact, Layout::Classic, Layout::MmovFree];

fn compile(source: &str, tape: &str, options: Options) -> Compiled {
    Machine::parse("test.tm", source).unwrap().compile(tape, &options).unwrap()
}

fn double(ones: usize, layout: Layout) -> Compiled {
    let size = if layout == Layout::MmovFree { WordSize::Unbounded } else { WordSize::U16 };
    compile(
        &read("tests/data/conformance/published/double-list.tm"),
        &"1 ".repeat(ones),
        Options::new().layout(layout).word_size(size),
    )
}

fn run(compiled: &Compiled) -> (String, u64) {
    compiled.run(None, |_| {}).map(|finished| (finished.tape.concat(), finished.steps)).unwrap()
}

#[test]
fn the_classic_layout_matches_the_article() {
    let twos = compile(
        &read("tests/data/conformance/published/ones-to-twos.tm"),
        "1 1 1",
        Options::new().layout(Layout::Classic),
    );
    assert_eq!(
        (twos.program().code::<u8>().unwrap(), run(&twos)),
        (published("ones-to-twos"), ("222".into(), 52))
    );

    let three = double(3, Layout::Classic);
    assert_eq!(
        (three.program().code::<u16>().unwrap(), run(&three)),
        (published("double-list"), ("1".repeat(6), 1295))
    );

    let hundred = double(100, Layout::Classic);
    let code = hundred.program().code::<u16>().unwrap();
    assert_eq!(
        (code.len(), &code[807..], run(&hundred)),
        (810, &[0x0f, 0x135, 0xff][..], ("1".repeat(200), 905_723))
    );
}

#[test]
fn the_other_layouts_take_few_steps() {
    let (tape, steps) = run(&double(100, Layout::Compact));
    assert!(tape == "1".repeat(200) && steps <= 905_723 / 5, "{steps}");
    let free = double(10, Layout::MmovFree);
    let (tape, steps) = run(&free);
    assert!(
        tape == "1".repeat(20) && steps < 100_000 && !free.source().contains("MMOV"),
        "{steps}"
    );
}

#[test]
fn busy_beavers() {
    for (machine, ones) in
        [("1RB1LB_1LA1RZ", 4), ("1RB1LB_1LA0LC_1RZ1LD_1RD0RA", 13), ("1RB1LB_1LA---", 4)]
    {
        for layout in [Layout::Compact, Layout::MmovFree] {
            assert_eq!(
                run(&compile(machine, "", Options::new().layout(layout))).0.matches('1').count(),
                ones
            );
        }
    }
}

#[test]
fn the_stored_sources_are_what_the_compiler_emits() {
    for (machine, size) in
        [("examples/programs/beaver", WordSize::U8), ("benches/programs/beaver", WordSize::U16)]
    {
        let compiled = compile(&read(&format!("{machine}.tm")), "", Options::new().word_size(size));
        assert_eq!(compiled.source(), read(&format!("{machine}.tiny")));
    }
    let compiled = compile(&read("examples/programs/beaver.tm"), "", Options::new());
    let mut vm = Vm::new(&include_tiny!("examples/programs/beaver.tiny"));
    assert_eq!(compiled.read_tape(vm.memory_mut()), Err(RunError::NotFinished));
    vm.run(&mut ()).unwrap();
    assert_eq!(compiled.read_tape(vm.memory_mut()).unwrap().concat(), "10111111111111");
}

#[test]
fn limits_are_reported_and_never_a_result() {
    let end = |source, options: Options| {
        compile(source, "", options).run(Some(500_000), |_| {}).map(drop)
    };
    for layout in LAYOUTS {
        let options = || Options::new().layout(layout);
        let missing = RunError::MissingTransition { state: "a".into(), symbol: "1".into() };
        assert_eq!(end(".halt z\n.states a b z\na 0 b 1 R\nb 0 a 0 L", options()), Err(missing));
        assert_eq!(end("a 0 a 1 R", options().word_size(WordSize::U8)), Err(RunError::OutOfTape));
        assert_eq!(
            end("a 0 b 0 R\nb 0 a 0 L", options().word_size(WordSize::U16)),
            Err(RunError::OutOfFuel)
        );
        assert_eq!(
            end("a 0 a 1 R", options().word_size(WordSize::Unbounded).memory_limit(600)),
            Err(RunError::MemoryFull)
        );
    }
    assert_eq!(end("a 0 a 1 L", Options::new().layout(Layout::Classic)), Err(RunError::OffLeftEnd));
}

#[test]
fn errors_have_a_line_and_a_column() {
    let cases = [
        (".states go end\ngo 0 edn 0 R", "", "test.tm:2:6", "did you mean `end`?"),
        (".symbols 0 1\ngo 0 end 2 R", "", "test.tm:2:10", "undeclared symbol `2`"),
        (".start og\ngo 0 end 0 R", "", "test.tm:1:8", "undeclared state `og`"),
        ("go 0 end 0 R\n\ngo 0 go 1 L", "", "test.tm:3:1", "a second transition for `go` on `0`"),
        ("go 0 end 0 N", "", "test.tm:1:12", "`N` is not a direction"),
        ("go 0 end R", "", "test.tm:1:1", "5 fields"),
        (".halt go\ngo 0 go 0 R", "", "test.tm:2:1", "never be taken"),
        (".sates a\na 0 b 0 R", "", "test.tm:1:1", "did you mean `.states`?"),
        ("1RB1XB_1LA1RZ", "", "test.tm:1:5", "`X` is not a direction"),
        ("1RB1LB_2LA1RZ", "", "test.tm:1:8", "digits 0 to 1"),
        ("1RB1LB_1LA", "", "test.tm:1:8", "need 6"),
        ("1RB1LB_1LA1RZ", "1 0 x", "<tape>:1:5", "unknown symbol `x`"),
        ("1RB1LB_1LA1RZ", "101", "<tape>:1:1", "put spaces"),
    ];
    let options = Options::new().layout(Layout::Classic).word_size(WordSize::U8);
    let too_large = read("tests/data/conformance/published/double-list.tm");
    for (source, tape, place, words) in
        cases.into_iter().chain([(&*too_large, "1", "test.tm:14:1", "use `u16` words")])
    {
        let errors = Machine::parse("test.tm", source)
            .and_then(|machine| machine.compile(tape, &options))
            .map(drop)
            .unwrap_err();
        assert!(errors.len() == 1 && errors.to_string().contains(words), "{errors}");
        assert_eq!(errors[0].location.as_ref().unwrap().to_string(), place);
    }
}

const STATES: usize = 3;
const SYMBOLS: usize = 3;

/// By state and symbol: the next state, where `STATES` halts, what is written, and the move.
type Rules = Vec<Option<(usize, usize, i64)>>;

/// The result, unless it takes too long, and whether the head read a square left of its start.
fn simulate(rules: &Rules, start: &[usize]) -> Option<(Result<String, RunError>, bool)> {
    let mut tape: BTreeMap<i64, usize> = (0..).zip(start.iter().copied()).collect();
    let (mut state, mut head, mut went_left) = (0, 0, false);
    for _ in 0..40 {
        went_left |= head < 0;
        let symbol = tape.entry(head).or_default();
        let Some((next, write, shift)) = rules[state * SYMBOLS + *symbol] else {
            return Some((
                Err(RunError::MissingTransition {
                    state: format!("q-{state}"),
                    symbol: symbol.to_string(),
                }),
                went_left,
            ));
        };
        (*symbol, state, head) = (write, next, head + shift);
        if state == STATES {
            return Some((
                Ok(tape
                    .values()
                    .map(usize::to_string)
                    .collect::<String>()
                    .trim_matches('0')
                    .into()),
                went_left,
            ));
        }
    }
    None
}

#[test]
fn every_layout_agrees_with_a_direct_simulation() {
    let rules = vec(
        proptest::option::weighted(0.93, (0..=STATES, 0..SYMBOLS, select(&[-1, 1, 1][..]))),
        STATES * SYMBOLS,
    );
    let sizes = select(&[WordSize::U8, WordSize::U16, WordSize::U32, WordSize::Unbounded][..]);
    let agreed = [const { Cell::new(0) }; 3];
    for_all(400, (rules, vec(0..SYMBOLS, 0..5), sizes), |(rules, start, size)| {
        let Some((expected, went_left)) = simulate(&rules, &start) else { return };
        let lines = rules.iter().enumerate().filter_map(|(pair, rule)| {
            let (next, write, shift) = (*rule)?;
            Some(format!(
                "q-{} {} q-{next} {write} {}\n",
                pair / SYMBOLS,
                pair % SYMBOLS,
                if shift < 0 { 'L' } else { 'R' }
            ))
        });
        let source = format!(
            ".states q-0 q-1 q-2 q-3\n.symbols 0 1 2\n.halt q-3\n{}",
            lines.collect::<String>()
        );
        let (machine, tape) = (
            Machine::parse("test.tm", &source).unwrap(),
            start.iter().map(|symbol| format!("{symbol} ")).collect::<String>(),
        );

        for (layout, agreed) in LAYOUTS.into_iter().zip(&agreed) {
            let compiled = match machine
                .compile(&tape, &Options::new().layout(layout).word_size(size).tape_cells(100))
            {
                Err(errors) if size == WordSize::U8 && errors[0].message.contains("too large") => {
                    continue;
                }
                compiled => compiled.unwrap(),
            };
            assert_eq!(assemble(compiled.source()).unwrap().warnings(), []);
            match compiled.run(None, |_| {}).map(|finished| finished.tape.concat()) {
                found if layout == Layout::Classic && went_left => {
                    assert_eq!(found, Err(RunError::OffLeftEnd), "{source}")
                }
                Err(RunError::OutOfTape)
                    if layout == Layout::MmovFree && size != WordSize::Unbounded => {}
                found => {
                    assert_eq!(found, expected, "{layout} on {tape}:\n{source}");
                    agreed.set(agreed.get() + 1);
                }
            }
        }
    });
    assert!(agreed.iter().all(|count| count.get() > 100), "{agreed:?}");
}

#[test]
fn the_default_machine_is_refused() {
    let errors = Machine::default().compile("", &Options::default()).unwrap_err();
    assert_eq!(errors[0].message, "this machine has no states");
}
