//! Output, input and randomness.

use std::collections::VecDeque;
use std::convert::Infallible;

use embedded_io::ErrorKind;
use tiny_vm::rand_core::TryRng;
use tiny_vm::{EmbeddedIo, FaultKind, Host, Io, StdIo, Stop, Vm, tiny};

const ECHO: &[u8] = &tiny! { loop: AREAD [0]  APRINT [0]  JMP loop };

fn run(vm: &mut Vm<'_>, host: &mut impl Host) -> Result<Stop, FaultKind> {
    vm.run(host).map_err(|fault| fault.kind())
}

#[test]
fn waiting_for_input_takes_no_step_and_resumes() {
    let (mut vm, mut output, mut queue) =
        (Vm::new(ECHO), Vec::new(), heapless::Deque::<u8, 4>::new());
    assert_eq!(
        (run(&mut vm, &mut Io::new(&mut output).input(&mut queue)), vm.steps()),
        (Ok(Stop::WaitingForInput), 0)
    );
    queue.push_back(b'a').unwrap();
    assert_eq!(
        (run(&mut vm, &mut Io::new(&mut output).input(&mut queue)), vm.steps()),
        (Ok(Stop::WaitingForInput), 3)
    );
    let mut more = b"bc".iter().copied();
    assert_eq!(
        run(&mut vm, &mut Io::new(&mut output).input(&mut || more.next())),
        Ok(Stop::WaitingForInput)
    );
    assert_eq!(output, b"abc");
}

/// Gives every byte in turn, or with a stride of zero always the same.
struct Counter {
    next: u8,
    stride: u8,
}

impl TryRng for Counter {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        self.next = self.next.wrapping_add(self.stride);
        Ok(u32::from_le_bytes([self.next; 4]))
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        self.try_next_u32().map(u64::from)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.try_next_u32().map(|word| bytes.fill(word as u8))
    }
}

#[test]
fn narrowed_randomness_has_no_bias() {
    for max in 0..=u8::MAX {
        let (mut counter, mut nothing) = (Counter { next: u8::MAX, stride: 1 }, ());
        let mut host = Io::new(&mut nothing).random(&mut counter).random_max(max);
        let mut counts = vec![0; usize::from(max) + 1];
        (0..counts.len() * 256).for_each(|_| counts[usize::from(host.random_byte().unwrap())] += 1);
        assert!(counts.iter().all(|&count| count == 256), "0..={max}: {counts:?}");
    }
}

#[test]
fn a_stuck_generator_faults_and_does_not_hang() {
    let mut stuck = Counter { next: u8::MAX, stride: 0 };
    let end = run(
        &mut Vm::new(&tiny! { RANDOM [0]  HALT }),
        &mut Io::new(&mut ()).random(&mut stuck).random_max(25),
    );
    assert_eq!(end, Err(FaultKind::NoRandomSource));
}

/// A device that follows a script: each call moves so many bytes, or fails.
struct Scripted<E> {
    script: VecDeque<Result<usize, E>>,
    written: Vec<u8>,
    is_ready: bool,
}

impl<E> Scripted<E> {
    fn new(script: impl Into<VecDeque<Result<usize, E>>>) -> Self {
        Self { script: script.into(), written: Vec::new(), is_ready: false }
    }

    fn take(&mut self, bytes: &[u8]) -> Result<usize, E> {
        self.script.pop_front().unwrap().inspect(|&count| self.written.extend(&bytes[..count]))
    }

    fn give(&mut self, buffer: &mut [u8]) -> Result<usize, E> {
        self.script.pop_front().unwrap().inspect(|&count| buffer[..count].fill(b'r'))
    }
}

impl embedded_io::ErrorType for Scripted<ErrorKind> {
    type Error = ErrorKind;
}

impl embedded_io::Write for Scripted<ErrorKind> {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        self.take(bytes)
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        Ok(())
    }
}

impl embedded_io::Read for Scripted<ErrorKind> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        self.give(buffer)
    }
}

impl embedded_io::ReadReady for Scripted<ErrorKind> {
    fn read_ready(&mut self) -> Result<bool, ErrorKind> {
        Ok(self.is_ready)
    }
}

impl embedded_io::WriteReady for Scripted<ErrorKind> {
    fn write_ready(&mut self) -> Result<bool, ErrorKind> {
        Ok(self.is_ready)
    }
}

impl std::io::Write for Scripted<std::io::ErrorKind> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        Ok(self.take(bytes)?)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

impl std::io::Read for Scripted<std::io::ErrorKind> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        Ok(self.give(buffer)?)
    }
}

#[test]
fn embedded_io_output_survives_interruptions_and_errors() {
    let script = [
        Ok(1),
        Err(ErrorKind::Interrupted),
        Err(ErrorKind::WriteZero),
        Ok(1),
        Err(ErrorKind::TimedOut),
        Ok(1),
    ];
    let (mut vm, mut host) =
        (Vm::new(&tiny! { DPRINT 123  HALT }), EmbeddedIo::new(Scripted::new(script)));
    assert_eq!(run(&mut vm, &mut host), Err(FaultKind::OutputFull));
    assert_eq!(
        (run(&mut vm, &mut host), host.take_error()),
        (Err(FaultKind::OutputFailed), Some(ErrorKind::TimedOut))
    );
    assert_eq!(run(&mut vm, &mut host), Ok(Stop::Halted));
    assert_eq!(host.into_inner().written, b"123");
}

