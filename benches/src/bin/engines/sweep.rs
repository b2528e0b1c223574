//! Times a loop of each form of instruction, on each engine.

use std::hint::black_box;
use std::time::Instant;

use tiny_vm::{Engine, Host, InputError, OutputError, Slot, Stop, Vm, tiny_module};

use crate::{Outcome, row};

const STEPS: u64 = 2_000_000;

/// A host that costs next to nothing.
struct Quick(u8);

impl Host for Quick {
    fn write_byte(&mut self, byte: u8) -> Result<(), OutputError> {
        self.0 = black_box(byte);
        Ok(())
    }

    fn read_byte(&mut self) -> Result<Option<u8>, InputError> {
        Ok(Some(black_box(self.0)))
    }

    fn random_byte(&mut self) -> Option<u8> {
        Some(black_box(self.0))
    }
}

/// Nanoseconds for a step. A machine that halts is started again.
fn time<E: Engine<u8>>(mut vm: Vm<'_, u8, [u8; 256], E>) -> Outcome<f64> {
    let (vm, start, mut left) = (black_box(&mut vm), Instant::now(), STEPS);
    while left > 0 {
        let stop = vm.run_for(left, &mut Quick(7))?;
        left -= vm.steps();
        if stop == Stop::Halted {
            vm.restart();
        }
    }
    Ok(start.elapsed().as_secs_f64() * 1e9 / STEPS as f64)
}

type Form = (&'static str, fn() -> Outcome<[f64; 3]>);

/// Each form stands in a loop with a counter. Every jump goes to `on`, and `[x]` holds that.
macro_rules! forms {
    ($({ $($form:tt)* })*) => {
        const FORMS: &[Form] = &[$((stringify!($($form)*), || {
            tiny_module! {
                mod looped {
                    .native .unchecked .cell a .cell b .cell x .cell n .cell i .cell buffer[2] .allow unused .table values = 1, 2
                    MOV [a] 9  MOV [b] 10  MOV [x] on
                    top: $($form)*  ADD [n] 1
                    on: ADD [n] 1  JMP top
                }
            }
            let interpreter = || Vm::new(black_box(&looped::CODE));
            let mut slots = [Slot::EMPTY; looped::CODE.len()];
            Ok([time(interpreter())?, time(interpreter().predecoded(&mut slots))?, time(looped::vm())?])
        })),*];
    };
}

forms! {
    { AND [a] [b] } { AND [a] 7 } { OR [a] [b] } { OR [a] 7 } { XOR [a] [b] } { XOR [a] 7 } { NOT [a] }
    { MOV [a] [b] } { MOV [a] 7 } { RANDOM [a] } { ADD [a] [b] } { ADD [a] 7 } { SUB [a] [b] } { SUB [a] 7 }
    { JMP [x] } { JMP on } { JZ [x] [a] } { JZ [x] 0 } { JZ on [a] } { JZ on 1 }
    { JEQ [x] [a] [b] } { JEQ on [a] [b] } { JEQ [x] [a] 9 } { JEQ on [a] 9 }
    { JLS [x] [a] [b] } { JLS on [a] [b] } { JLS [x] [a] 7 } { JLS on [a] 7 }
    { JGT [x] [a] [b] } { JGT on [a] [b] } { JGT [x] [a] 7 } { JGT on [a] 7 }
    { APRINT [a] } { APRINT 7 } { DPRINT [a] } { DPRINT 7 } { AREAD [a] } { MMOV [a] [b] } { HALT }
    { MUL [a] [b] } { MUL [a] 7 } { DIV [a] [b] } { DIV [a] 7 } { MOD [a] [b] } { MOD [a] 7 }
    { SHL [a] [b] } { SHL [a] 7 } { SHR [a] [b] } { SHR [a] 7 }
    { LOAD [a] values [i] } { LOAD [a] buffer [i] } { STORE buffer [i] [a] } { STORE buffer [i] 7 }
}

pub fn sweep(rounds: u32) -> Outcome<()> {
    println!(
        "\n| nanoseconds a step | interpreter | predecoded | native | predecoded / interpreter |\n|---|--:|--:|--:|--:|"
    );
    for (name, measure) in FORMS {
        let mut best = [f64::INFINITY; 3];
        for _ in 0..rounds {
            best.iter_mut().zip(measure()?).for_each(|(best, time)| *best = best.min(time));
        }
        row(name, best.iter().chain(&[best[1] / best[0]]).map(|figure| format!("{figure:.2}")));
    }
    Ok(())
}
