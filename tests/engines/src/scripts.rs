//! Every form of `call` must do what a fresh machine does that is driven by hand, on every tick.

use std::vec::Vec;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;
use tiny_vm::{Stop, Vm, Word};

use crate::Moody;

include!(concat!(env!("OUT_DIR"), "/scripts.rs"));

const TICKS: u64 = 100;

/// The cells 0 to 4 after a call that succeeded, the state after any, and what was printed.
type Tick<W> = (Option<[W; 5]>, [W; 2], Vec<u8>);
type Caller<'a, W> = &'a mut dyn FnMut([W; 2], &mut Moody) -> (Option<[W; 5]>, [W; 2]);

/// How many calls succeeded, and how many did not.
fn compare<W: Word + Copy + Into<i64>>(
    source: &str,
    code: &[W],
    [low, high]: [W; 2],
    steps: u64,
    mut callers: [Caller<'_, W>; 3],
) -> [u64; 2] {
    let (mut rng, mut state, mut counts) = (Pcg32::seed_from_u64(steps), [W::from(1); 2], [0; 2]);
    for tick in 0..TICKS {
        let mut input = || loop {
            let value = W::from(rng.random_range(0..9));
            if (low..=high).contains(&value) || rng.random_ratio(1, 10) {
                break value;
            }
        };
        let (pair, host) =
            ([input(), input()], || Moody { rng: Pcg32::seed_from_u64(tick), output: Vec::new() });

        let (mut vm, mut by_hand) = (Vm::new(code), host());
        vm.memory_mut()[..4].copy_from_slice(&[pair, state].concat());
        let halts = pair.iter().all(|value| (low..=high).contains(value))
            && vm.run_for(steps, &mut by_hand) == Ok(Stop::Halted);
        let cells = vm.memory().first_chunk().copied().filter(|_| halts);
        if let Some([_, _, first, second, result]) = cells {
            let [first_now, second_now, result, before]: [i64; 4] =
                [first, second, result, state[0]].map(Into::into);
            assert!(
                first_now <= 3
                    && second_now <= 3
                    && result <= 63
                    && (result % 2 == before % 2 || !source.contains(".expect [result]")),
                "{source}"
            );
            state = [first, second];
        }
        let expected: Tick<W> = (cells, state, by_hand.output);
        counts[usize::from(!halts)] += 1;

        for (form, call) in ["interpreted", "native", "loaded"].iter().zip(&mut callers) {
            let mut host = host();
            let (cells, state) = call(pair, &mut host);
            assert_eq!(
                (cells, state, host.output),
                expected,
                "{form} differs at tick {tick} of\n{source}"
            );
        }
    }
    counts
}

#[test]
fn every_form_of_call_agrees_with_a_machine_driven_by_hand() {
    macro_rules! caller {
        ($module:ident, $script:ident) => {
            &mut |pair, host| {
                let outputs = $script.call_with($module::Inputs { pair }, host).ok();
                let cells = outputs
                    .map(|out| [out.pair[0], out.pair[1], out.kept[0], out.kept[1], out.result]);
                (cells, $script.state().kept)
            }
        };
    }
    macro_rules! check {
        ($plain:ident, $native:ident, $source:literal) => {
            || {
                let (mut plain, mut native) = ($plain::Script::new(), $native::Script::new());
                let mut loaded =
                    $plain::Updatable::<{ $plain::CODE.len() }, { $plain::CELL_COUNT }>::new();
                let image = tiny_vm::asm::assemble($source).unwrap().image().unwrap();
                loaded.load(&image, $plain::MAX_STEPS).unwrap();
                let callers: [Caller<'_, _>; 3] =
                    [caller!($plain, plain), caller!($native, native), caller!($plain, loaded)];
                compare(
                    $source,
                    &$plain::CODE,
                    [$plain::LOW, $plain::HIGH],
                    $plain::MAX_STEPS,
                    callers,
                )
            }
        };
    }
    let checks: &[fn() -> [u64; 2]] = &include!(concat!(env!("OUT_DIR"), "/ticks.rs"));
    let counts: Vec<_> = checks.iter().map(|check| check()).collect();

    let [succeeded, failed] =
        [0, 1].map(|kind| counts.iter().map(|count| count[kind]).sum::<u64>());
    assert!(
        succeeded > 10_000 && failed > 2_000,
        "{succeeded} calls succeeded, and {failed} failed"
    );
}
