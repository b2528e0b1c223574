//! Scripts that are translated as they are loaded.

mod compare;

use tiny_vm::asm::{Assembler, assemble};
use tiny_vm::rand_core::{Rng, SeedableRng};
use tiny_vm::{CallError, FaultKind, LoadError, tiny_module};

use crate::images::forged;
use crate::methods::generator;
use crate::support::{read, tiny};

/// `TINY_PROGRAMS=100000` tries more.
#[test]
fn it_gives_what_an_updatable_gives() {
    let count = std::env::var("TINY_PROGRAMS").map_or(3000, |count| count.parse().unwrap());
    let mut tally = compare::Tally::default();
    for seed in 0..count / compare::SCRIPTS {
        let mut rng = rand_pcg::Pcg32::seed_from_u64(seed.into());
        compare::compare(&mut |count| rng.next_u32() % count, &mut tally);
    }
    println!("{tally:?}");
    assert!(tally.loaded > count / 2 && tally.cut_short < count / 10, "{tally:?}");
    assert!(
        [tally.halted, tally.failed, tally.out_of_fuel].iter().all(|&calls| calls > count / 4),
        "{tally:?}"
    );
}

tiny_module! { mod counter { .input step 0..=9  .state count  .output count  ADD [count] [step]  HALT } }

/// An image of any code that says it halts within so many steps.
fn image(code: &str, steps: u8) -> Vec<u8> {
    let source = format!(".input step 0..=9  .state count  .output count  {code}");
    forged(
        Assembler::new().unchecked().assemble("test", source).unwrap().image().unwrap(),
        16,
        &[steps],
    )
}

#[test]
fn what_cannot_be_translated_is_refused_with_its_reason_and_changes_nothing() {
    let mut room = counter::Room::<32, 4, 6>::new();
    let mut script = counter::Translated::new(&mut room);
    assert_eq!(script.load(&image("ADD [count] 100 HALT", 9), 9), Ok(()));
    let rows = [
        ("JMP end .data 0x99 end: HALT", FaultKind::UnknownOpcode),
        ("HALT .data 0x08, 0", FaultKind::CutOff),
        ("MOV [count] 0xff JMP 2", FaultKind::JumpIntoInstruction),
        ("JZ 200 [step] HALT", FaultKind::JumpOutOfRange),
        ("HALT .data 0x06, 4", FaultKind::AddressOutOfRange),
        ("HALT .data 0x30, 0, 6, 0, 0xfd, 2, 2", FaultKind::AddressOutOfRange),
    ];
    for (code, kind) in rows {
        assert_eq!(script.load(&image(code, 9), 9), Err(LoadError::Untranslatable(kind)), "{code}");
    }
    assert_eq!(script.load(&image(&"HALT ".repeat(6), 9), 9), Err(LoadError::TooManySlots));
    assert_eq!(script.call(counter::Inputs { step: 1 }).unwrap().count, 100);
    assert_eq!(script.load(&image(&"HALT ".repeat(5), 9), 9), Ok(()));

    script.revert();
    assert_eq!(script.call(counter::Inputs { step: 1 }).unwrap().count, 101);
}

#[test]
fn a_computed_jump_into_an_instruction_is_a_fault() {
    let mut room = counter::Room::<32, 4, 8>::new();
    let mut script = counter::Translated::new(&mut room);
    script.load(&image("JMP [step] MOV [count] 0xff HALT", 9), 9).unwrap();
    assert_eq!(script.call(counter::Inputs { step: 2 }).unwrap().count, 0xff);
    assert_eq!(
        script.call(counter::Inputs { step: 4 }),
        Err(CallError::Fault(FaultKind::JumpIntoInstruction))
    );
}

#[test]
fn a_lying_image_prints_nothing_past_its_steps() {
    let mut room = counter::Room::<32, 4, 8>::new();
    let mut script = counter::Translated::new(&mut room);
    script.load(&image("DPRINT 1 DPRINT 2 DPRINT 3 HALT", 2), 9).unwrap();
    let mut printed = Vec::new();
    assert_eq!(
        script.call_with(counter::Inputs { step: 0 }, &mut printed),
        Err(CallError::OutOfFuel)
    );
    assert_eq!(printed, b"12");
}

#[test]
fn a_long_run_needs_little_stack_even_unoptimised() {
    tiny_module! { mod long { .word u32 .output n  .for i in 0..100_000  .set n = n + 1  .end  HALT } }
    let run = || {
        let mut room = long::Room::<32, 4, { long::Translated::SLOT_COUNT }>::new();
        long::Translated::new(&mut room).call(long::Inputs {}).unwrap().n
    };
    let thread = std::thread::Builder::new().stack_size(32 << 10).spawn(run).unwrap();
    assert_eq!(thread.join().unwrap(), 100_000);
}

#[test]
fn the_room_that_the_command_names_is_just_enough() {
    tiny_module! { mod median { .include "examples/programs/scripts/median.tiny" } }
    let source = read("examples/programs/scripts/median.tiny");
    let report = tiny("check -", source.as_bytes()).2;
    assert!(
        report.contains("room: an `Updatable<69, 18>`, or a `Room<69, 18, 20>` for a `Translated`"),
        "{report}"
    );
    assert_eq!(median::Translated::SLOT_COUNT, 20);

    let mut room = median::Room::<69, 18, 20>::new();
    let mut script = median::Translated::new(&mut room);
    assert_eq!(script.load(&assemble(&source).unwrap().image().unwrap(), 200), Ok(()));
    let medians =
        [5, 9, 7, 8, 1].map(|sample| script.call(median::Inputs { sample }).unwrap().median);
    assert_eq!(medians, [0, 0, 5, 7, 7]);

    let odd = tiny("check -", b".output n MOV [n] 1 JMP end .data 0x99 end: HALT").2;
    assert!(
        odd.contains("room: an `Updatable<7, 1>`. It cannot be translated: unknown opcode"),
        "{odd}"
    );
}
