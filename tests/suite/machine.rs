//! The VM, its memories, the verifier and the disassembler.

use proptest::collection::vec;
use proptest::prelude::*;
use tiny_vm::asm::{Assembler, assemble};
use tiny_vm::{
    BigInt, Fault, FaultKind, HeapMemory, Io, Memory, MemoryError, Slot, Stop, Vm, Word,
    disassemble, tiny, verify,
};

use crate::support::{bytes, for_all};

/// Mostly opcodes and small numbers, so that runs get somewhere.
fn words<W: Word>(any: impl Strategy<Value = W>) -> impl Strategy<Value = Vec<W>> {
    let opcodes = prop_oneof![30 => 0u8..=0x24, 1 => Just(0xf0), 1 => Just(0xff)];
    vec(prop_oneof![12 => opcodes.prop_map(W::from), 1 => any], 0..48)
}

macro_rules! at_every_size {
    ($cases:expr, $test:ident) => {
        for_all($cases, words(any::<u8>()), $test);
        for_all($cases, words(any::<u16>()), $test);
        for_all($cases, words(any::<u32>()), $test);
        for_all(
            $cases,
            words(any::<i128>().prop_map(|number| BigInt::from(number) << (number & 64))),
            $test,
        );
    };
}

/// How a run of 300 steps ends, with its steps, cells and output, given slices of fuel and room
/// for output.
fn run_in_pieces<W: Word, const ROOM: usize>(
    code: &[W],
    slices: &[u64],
) -> (Result<Stop, Fault>, u64, String, Vec<u8>) {
    let mut vm = Vm::with_memory(code, HeapMemory::new());
    let (mut buffer, mut output, mut input) =
        (heapless::Vec::<u8, ROOM>::new(), Vec::new(), &b"some input"[..]);
    let mut rng = rand_pcg::Pcg32::new(1, 1);
    for &slice in slices.iter().cycle() {
        let end = vm.run_for(
            slice.min(300 - vm.steps()),
            &mut Io::new(&mut buffer).input(&mut input).random(&mut rng),
        );
        output.extend(buffer.drain(..));
        match end {
            Ok(Stop::OutOfFuel) if vm.steps() < 300 => {}
            Err(fault) if fault.kind() == FaultKind::OutputFull => {}
            _ => return (end, vm.steps(), format!("{:?}", vm.memory()), output),
        }
    }
    unreachable!("the slices go round for ever")
}

#[test]
fn any_words_run_the_same_however_fuel_and_output_are_sliced() {
    fn test<W: Word>(code: Vec<W>) {
        let whole = run_in_pieces::<W, 65_536>(&code, &[300]);
        for slices in [&[1][..], &[7], &[0, 1, 7]] {
            assert_eq!(run_in_pieces::<W, 65_536>(&code, slices), whole);
        }
        assert_eq!(run_in_pieces::<W, 1>(&code, &[300]), whole);
        assert_eq!(run_in_pieces::<W, 2>(&code, &[7]), whole);
    }
    at_every_size!(400, test);
}

#[test]
fn any_words_run_the_same_predecoded_or_observed() {
    fn test<W: Word + Copy>(code: Vec<W>) {
        let (mut plain, mut output) = (Vm::with_memory(&code, [W::from(1); 30]), Vec::new());
        let (mut observed, mut slots) = (plain.clone(), vec![Slot::EMPTY; code.len()]);
        let mut fast = plain.clone().predecoded(&mut slots);
        let expected = (plain.run_for(300, &mut output), plain.steps(), *plain.memory(), output);

        let mut output = Vec::new();
        assert_eq!(
            (fast.run_for(300, &mut output), fast.steps(), *fast.memory(), output),
            expected
        );

        let (mut output, mut steps, mut cells) = (Vec::new(), 0, [W::from(1); 30]);
        let end = observed.run_observed(300, &mut output, |step| {
            steps += 1;
            step.written
                .into_iter()
                .for_each(|(address, value)| cells.store(address, value).unwrap());
        });
        assert_eq!((end, steps, cells, output), expected);
    }
    for_all(1500, words(any::<u8>()), test);
    for_all(500, words(any::<u16>()), test);
    for_all(500, words(any::<u32>()), test);
}

