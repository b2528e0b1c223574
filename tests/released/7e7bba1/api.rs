//! A consumer of every item that this release added, which spells out the types that it relies on.

use std::error::Error;
use std::fmt::Debug;
use std::hash::Hash;
use std::ops::RangeInclusive;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use tiny_vm::asm::{Program, assemble};
use tiny_vm::rand_core::{Rng, SeedableRng};
use tiny_vm::{
    AsyncHost, AsyncIo, Attached, CallError, Detached, Fault, FaultKind, Image, ImageError, Io,
    LoadError, Memory, MemoryError, RangeError, Stop, Vm, WordSize, heapless, tiny, tiny_module,
};

macro_rules! in_both_forms {
    ($plain:ident $native:ident { $($program:tt)* }) => {
        tiny_module! { mod $plain { $($program)* } }
        tiny_module! { mod $native { .native $($program)* } }
    };
}

in_both_forms!(plain native {
    .word u16
    .cell step  .cell count  .cell last[2]  .cell type  .cell self
    .input [step] 1..10  .input [type]
    .state [count] 10..=100 = 20  .state last[..] 0..=9
    .output [count]  .output [self] 0..=1  .output last[..]
    .expect [count] == old[count] + [step] || [self] == 1 && [count] % 10 == 0
    .sub remember  MOV [last + 1] [last]  MOV [last] [step]  .end
          CALL remember
          ADD [count] [step]
          JLS done [count] 101
          MOV [count] 10  MOV [self] 1
    done: HALT
});

fn is_plain_data<T: Copy + Debug + Default + Eq + Hash + Send + Sync>() {}
fn is_error<E: Copy + Eq + Error + defmt::Format + Send + Sync + 'static>() {}

