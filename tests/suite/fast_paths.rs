//! The shortcuts of the predecoded and native engines, against the interpreter.

use rand_pcg::Pcg32;
use tiny_vm::rand_core::{Rng, SeedableRng};
use tiny_vm::{Engine, Fault, HeapMemory, Instruction, Io, Memory, MemoryError, Slot, Stop, Vm};

#[path = "../../src/bin/tiny/paged_memory.rs"]
mod paged_memory;
use paged_memory::PagedMemory;

/// Code on so few cells that one instruction often reads what the last one wrote.
fn crowded_code(rng: &mut Pcg32) -> Vec<u8> {
    let mut below = |bound: usize| rng.next_u32() as usize % bound;
    let goes_on = |&opcode: &u8| {
        Instruction::decode(&[opcode, 1, 1, 1], 0).is_ok_and(|found| found.mnemonic() != "HALT")
    };
    // The ones that fuse come up more often.
    let opcodes: Vec<u8> =
        (0..=u8::MAX).filter(goes_on).chain([0x07, 0x0a, 0x0a, 0x0b, 0x0d, 0xf0, 0xf0]).collect();
    let (mut code, mut starts, mut targets) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..12 {
        let opcode = opcodes[below(opcodes.len())];
        let shown = Instruction::decode(&[opcode, 1, 1, 1], 0).unwrap().to_string();
        starts.push(code.len());
        code.push(opcode);
        for (place, operand) in shown.split(' ').skip(1).enumerate() {
            if place == 0 && shown.starts_with('J') && operand == "1" {
                targets.push(code.len());
            }
            code.push(if operand == "1" {
                [0, 1, 2, 3, 9, 255][below(6)]
            } else {
                [0, 1, 2][below(3)]
            });
        }
    }
    for place in targets {
        code[place] = starts[below(starts.len())].try_into().unwrap();
    }
    code.extend([0x0f, 0]);
    code
}

type Ending<M> = (Result<Stop, Fault>, usize, u64, M, Vec<u8>);

fn ending<E: Engine<u8>>(mut vm: Vm<'_, u8, [u8; 200], E>, fuel: u64) -> Ending<[u8; 200]> {
    let (mut output, mut rng) = (Vec::new(), Pcg32::seed_from_u64(fuel));
    let end = vm.run_for(fuel, &mut Io::new(&mut output).random(&mut rng).input(&mut || Some(2)));
    (end, vm.offset(), vm.steps(), vm.into_memory(), output)
}

#[test]
fn a_hot_cell_is_never_stale() {
    let mut rng = Pcg32::seed_from_u64(15);
    for _ in 0..20_000 {
        let (code, fuel) = (crowded_code(&mut rng), u64::from(rng.next_u32() % 60));
        let cells = std::array::from_fn(|_| (rng.next_u32() % 5).try_into().unwrap());
        let (vm, mut slots) = (|| Vm::with_memory(&code, cells), vec![Slot::EMPTY; code.len() + 3]);
        assert_eq!(ending(vm().predecoded(&mut slots), fuel), ending(vm(), fuel), "{code:x?}");
    }
}

tiny_vm::tiny_module! {
    mod scatter {
        .native .word u32
        .cell far  .cell near  .cell to_value  .cell value  .cell sum

              MOV [to_value] &value
              MOV [near] 65_500
        loop: ADD [far] 0x0101_0101
              ADD [near] 1
              MMOV [to_value] [far]
              ADD [sum] [value]
              MMOV [to_value] [near]
              ADD [value] [near]
              MMOV [far] [to_value]
              ADD [near] 1
              MMOV [near] [far]
              SUB [near] 1
              JLS loop [near] 66_000
              HALT
    }
}

#[test]
fn paged_memory_holds_what_any_other_does() {
    let mut plain = Vm::with_memory(&scatter::CODE, HeapMemory::new());
    assert_eq!(plain.run_for(99_999, &mut ()), Ok(Stop::Halted));
    let expected: Vec<_> =
        plain.memory().iter().map(|(&address, &value)| (address, value)).collect();

    // There is room for one more page, so most of the cells are scattered.
    let mut slots = [Slot::EMPTY; scatter::CODE.len()];
    let mut predecoded =
        Vm::with_memory(&scatter::CODE, PagedMemory::with_limit(1 << 20)).predecoded(&mut slots);
    let mut native = scatter::vm_with_memory(PagedMemory::with_limit(1 << 20));
    assert_eq!(
        [predecoded.run_for(99_999, &mut ()), native.run_for(99_999, &mut ())],
        [Ok(Stop::Halted); 2]
    );
    assert_eq!([predecoded.steps(), native.steps()], [plain.steps(); 2]);
    assert_eq!(
        [predecoded.memory().cells(), native.memory().cells()],
        [expected.clone(), expected]
    );
    assert_eq!(PagedMemory::<u32>::with_limit(0).store(u32::MAX, 1), Err(MemoryError::Full));
}