#[test]
fn no_word_past_the_end_of_the_code_is_ever_run() {
    let words = || (0..=0x25).chain([0xf0, 0xff]);
    for ending in words().flat_map(|a| words().flat_map(move |b| words().map(move |c| [a, b, c]))) {
        for code in [&ending[..], &ending[1..]] {
            let (mut whole, mut stepped) = (Vm::<u8>::new(code), Vm::new(code));
            let found = (whole.run_for(3, &mut |_| {}), whole.offset(), whole.steps());
            assert_eq!(
                found,
                (stepped.run_observed(3, &mut |_| {}, drop), stepped.offset(), stepped.steps()),
                "{code:x?}"
            );
        }
    }
}

#[test]
fn a_comparison_with_a_known_outcome_still_reads_its_cell() {
    macro_rules! check {
        ($($comparison:tt)*) => {{
            tiny_vm::tiny_module! { mod program { .native .unchecked $($comparison)* HALT } }
            let mut slots = [Slot::EMPTY; 5];
            let mut plain = Vm::with_memory(&program::CODE, [0; 4]);
            let predecoded = plain.clone().predecoded(&mut slots).run_for(9, &mut ());
            let native = program::vm_with_memory([0; 4]).run_for(9, &mut ());
            for end in [plain.run_for(9, &mut ()), predecoded, native] {
                assert_eq!(end.map_err(|fault| fault.kind()), Err(FaultKind::AddressOutOfRange));
            }
        }};
    }
    check!(JEQ 0 [9] [9]);
    check!(JLS 0 [9] [9]);
    check!(JLS 0 [9] 0);
    check!(JGT 0 [9] 255);
}

#[test]
fn any_words_disassemble_and_assemble_back() {
    fn test<W: Word>(code: Vec<W>) {
        let listing = disassemble(&code).to_string();
        assert_eq!(assemble(&listing).unwrap().code(), Some(code), "{listing}");
    }
    at_every_size!(500, test);
    test(vec![0x13, 3, -1, 0xff].into_iter().map(BigInt::from).collect());
}

#[test]
fn verified_code_meets_no_structural_fault_but_by_an_indirect_jump() {
    let line = prop_oneof![
        Just("ADD [0] 1".to_string()),
        Just("HALT".to_string()),
        (0..14u8).prop_map(|target| format!("JMP {target}")),
        (0..14u8, 0..3u8).prop_map(|(target, limit)| format!("JLS {target} [0] {limit}")),
        (0..14u8, 0..2u8).prop_map(|(target, value)| format!("JZ {target} {value}")),
    ];
    let verified = std::cell::Cell::new(0);
    for_all(3000, vec(line, 1..5), |lines| {
        let source = lines.join("\n");
        if verify(&bytes(&source)).is_ok() {
            verified.set(verified.get() + 1);
            assert!(Vm::new(&bytes(&source)).run_for(100, &mut ()).is_ok(), "{source}");
            assert!(assemble(&source).is_ok(), "{source}");
        }
    });
    assert!(verified.get() > 200);
}

#[test]
fn verify_names_each_flaw() {
    let flaw = |code: &[u32]| verify(code).map_err(|fault| (fault.offset(), fault.kind()));
    assert_eq!(flaw(&[]), Err((0, FaultKind::RanOffEnd)));
    assert_eq!(flaw(&[0x06, 0]), Err((2, FaultKind::RanOffEnd)));
    assert_eq!(flaw(&[0xff, 0x108]), Err((1, FaultKind::UnknownOpcode)));
    assert_eq!(flaw(&[0xff, 0x08, 0]), Err((1, FaultKind::CutOff)));
    assert_eq!(flaw(&[0x0f, 2]), Err((0, FaultKind::JumpOutOfRange)));

    let far = |target| [&[0x0f, target][..], &[0x06, 0].repeat(150_000), &[0xff]].concat();
    assert_eq!(flaw(&far(280_000)), Ok(()));
    assert_eq!(flaw(&far(280_001)), Err((0, FaultKind::JumpIntoInstruction)));
}

