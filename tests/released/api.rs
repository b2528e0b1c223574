//! A consumer of every released item, which spells out the types that it relies on.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;

use tiny_vm::asm::{self, Assembler, Diagnostic, Diagnostics, Jumps, Location, Program, Severity};
use tiny_vm::heapless::{self, Deque, LinearMap, VecView, index_map::FnvIndexMap};
use tiny_vm::rand_core::{SeedableRng, TryRng};
use tiny_vm::turing::{Compiled, Finished, Layout, Machine, Options, RunError};
use tiny_vm::{
    BigInt, EmbeddedIo, Engine, Fault, FaultKind, HeapMemory, Host, Input, InputError, Instruction,
    Interpreter, Io, Memory, MemoryError, OutputError, ParseWordSizeError, Predecoded, Slot, StdIo,
    Step, Stop, Vm, Word, WordSize, disassemble, tiny, tiny_module, verify,
};

const STEP: i64 = 2;
const ADD: [u8; 6] = tiny! { ADD [0] { STEP }  DPRINT [0]  HALT };
const ECHO: &[u8] = &tiny! { AREAD [0]  APRINT [0]  RANDOM [1]  HALT };

tiny_module! {
    /// Attributes and visibility pass through.
    pub(crate) mod count {
        .native .word u16 .jumps offset .allow unused, unreachable .budget 1_000_000
        .const LIMIT = 10  .const WIDE = 70_000  .const FROM_RUST = { super::STEP }
        .const old = 1  .const state = 0
        .cell n  .cell table[2] = 300
        .input [n] 0..LIMIT  .input [table] 0..=1  .input (301) 0..=0
        .expect halts  .expect steps <= 99  .expect output "!"
        .expect [n] == LIMIT  .expect (300) >= (301)  .expect [n] >= &n + old  .expect [n] != state
        .sub bump  ADD [n] old  RET  .end
        loop: CALL bump
              JLS loop [n] LIMIT
              APRINT "!"
              HALT
    }
}