macro_rules! check_script {
    ($module:ident, $script:expr) => {{
        use $module::{Error, Inputs, Outputs, Script, State};
        is_plain_data::<(Inputs, Outputs, State)>();
        is_error::<Error>();
        is_error::<RangeError<Script>>();

        let mut script = $script;
        let outputs: Result<Outputs, Error> = script.call(Inputs { step: 4u16, r#type: 0u16 });
        assert_eq!(outputs, Ok(Outputs { count: 24u16, self_: 0u16, last: [4u16, 0] }));
        assert_eq!(script.call_with(Inputs::default(), &mut ()).map(|out| out.count), Ok(25));
        assert_eq!(script.state(), State { count: 25, last: [1, 4] });

        let refused: CallError<Script> = script.call(Inputs { step: 10, r#type: 0 }).unwrap_err();
        let CallError::Input(cause) = refused else { panic!("{refused}") };
        let (name, range): (&'static str, RangeInclusive<u32>) = (cause.name(), cause.range());
        assert_eq!((name, range), ("step", 1..=9));
        assert_eq!(refused.to_string(), "the input `step` is outside 1..=9");

        let restored: Result<(), RangeError<Script>> = script.restore(State::default());
        assert_eq!((restored, script.clone().state().count), (Ok(()), 20));
        assert_eq!(script.restore(State { count: 9, last: [0; 2] }).unwrap_err().name(), "count");
        let limits: (usize, u64) = ($module::CELL_COUNT, $module::MAX_STEPS);
        assert_eq!(limits, (7, 10));
    }};
}

#[test]
fn a_contract_keeps_its_items() {
    check_script!(plain, const { plain::Script::new() });
    check_script!(native, native::Script::default());
    check_script!(plain, const { plain::Updatable::<32, 8>::new() });
    check_script!(native, native::Updatable::<32, 8>::default());
    assert_eq!(plain::Script::new(), plain::Script::default());
}

// A native call that needs no host is `const`, through subroutines and pointers too.
tiny_module! {
    mod pointed {
        .native .cell pair[2] .cell i .cell to .cell from .cell chosen
        .input pair[..] 0..=9  .input [i] 0..=1  .output [chosen]
        .sub fetch  MOV [to] &chosen  MOV [from] &pair  ADD [from] [i]  MMOV [to] [from]  .end
        CALL fetch  CALL fetch  HALT
    }
}
const _: () = {
    let inputs = native::Inputs { step: 9, r#type: 0 };
    assert!(matches!(native::Script::new().call(inputs), Ok(out) if out.count == 29));
    let inputs = pointed::Inputs { pair: [3, 8], i: 1 };
    assert!(matches!(pointed::Script::new().call(inputs), Ok(pointed::Outputs { chosen: 8 })));
};
const _: fn(&RangeError<plain::Script>) -> RangeInclusive<u32> = {
    const fn range(error: &RangeError<plain::Script>) -> RangeInclusive<u32> {
        error.range()
    }
    range
};

#[test]
fn an_updatable_keeps_its_methods_and_refusals() {
    let program: Program = assemble(
        ".cell pair[2] .cell i .cell chosen
        .input pair[..] 0..=9  .input [i] 0..=1  .output [chosen]  MOV [chosen] 77  HALT",
    )
    .unwrap();
    let bytes: Vec<u8> = program.image().unwrap();
    let mut device = pointed::Updatable::<8, 8>::new();
    let loaded: Result<(), LoadError> = device.load(&bytes, 2u64);
    assert_eq!((loaded, device.is_updated()), (Ok(()), true));
    assert_eq!(device.call(pointed::Inputs::default()), Ok(pointed::Outputs { chosen: 77 }));
    device.revert();
    assert_eq!(device.call(pointed::Inputs::default()), Ok(pointed::Outputs { chosen: 0 }));

    assert_eq!(device.load(&bytes, 1), Err(LoadError::TooSlow));
    assert_eq!(device.load(&bytes[..30], 9), Err(LoadError::from(ImageError::CutOff)));
    assert_eq!(pointed::Updatable::<3, 8>::new().load(&bytes, 9), Err(LoadError::TooLong));
    assert_eq!(plain::Updatable::<8, 8>::new().load(&bytes, 9), Err(LoadError::OtherWordSize));
    let other = assemble(".cell n .output [n] HALT").unwrap().image().unwrap();
    assert_eq!(device.load(&other, 9), Err(LoadError::OtherContract));

    let image: Image<'_> = Image::parse(&bytes).unwrap();
    let facts: (&[u8], WordSize, u64, Option<u64>) =
        (image.as_bytes(), image.word_size(), image.cell_count(), image.max_steps());
    assert_eq!(facts, (&bytes[..], WordSize::U8, 4, Some(2)));
    assert_eq!(image.code::<u8>().map(|code| code.len()), Some(4));
    is_error::<LoadError>();
    is_error::<ImageError>();
}

const _: [LoadError; 6] = [
    LoadError::NotProved,
    LoadError::TooManyCells,
    LoadError::Image(ImageError::NotAnImage),
    LoadError::Image(ImageError::LaterVersion(255u8)),
    LoadError::Image(ImageError::Damaged),
    LoadError::Image(ImageError::Malformed),
];
const _: [plain::Error; 3] =
    [CallError::Fault(FaultKind::MemoryNotReady), CallError::NoInput, CallError::OutOfFuel];
const _: [fn(RangeError<plain::Script>) -> plain::Error; 2] = [CallError::State, CallError::Output];

#[test]
fn a_machine_can_be_detached() {
    let code = tiny! { loop: ADD [0] 1  JLS loop [0] 3  HALT };
    let mut machine: Detached = const { Detached::new([0; 256]) };
    machine.memory_mut()[1] = 9;
    {
        let mut attached: Attached<'_, u8, [u8; 256]> = machine.attach_mut(&code);
        assert_eq!(attached.run_for(2, &mut ()), Ok(Stop::OutOfFuel));
    }
    let mut vm: Vm<'_> = machine.clone().attach(&code);
    assert_eq!(vm.run_for(99, &mut ()), Ok(Stop::Halted));
    assert_eq!((machine.steps(), &vm.detach().memory()[..2]), (2, &[3, 9][..]));
}

/// One cell, whose first access is not ready.
struct Slow(Option<u8>);

impl Memory<u8> for Slow {
    fn load(&mut self, _: u8) -> Result<u8, MemoryError> {
        self.0.ok_or(MemoryError::NotReady)
    }

    fn store(&mut self, address: u8, value: u8) -> Result<(), MemoryError> {
        self.load(address).map(|_| self.0 = Some(value))
    }

    fn poll_access(&mut self, _: &mut Context<'_>) -> Poll<()> {
        self.0 = Some(0);
        Poll::Ready(())
    }
}

fn run_to_end<H: AsyncHost + ?Sized>(code: &[u8], host: &mut H) -> Result<Stop, Fault> {
    let mut vm = Vm::with_memory(code, Slow(None));
    let mut future = pin!(vm.run_async(2u64, host));
    let mut context = Context::from_waker(Waker::noop());
    let ready = |_| match future.as_mut().poll(&mut context) {
        Poll::Ready(end) => Some(end),
        Poll::Pending => None,
    };
    (0..1000).find_map(ready).unwrap()
}

#[test]
fn a_run_is_a_future_on_each_kind_of_host() {
    let mut buffer = [0; 2];
    let mut host = AsyncIo::new(&mut buffer[..]).input(&b"ok"[..]);
    let echo = tiny! { loop: AREAD [0]  APRINT [0]  JMP loop };
    assert_eq!(run_to_end(&echo, &mut host), Ok(Stop::WaitingForInput));
    let error: Option<embedded_io::ErrorKind> = host.take_error();
    assert_eq!((error, host.get_mut().len()), (None, 0));
    assert_eq!(&buffer, b"ok");

    let (mut output, mut sum) = (heapless::Vec::<u8, 4>::new(), 0);
    assert_eq!(run_to_end(&tiny! { NOT [0]  HALT }, &mut ()), Ok(Stop::Halted));
    assert_eq!(run_to_end(&tiny! { APRINT 5  HALT }, &mut |byte| sum += byte), Ok(Stop::Halted));
    let generator: &mut dyn Rng = &mut rand_pcg::Pcg32::seed_from_u64(1);
    let mut host = Io::new(&mut output).random(generator).random_max(0);
    assert_eq!(run_to_end(&tiny! { RANDOM [0]  DPRINT [0]  HALT }, &mut host), Ok(Stop::Halted));
    assert_eq!((sum, &output[..]), (5, &b"0"[..]));

    fn is_send(_: impl Send) {}
    is_send(Vm::new(&echo).run_async(1, &mut AsyncIo::new(&mut buffer[..])));
}