#[test]
fn verify_passes_the_fence_where_the_assembler_does() {
    for main in ["CALL f", "CALL f HALT _end:", "a: CALL f JZ a 0", "CALL f DPRINT 1"] {
        let code = assemble(&format!("{main} .sub f HALT .end")).unwrap().code::<u8>().unwrap();
        assert!(code.contains(&0xfe), "{main}");
        assert_eq!(verify(&code), Ok(()), "{main}");
        let listing = disassemble(&code).to_string();
        assert_eq!(assemble(&listing).unwrap().code(), Some(code));
    }
    let flaw = |source| verify(&bytes(source)).map_err(|fault| fault.kind());
    assert_eq!(flaw("NOT [0] .data 0xfe HALT"), Err(FaultKind::UnknownOpcode));
    assert_eq!(flaw("JMP 4 .data 0xfe 0xfe HALT"), Err(FaultKind::UnknownOpcode));
    assert_eq!(flaw("JMP 2 .data 0xfe HALT"), Err(FaultKind::JumpIntoInstruction));
    assert_eq!(flaw("JMP 0 .data 0xfe"), Err(FaultKind::RanOffEnd));
}

#[test]
fn a_fault_leaves_the_machine_at_its_instruction() {
    let cases = [
        ("NOT [0] .data 0x99", FaultKind::UnknownOpcode),
        ("NOT [0] .data 0x15 0 0", FaultKind::CutOff),
        ("NOT [0]", FaultKind::RanOffEnd),
        ("NOT [0] JMP [0]", FaultKind::JumpOutOfRange),
        ("NOT [0] JMP 5 HALT", FaultKind::JumpOutOfRange),
        ("NOT [0] MMOV [1] [0] HALT", FaultKind::AddressOutOfRange),
        ("NOT [0] DPRINT 1", FaultKind::OutputFailed),
        ("NOT [0] RANDOM [1]", FaultKind::NoRandomSource),
    ];
    for (source, kind) in cases {
        let code = bytes(source);
        let mut vm = Vm::with_memory(&code, [0; 4]);
        for _ in 0..2 {
            let fault = vm.run(&mut ()).unwrap_err();
            assert_eq!(
                (fault.kind(), fault.offset(), vm.offset(), vm.steps()),
                (kind, 2, 2, 1),
                "{source}"
            );
        }
    }
    let fault: Box<dyn core::error::Error> = Vm::new(&[0x99u8]).run(&mut ()).unwrap_err().into();
    assert_eq!(fault.to_string(), "unknown opcode at offset 0");
}

#[test]
fn a_halted_machine_stays_halted_until_restarted() {
    let mut vm = Vm::new(&tiny! { ADD [0] 1  HALT });
    assert_eq!(
        (vm.run_for(2, &mut ()), vm.run_for(0, &mut ()), vm.run(&mut ())),
        (Ok(Stop::Halted), Ok(Stop::Halted), Ok(Stop::Halted))
    );
    assert_eq!((vm.steps(), vm.offset(), vm.memory()[0]), (2, 3, 1));
    vm.restart();
    assert_eq!((vm.run(&mut ()), vm.steps(), vm.memory()[0]), (Ok(Stop::Halted), 2, 2));
}

#[test]
fn an_interrupted_number_is_finished_even_if_its_cell_changes() {
    let mut vm = Vm::new(&tiny! { MOV [0] 123  DPRINT [0]  HALT });
    let mut first = heapless::Vec::<u8, 2>::new();
    assert_eq!(vm.run(&mut first).unwrap_err().kind(), FaultKind::OutputFull);
    vm.memory_mut()[0] = 7;
    let mut second = Vec::new();
    assert_eq!(vm.run(&mut second), Ok(Stop::Halted));
    assert_eq!((&first[..], &second[..]), (&b"12"[..], &b"3"[..]));
}

#[test]
fn wide_words_print_utf8_and_every_digit() {
    let mut output = Vec::new();
    let mut vm = Vm::new(
        &tiny! { .word u32  APRINT "é🦀"  DPRINT 4_294_967_295  DPRINT 0  DPRINT 1_000_000_000  APRINT 0xd800  HALT },
    );
    assert_eq!(vm.run(&mut output).unwrap_err().kind(), FaultKind::NotACharacter);
    assert_eq!(String::from_utf8(output).unwrap(), "é🦀429496729501000000000");
}