#[test]
fn a_module_keeps_its_items() {
    const MACHINE: count::Vm = count::vm();
    let constants: (u16, i128, u16, u64) =
        (count::LIMIT, count::WIDE, count::FROM_RUST, count::MAX_STEPS);
    let places: [usize; 3] = [count::cells::TABLE, count::labels::LOOP, count::labels::BUMP];
    assert_eq!((constants, places), ((10, 70_000, 2, 52), [300, 0, 12]));
    let (mut vm, code): (Vm<'static, u16, [u16; 302], count::Native>, [u16; 17]) =
        (MACHINE, count::CODE);
    assert_eq!((finish(&mut vm), vm.code()), (b"!".to_vec(), &code[..]));
    let mut sparse: count::Vm<HeapMemory<u16>> = count::vm_with_memory(HeapMemory::default());
    assert_eq!((finish(&mut sparse), sparse.memory().get(&0)), (b"!".to_vec(), 10));
}

fn finish<W: Word, M: Memory<W>, E: Engine<W>>(vm: &mut Vm<'_, W, M, E>) -> Vec<u8> {
    let mut output = Vec::new();
    let end: Result<Stop, Fault> = vm.run_for(1000u64, &mut output);
    match end.unwrap() {
        Stop::Halted => output,
        Stop::OutOfFuel | Stop::WaitingForInput => panic!("it did not halt"),
    }
}

struct Cell(u8);

impl Memory<u8> for Cell {
    fn load(&mut self, address: u8) -> Result<u8, MemoryError> {
        [Ok(self.0), Err(MemoryError::Failed), Err(MemoryError::Full)][usize::from(address)]
    }

    fn store(&mut self, address: u8, value: u8) -> Result<(), MemoryError> {
        (address == 0).then(|| self.0 = value).ok_or(MemoryError::OutOfRange)
    }
}

#[test]
fn the_machine_keeps_its_methods_and_memories() {
    const FRESH: Vm<'static, u8, [u8; 256], Interpreter> = Vm::new(&ADD);
    let mut slots: [Slot; 6] = [Slot::<u8>::EMPTY; 6];
    let mut vm: Vm<'_, u8, _, Predecoded<'_>> = FRESH.predecoded(&mut slots);
    vm.memory_mut()[0] = 40;
    assert_eq!((finish(&mut vm), vm.offset(), vm.steps()), (b"42".to_vec(), 5usize, 3u64));
    vm.restart();
    let mut seen: Vec<Step<'_, u8>> = Vec::new();
    vm.run_observed(1, &mut (), |step| seen.push(step)).unwrap();
    assert_eq!((seen[0].offset, seen[0].written), (0, Some((0, 44))));
    assert_eq!(seen[0].instruction, Instruction::decode(&ADD, 0).unwrap());
    assert_eq!(vm.clone().run(&mut |_: u8| {}), Ok(Stop::Halted));
    assert_eq!(vm.into_memory()[0], 44);

    fn adds(memory: impl Memory<u8>) {
        assert_eq!(finish(&mut Vm::with_memory(&ADD, memory)), b"2");
    }
    adds([0; 1]);
    adds(&mut [0][..]);
    adds(vec![0]);
    adds(Box::new(Cell(0)) as Box<dyn Memory<u8>>);
    adds(LinearMap::<_, _, 1>::new());
    adds(FnvIndexMap::<_, _, 2>::new());
    adds(HeapMemory::with_limit(64));
    assert_eq!((Cell(0).as_plain_cells(), HeapMemory::<u8>::new().iter().count()), (None, 0));
}

struct Pins;

impl Host for Pins {
    fn write_byte(&mut self, byte: u8) -> Result<(), OutputError> {
        Err(if byte == 0 { OutputError::Full } else { OutputError::Failed })
    }
}

impl Input for Pins {
    fn next_byte(&mut self) -> Result<Option<u8>, InputError> {
        Err(InputError::Failed)
    }
}

fn echo<H: Host + ?Sized>(
    host: &mut H,
    input: &mut impl Input,
    rng: &mut impl TryRng,
) -> Result<Stop, FaultKind> {
    let mut io: Io<'_, H> = Io::new(host);
    io = io.input(input).random(rng).random_max(25);
    Vm::new(ECHO).run_for(9, &mut io as &mut dyn Host).map_err(|fault| fault.kind())
}

#[test]
fn hosts_keep_their_forms() {
    let (rng, mut out) = (&mut rand_pcg::Pcg32::seed_from_u64(1), heapless::Vec::<u8, 4>::new());
    assert_eq!(echo(&mut out, &mut &b"a"[..], rng), Ok(Stop::Halted));
    assert_eq!(echo::<VecView<u8>>(&mut out, &mut || Some(b'b'), rng), Ok(Stop::Halted));
    assert_eq!(echo(&mut out, &mut Deque::<u8, 1>::new(), rng), Ok(Stop::WaitingForInput));
    assert_eq!(out, b"ab");
    assert_eq!(echo(&mut Pins, &mut || Some(0), rng), Err(FaultKind::OutputFull));
    assert_eq!(echo(&mut (), &mut Pins, rng), Err(FaultKind::InputFailed));
    assert_eq!((Pins.read_byte(), Pins.random_byte()), (Ok(None), None));

    let mut standard: StdIo<Vec<u8>> = StdIo::new(Vec::new());
    let mut stream: EmbeddedIo<&[u8]> = EmbeddedIo::new(&b"c"[..]).poll_reads();
    assert_eq!(echo(&mut standard, &mut stream, rng), Ok(Stop::Halted));
    assert!(standard.take_error().is_none() && standard.get_mut().len() == 1);
    assert!(stream.take_error().is_none() && !stream.at_end() && stream.get_mut().is_empty());
    assert_eq!((standard.into_inner(), stream.into_inner()), (b"c".to_vec(), &[][..]));

    let mut buffer = [0];
    let mut writer = EmbeddedIo::new(&mut buffer[..]).poll_writes();
    assert_eq!(echo(&mut writer, &mut StdIo::new(&b"d"[..]), rng), Ok(Stop::Halted));
    assert_eq!(&buffer, b"d");
    fn _duplex<T: embedded_io::Read + embedded_io::Write>(uart: T) -> impl Host + Input {
        EmbeddedIo::new(uart).duplex()
    }
}

#[test]
fn code_can_be_inspected() {
    let add: Instruction<'_, u8> = Instruction::decode(&ADD, 0).unwrap();
    assert_eq!((add.mnemonic(), add.operands(), add.size()), ("ADD", &[0, 2][..], 3));
    assert_eq!(add.to_string(), "ADD [0] 2");
    assert_eq!(disassemble(&ADD[3..]).to_string(), "0: DPRINT [0]\n2: HALT\n");
    let fault: Fault = verify(&ADD[..4]).unwrap_err();
    assert_eq!((verify(&ADD), fault.offset(), fault.kind()), (Ok(()), 3, FaultKind::CutOff));

    use FaultKind::*;
    let of_code = [UnknownOpcode, RanOffEnd, JumpOutOfRange, JumpIntoInstruction, NotACharacter];
    let of_host = [AddressOutOfRange, MemoryFull, MemoryFailed, OutputFailed, NoRandomSource];
    assert!(of_host.contains(&MemoryError::Full.into()));
    assert!(!of_code.contains(&OutputError::Failed.into()));

    let size: Result<WordSize, ParseWordSizeError> = "u32".parse();
    assert_eq!((size, WordSize::default()), (Ok(<u32 as Word>::SIZE), WordSize::U8));
    assert_eq!((WordSize::U16.largest(), WordSize::U16.bytes()), (Some(65_535u64), Some(2usize)));
}

#[test]
fn the_assembler_keeps_its_options_and_results() {
    let assembler = Assembler::default().word_size(WordSize::Unbounded).jumps(Jumps::Index);
    let source = ".const K = -1 .cell n .expect [n] == K\nMOV [n] K JMP 2 end: HALT";
    let program: Program = assembler.include_from(".").assemble("a", source).unwrap();
    let names = (program.constant("K"), program.cell("n"), program.label("end"));
    assert_eq!(names, (Some(BigInt::from(-1)), Some(BigInt::from(0)), Some(5usize)));
    assert_eq!((program.word_size(), program.code::<u8>()), (WordSize::Unbounded, None));
    let (proved, warnings): (&[Location], &[Diagnostic]) = (program.proved(), program.warnings());
    assert_eq!((proved.len(), program.max_steps()), (1, Some(3u64)));
    assert_eq!((warnings[0].severity, Jumps::default()), (Severity::Warning, Jumps::Offset));
    let Location { file, line, column, excerpt, marked, .. } = program.location(3).unwrap();
    let marked: Range<usize> = marked;
    assert_eq!((file, line, column, &excerpt[marked]), ("a".into(), 2usize, 11usize, "JMP 2"));
    assert!(Assembler::new().unchecked().assemble("b", b"JMP 9").is_ok());

    let errors: Diagnostics = asm::assemble("a: a: HALT").unwrap_err();
    let Diagnostic { severity, message, location, related, notes, help, .. } = errors[0].clone();
    let _: (String, Vec<String>, Option<String>) = (message, notes, help);
    let _: (Option<Location>, Option<(Location, String)>) = (location, related);
    assert_eq!((severity, (&errors).into_iter().count()), (Severity::Error, 1));
    assert_eq!(Diagnostics::from(errors[0].clone()), errors);
}

#[test]
fn turing_machines_keep_their_api() {
    let machine: Machine = Machine::parse("m", "1RB1LB_1LA1RZ").unwrap();
    let options = Options::default().word_size(WordSize::U8).tape_cells(20).memory_limit(1 << 20);
    let compiled: Compiled = machine.compile("", &options.layout(Layout::Compact)).unwrap();
    let Finished { tape, steps, .. } = compiled.run(Some(9999), |_: u64| {}).unwrap();
    let code = compiled.program().code::<u8>().unwrap();
    assert_eq!(asm::assemble(compiled.source()).unwrap().code().as_ref(), Some(&code));
    let mut vm = Vm::new(&code);
    assert_eq!(compiled.read_tape(vm.memory_mut()), Err(RunError::NotFinished));
    assert_eq!(vm.run_for(steps, &mut ()), Ok(Stop::Halted));
    assert_eq!((compiled.read_tape(vm.memory_mut()), tape), (Ok(vec!["1"; 4]), vec!["1"; 4]));

    let end = |layout| {
        let compiled = machine.compile("", &Options::new().layout(layout)).unwrap();
        compiled.run(Some(if layout == Layout::MmovFree { 1 } else { 9999 }), drop).unwrap_err()
    };
    assert_eq!(end(Layout::Classic), RunError::OffLeftEnd);
    assert_eq!(end(Layout::MmovFree), RunError::OutOfFuel);
    let missing = RunError::MissingTransition { state: "a".into(), symbol: "1".into() };
    assert!(![RunError::OutOfTape, RunError::MemoryFull].contains(&missing));
}

/// The traits that other code may have come to depend on, automatic ones included.
const _: () = {
    const fn shared<T: Clone + Debug + Send + Sync + Unpin + std::panic::UnwindSafe>() {}
    const fn plain<T: Copy + Eq + Hash + Debug + defmt::Format>() {}
    const fn error<T: Error + Clone + PartialEq + Send + Sync + 'static>() {}
    const fn shown<T: Display + Clone + Eq>() {}
    shared::<(Vm<'_>, Vm<'_, u8, [u8; 1], Predecoded<'_>>, count::Vm, Slot, HeapMemory<BigInt>)>();
    shared::<(Assembler, Program, Diagnostic, Location, Machine, Options, Compiled)>();
    shared::<(Step<'_, u8>, Instruction<'_, u8>, Finished<'_>, Jumps, Severity, Layout)>();
    plain::<(Stop, Fault, FaultKind, MemoryError, InputError, OutputError, WordSize)>();
    error::<Fault>();
    error::<MemoryError>();
    error::<InputError>();
    error::<OutputError>();
    error::<ParseWordSizeError>();
    error::<Diagnostics>();
    error::<RunError>();
    shown::<FaultKind>();
    shown::<WordSize>();
    shown::<Layout>();
    shown::<Diagnostic>();
    shown::<Location>();
};