#[test]
fn embedded_io_input_tells_late_from_ended_from_failed() {
    let script = [Err(ErrorKind::Other), Ok(1), Ok(1), Ok(0)];
    let (mut vm, mut uart) =
        (Vm::new(ECHO), EmbeddedIo::new(Scripted::new(script)).duplex().poll_reads());
    assert_eq!((run(&mut vm, &mut uart), uart.at_end()), (Ok(Stop::WaitingForInput), false));
    uart.get_mut().is_ready = true;
    assert_eq!(
        (run(&mut vm, &mut uart), uart.take_error()),
        (Err(FaultKind::InputFailed), Some(ErrorKind::Other))
    );
    assert_eq!((run(&mut vm, &mut uart), uart.at_end()), (Ok(Stop::WaitingForInput), true));
    assert_eq!(uart.into_inner().written, b"r");
}

#[test]
fn embedded_io_output_can_be_polled() {
    let (mut vm, mut host) = (
        Vm::new(&tiny! { APRINT '!'  HALT }),
        EmbeddedIo::new(Scripted::new([Ok(1)])).poll_writes(),
    );
    assert_eq!(run(&mut vm, &mut host), Err(FaultKind::OutputFull));
    host.get_mut().is_ready = true;
    assert_eq!(run(&mut vm, &mut host), Ok(Stop::Halted));
}

#[test]
fn std_io_retries_waits_and_keeps_its_errors() {
    use std::io::ErrorKind::{BrokenPipe, Interrupted, WouldBlock};
    let mut input =
        StdIo::new(Scripted::new([Err(WouldBlock), Err(Interrupted), Ok(1), Err(BrokenPipe)]));
    let mut output = StdIo::new(Scripted::new([Ok(0), Err(BrokenPipe), Ok(1)]));
    let mut vm = Vm::new(ECHO);
    let ends = [(); 4].map(|()| run(&mut vm, &mut Io::new(&mut output).input(&mut input)));
    assert_eq!(
        ends,
        [
            Ok(Stop::WaitingForInput),
            Err(FaultKind::OutputFull),
            Err(FaultKind::OutputFailed),
            Err(FaultKind::InputFailed)
        ]
    );
    assert_eq!(output.take_error().map(|error| error.kind()), Some(BrokenPipe));
    assert_eq!(output.into_inner().written, b"r");
}

// What firmware logs must be loggable.
const _: fn() = || {
    fn loggable<T: defmt::Format>() {}
    loggable::<Result<Stop, tiny_vm::Fault>>();
    loggable::<(tiny_vm::MemoryError, tiny_vm::OutputError, tiny_vm::InputError, tiny_vm::WordSize)>(
    );
};

#[test]
fn views_and_trait_objects_serve_as_parts() {
    use tiny_vm::rand_core::{Rng, SeedableRng};

    let code = tiny_vm::tiny! { AREAD [200] RANDOM [7] AREAD [7] HALT };
    let (mut queue, mut map) =
        (heapless::Deque::<u8, 2>::new(), heapless::LinearMap::<u8, u8, 2>::new());
    queue.push_back(5).unwrap();
    let rng: &mut dyn Rng = &mut rand_pcg::Pcg32::seed_from_u64(1);
    let mut vm = Vm::with_memory(&code, map.as_mut_view());
    let end = vm.run(&mut Io::new(&mut ()).input(queue.as_mut_view()).random(rng));
    assert_eq!(end, Ok(Stop::WaitingForInput));
    let input: &mut dyn tiny_vm::Input = &mut || Some(6);
    assert_eq!(vm.run(&mut Io::new(&mut ()).input(input)), Ok(Stop::Halted));
    assert_eq!((map[&200], map[&7]), (5, 6));
}

/// A device that holds back what is written until it is flushed, and answers only a whole prompt.
#[derive(Default)]
struct Buffered {
    held: Vec<u8>,
    sent: Vec<u8>,
    flushes: usize,
}

impl embedded_io::ErrorType for Buffered {
    type Error = std::convert::Infallible;
}

impl embedded_io::Write for Buffered {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Self::Error> {
        self.held.extend(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> Result<(), Self::Error> {
        self.sent.append(&mut self.held);
        self.flushes += 1;
        Ok(())
    }
}

impl embedded_io::Read for Buffered {
    fn read(&mut self, _: &mut [u8]) -> Result<usize, Self::Error> {
        Ok(usize::from(self.sent == b"name? "))
    }
}

#[test]
fn a_prompt_is_sent_before_its_answer_is_awaited() {
    let code = tiny_vm::tiny! { APRINT "name? "  AREAD [0]  AREAD [0]  HALT };
    let mut uart = tiny_vm::EmbeddedIo::new(Buffered::default()).duplex();
    assert_eq!(Vm::new(&code).run_for(99, &mut uart), Ok(Stop::Halted));
    assert_eq!(uart.get_mut().flushes, 1);

    let mut output = tiny_vm::StdIo::new(std::io::BufWriter::new(Vec::new()));
    let run = |host: &mut dyn tiny_vm::Host| {
        assert_eq!(Vm::new(&code).run_for(99, host), Ok(Stop::Halted))
    };
    run(&mut Io::new(&mut output).input(&mut &b"Al"[..]));
    assert_eq!(output.get_mut().get_ref(), b"", "a slice keeps nobody waiting");
    run(&mut Io::new(&mut output).input(&mut tiny_vm::StdIo::new(&b"Al"[..])));
    assert_eq!(output.get_mut().get_ref(), b"name? name? ");
}