#[test]
fn a_full_sparse_memory_loses_no_input() {
    fn test<M: Memory<u32>>(memory: M) {
        let code =
            tiny! { .word u32  MOV [4_000_000_000] 1  MOV [9] 0  MOV [7] 1  AREAD [8]  HALT };
        let (mut vm, mut input) = (Vm::with_memory(&code, memory), &b"xy"[..]);
        let fault = vm.run(&mut Io::new(&mut ()).input(&mut input)).unwrap_err();
        assert_eq!((fault.kind(), fault.offset()), (FaultKind::MemoryFull, 9));
        vm.memory_mut().store(7, 0).unwrap();
        assert_eq!(vm.run(&mut Io::new(&mut ()).input(&mut input)), Ok(Stop::Halted));
        assert_eq!((vm.memory_mut().load(8), input), (Ok(b'x'.into()), &b"y"[..]));
    }
    test(heapless::LinearMap::<_, _, 2>::new());
    test(heapless::index_map::FnvIndexMap::<_, _, 2>::new());
    test(HeapMemory::with_limit(32));
}

#[test]
fn the_hosts_own_memory_sees_every_access_on_every_engine() {
    #[derive(Default)]
    struct Pin(Vec<u8>);

    impl Memory<u8> for Pin {
        fn load(&mut self, _: u8) -> Result<u8, MemoryError> {
            Ok(self.0.last().copied().unwrap_or(0))
        }

        fn store(&mut self, _: u8, value: u8) -> Result<(), MemoryError> {
            (self.0.len() < 5).then(|| self.0.push(value)).ok_or(MemoryError::Failed)
        }
    }
    tiny_vm::tiny_module! { mod blink { .native  loop: XOR [0] 1  JMP loop } }

    let mut native = blink::vm_with_memory(Pin::default());
    assert_eq!(native.run(&mut ()).unwrap_err().kind(), FaultKind::MemoryFailed);
    assert_eq!(native.memory().0, [1, 0, 1, 0, 1]);

    let mut slots = [Slot::EMPTY; blink::CODE.len()];
    let mut predecoded = Vm::with_memory(&blink::CODE, Pin::default()).predecoded(&mut slots);
    assert_eq!(predecoded.run(&mut ()).unwrap_err().kind(), FaultKind::MemoryFailed);
    assert_eq!(predecoded.memory().0, [1, 0, 1, 0, 1]);
}

#[test]
fn predecoded_code_needs_little_stack_in_a_debug_build() {
    let run = || {
        let code = tiny! { loop: ADD [0] 1  XOR [1] [0]  JMP loop };
        Vm::new(&code).predecoded(&mut [Slot::EMPTY; 8]).run_for(300_000, &mut ())
    };
    let thread = std::thread::Builder::new().stack_size(32 << 10).spawn(run).unwrap();
    assert_eq!(thread.join().unwrap(), Ok(Stop::OutOfFuel));
}

#[test]
fn unbounded_words_are_signed_and_capped() {
    let run = |source: &str| {
        let code = Assembler::new().assemble("test", source).unwrap().code::<BigInt>().unwrap();
        let mut output = Vec::new();
        let end = Vm::with_memory(&code, HeapMemory::with_limit(1000)).run(&mut output);
        (end.map_err(|fault| fault.kind()), String::from_utf8(output).unwrap())
    };
    let big = "340282366920938463463374607431768211456";
    let signed = format!(
        ".word unbounded  MOV [-5] {big}  NOT [-5]  DPRINT [-5]  JLS done [-5] 0  APRINT '!'  \
         done: HALT"
    );
    assert_eq!(run(&signed), (Ok(Stop::Halted), "-340282366920938463463374607431768211457".into()));
    assert_eq!(
        run(".word unbounded  MOV [0] 1  loop: ADD [0] [0]  JMP loop").0,
        Err(FaultKind::MemoryFull)
    );
    assert_eq!(
        run(".word unbounded  MOV [1] 1  loop: SUB [0] 1  MMOV [0] [1]  JMP loop").0,
        Err(FaultKind::MemoryFull)
    );
}
