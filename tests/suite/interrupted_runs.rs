//! Runs that are interrupted: by a memory that is not ready, by detaching, and as futures.

use std::cell::{Cell, RefCell};
use std::future::poll_fn;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use embedded_io_async::{ErrorKind, ErrorType, Read, Write};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use rand_pcg::Pcg32;
use tiny_vm::rand_core::{Rng, SeedableRng};
use tiny_vm::{AsyncIo, Detached, Fault, FaultKind, Io, Memory, MemoryError, Slot, Stop, Vm, tiny};

use crate::support::{bytes, for_all};

const INPUT: &[u8] = b"\x01\x02\x00\x07\x03";

/// Says "not yet" at random, or with no generator never.
struct Mood(Option<RefCell<Pcg32>>);

impl Mood {
    fn new(seed: u64) -> Self {
        Self(Some(Pcg32::seed_from_u64(seed).into()))
    }

    fn is_late(&self) -> bool {
        self.0.as_ref().is_some_and(|rng| rng.borrow_mut().next_u32() % 5 < 2)
    }

    async fn delay(&self) {
        poll_fn(|_| if self.is_late() { Poll::Pending } else { Poll::Ready(()) }).await;
    }
}

/// Cells that log each access. Reading `[7]` counts it up, so a second read would show.
struct Pins<'a> {
    cells: [u8; 8],
    accesses: Vec<(u8, Option<u8>)>,
    mood: &'a Mood,
}

impl<'a> Pins<'a> {
    fn new(mood: &'a Mood) -> Self {
        Self { cells: [0, 1, 2, 3, 7, 7, 200, 0], accesses: Vec::new(), mood }
    }

    fn access(&mut self, address: u8, value: Option<u8>) -> Result<&mut u8, MemoryError> {
        if self.mood.is_late() {
            return Err(MemoryError::NotReady);
        }
        self.accesses.push((address, value));
        self.cells[7] = self.cells[7].wrapping_add(u8::from(address % 8 == 7));
        Ok(&mut self.cells[usize::from(address % 8)])
    }
}

impl Memory<u8> for Pins<'_> {
    fn load(&mut self, address: u8) -> Result<u8, MemoryError> {
        self.access(address, None).copied()
    }

    fn store(&mut self, address: u8, value: u8) -> Result<(), MemoryError> {
        self.access(address, Some(value)).map(|cell| *cell = value)
    }

    /// None of them, which still has the fast path of an engine look.
    fn as_plain_cells(&mut self) -> Option<&mut [u8]> {
        Some(&mut [])
    }

    fn poll_access(&mut self, _: &mut Context<'_>) -> Poll<()> {
        if self.mood.is_late() { Poll::Pending } else { Poll::Ready(()) }
    }
}

/// Bytes that are read from the front, or written at the back and then flushed.
struct Stream<'a> {
    bytes: Vec<u8>,
    flushed: usize,
    mood: &'a Mood,
}

impl ErrorType for Stream<'_> {
    type Error = ErrorKind;
}

impl Write for Stream<'_> {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        self.mood.delay().await;
        let count = if self.mood.is_late() { 1 } else { bytes.len() };
        if self.mood.is_late() {
            return Err(ErrorKind::Interrupted);
        }
        self.bytes.extend(&bytes[..count]);
        Ok(count)
    }

    async fn flush(&mut self) -> Result<(), ErrorKind> {
        self.mood.delay().await;
        self.flushed = self.bytes.len();
        Ok(())
    }
}

impl Read for Stream<'_> {
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        self.mood.delay().await;
        let count = buffer.len().min(self.bytes.len());
        buffer[..count].copy_from_slice(&Vec::from_iter(self.bytes.drain(..count)));
        Ok(count)
    }
}

/// Programs of every form, which go round a few times.
fn programs() -> impl Strategy<Value = Vec<u8>> {
    let forms = [
        "ADD [a] [b]",
        "XOR [a] 5",
        "NOT [a]",
        "MOV [a] [b]",
        "MMOV [a] [b]",
        "DPRINT [a]",
        "APRINT [a]",
        "DPRINT [6] DPRINT [6] APRINT \"some long text to fill a buffer\"",
        "AREAD [a]",
        "RANDOM [a]",
        "MOV [4] ln JLS [4] [a] [b] NOT [b] ln:",
        "MOV [4] ln JZ [4] [a] NOT [b] ln:",
        "JGT ln [a] [b] NOT [a] ln:",
        "APRINT 65 AND [7] 1 DIV [a] [7]",
    ];
    vec((select(forms.to_vec()), 0..8u8, 0..8u8), 1..4).prop_map(|lines| {
        let line = |(at, (form, a, b)): (usize, &(&str, u8, u8))| {
            form.replace("[a]", &format!("[{a}]"))
                .replace("[b]", &format!("[{b}]"))
                .replace("ln", &format!("l{at}"))
                + "\n"
        };
        bytes(
            &(lines.iter().enumerate().map(line).collect::<String>()
                + "ADD [7] 40 JLS 0 [7] 150 HALT"),
        )
    })
}

type Record = (Result<Stop, Fault>, u64, Vec<(u8, Option<u8>)>, Vec<u8>);

/// `None` if it does not end.
fn plain_run(code: &[u8]) -> Option<Record> {
    let mood = Mood(None);
    let (mut vm, mut output, mut rng) =
        (Detached::new(Pins::new(&mood)), Vec::new(), Pcg32::seed_from_u64(0));
    let end = vm
        .attach_mut(code)
        .run_for(300, &mut Io::new(&mut output).input(&mut &*INPUT).random(&mut rng));
    (end != Ok(Stop::OutOfFuel)).then(|| (end, vm.steps(), vm.memory().accesses.clone(), output))
}

#[test]
fn each_access_happens_once_however_often_the_memory_is_not_ready() {
    let compared = Cell::new(0);
    for_all(600, (programs(), any::<u64>()), |(code, seed)| {
        let Some(expected) = plain_run(&code) else { return };
        let (mood, mut rng, mut input) = (Mood::new(seed), Pcg32::seed_from_u64(0), INPUT);
        let (mut machine, mut output) = (Detached::new(Pins::new(&mood)), Vec::new());
        let end = loop {
            // The output has room for one byte, or for none.
            let (mut room, mut slots) =
                (heapless::Vec::<u8, 1>::new(), vec![Slot::EMPTY; code.len()]);
            let taken = usize::from(mood.is_late() && room.push(0).is_ok());
            let mut host = Io::new(&mut room).input(&mut input).random(&mut rng);
            let mut vm = machine.attach(&code).predecoded(&mut slots);
            let end = if mood.is_late() {
                vm.run_for(seed % 4 + 1, &mut host)
            } else {
                vm.run_observed(seed % 3, &mut host, drop)
            };
            machine = vm.detach();
            output.extend(&room[taken..]);
            let goes_on = matches!(
                end.map_err(|fault| fault.kind()),
                Ok(Stop::OutOfFuel) | Err(FaultKind::MemoryNotReady | FaultKind::OutputFull)
            );
            if !goes_on {
                break end;
            }
        };
        assert_eq!((end, machine.steps(), machine.memory().accesses.clone(), output), expected);
        compared.set(compared.get() + 1);
    });
    assert!(compared.get() > 300);
}

#[test]
fn a_future_that_is_dropped_at_every_await_loses_and_repeats_nothing() {
    for_all(600, (programs(), any::<u64>()), |(code, seed)| {
        let Some(expected) = plain_run(&code) else { return };
        let (mood, mut rng) = (Mood::new(seed), Pcg32::seed_from_u64(0));
        let stream = |bytes: &[u8]| Stream { bytes: bytes.into(), flushed: 0, mood: &mood };
        let (mut streams, mut vm) = (
            AsyncIo::new(stream(b"")).input(stream(INPUT)),
            Vm::with_memory(&code, Pins::new(&mood)),
        );
        let polls = if seed % 4 == 0 { 7 } else { 1 };
        let end = loop {
            let mut host = Io::new(&mut streams).random(&mut rng);
            let mut future = pin!(vm.run_async(seed % 50, &mut host));
            let mut poll = |_| match future.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
                Poll::Ready(end) => Some(end),
                Poll::Pending => None,
            };
            if let Some(end) = (0..polls).find_map(&mut poll) {
                break end;
            }
        };
        let Stream { bytes, flushed, .. } = streams.get_mut();
        assert_eq!(
            (end, vm.steps(), vm.into_memory().accesses, bytes[..*flushed].into()),
            expected
        );
    });
}

#[test]
fn an_endless_program_yields_after_each_slice() {
    fn sendable<F: Future + Send>(future: F) -> F {
        future
    }
    let (mut vm, mut host) = (Vm::new(&tiny! { a: ADD [0] 1 JMP a }), ());
    let mut context = Context::from_waker(Waker::noop());
    {
        let mut future = pin!(sendable(vm.run_async(10, &mut host)));
        assert!((0..3).all(|_| future.as_mut().poll(&mut context).is_pending()));
    }
    assert_eq!(vm.steps(), 30);
}

#[test]
fn a_stream_that_takes_no_more_is_a_fault_that_loses_nothing() {
    let (mut first, mut second) = ([0; 2], [0; 1]);
    let (mut vm, mut host) = (Vm::new(&tiny! { DPRINT 123 HALT }), AsyncIo::new(&mut first[..]));
    let mut run = |host: &mut AsyncIo<&mut [u8]>| {
        pin!(vm.run_async(9, host))
            .poll(&mut Context::from_waker(Waker::noop()))
            .map_err(|fault| fault.kind())
    };
    assert_eq!(
        (run(&mut host), host.take_error()),
        (Poll::Ready(Err(FaultKind::OutputFull)), Some(ErrorKind::WriteZero))
    );
    *host.get_mut() = &mut second;
    assert_eq!(run(&mut host), Poll::Ready(Ok(Stop::Halted)));
    assert_eq!((first, second), (*b"12", *b"3"));
}

#[test]
fn a_cell_that_is_fixed_after_another_fault_is_read_anew() {
    let mood = Mood(None);
    let mut vm = Vm::with_memory(&tiny! { JMP [6] HALT }, Pins::new(&mood));
    assert_eq!(vm.run_for(9, &mut ()).unwrap_err().kind(), FaultKind::JumpOutOfRange);
    vm.memory_mut().cells[6] = 2;
    assert_eq!(vm.run_for(9, &mut ()), Ok(Stop::Halted));
}

/// Counts its calls. Its reads are always ready, and its first flush is not.
#[derive(Default)]
struct Counter {
    writes: usize,
    flushes: usize,
    is_interrupted: bool,
}

impl ErrorType for Counter {
    type Error = ErrorKind;
}

impl Counter {
    fn unless_interrupted<T>(&self, value: T) -> Result<T, ErrorKind> {
        if self.is_interrupted { Err(ErrorKind::Interrupted) } else { Ok(value) }
    }
}

impl Write for Counter {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        self.writes += 1;
        assert!(self.writes < 10_000, "it does not yield");
        self.unless_interrupted(bytes.len())
    }

    async fn flush(&mut self) -> Result<(), ErrorKind> {
        self.flushes += 1;
        poll_fn(|_| if self.flushes == 1 { Poll::Pending } else { Poll::Ready(Ok(())) }).await
    }
}

impl Read for Counter {
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        self.write(buffer).await
    }
}

/// Polls a future so many times, and then drops it.
fn polled<T>(times: usize, future: impl Future<Output = T>) -> Option<T> {
    let (mut future, mut context) = (pin!(future), Context::from_waker(Waker::noop()));
    (0..times).find_map(|_| match future.as_mut().poll(&mut context) {
        Poll::Ready(value) => Some(value),
        Poll::Pending => None,
    })
}

const ECHO: &[u8] = &tiny! { a: AREAD [0] APRINT [0] JMP a };

#[test]
fn a_stream_that_is_always_interrupted_is_tried_once_for_each_poll() {
    let interrupted = || Counter { is_interrupted: true, ..Counter::default() };
    let (mut input, mut output) = (interrupted(), interrupted());
    assert_eq!(
        polled(
            5,
            Vm::new(ECHO).run_async(9, &mut AsyncIo::new(Counter::default()).input(&mut input))
        ),
        None
    );
    assert_eq!(
        polled(5, Vm::new(ECHO).run_async(9, &mut AsyncIo::new(&mut output).input(&b"a"[..]))),
        None
    );
    assert_eq!((input.writes, output.writes), (5, 5));
}

#[test]
fn a_read_that_has_taken_its_byte_is_never_dropped() {
    /// On every other read, it takes a byte and is then pending once.
    struct Hesitant(std::slice::Iter<'static, u8>);

    impl ErrorType for Hesitant {
        type Error = ErrorKind;
    }

    impl Read for Hesitant {
        async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
            let Some(&byte) = self.0.next() else { return Ok(0) };
            let mut hesitates = self.0.len().is_multiple_of(2);
            poll_fn(
                |_| if std::mem::take(&mut hesitates) { Poll::Pending } else { Poll::Ready(()) },
            )
            .await;
            buffer[0] = byte;
            Ok(1)
        }
    }

    let mut echoed = [0; 8];
    let mut host = AsyncIo::new(&mut echoed[..]).input(Hesitant(b"abcdefgh".iter()));
    assert_eq!(polled(99, Vm::new(ECHO).run_async(99, &mut host)), Some(Ok(Stop::WaitingForInput)));
    assert_eq!(&echoed, b"abcdefgh");
}

#[test]
fn output_is_flushed_before_a_wait_for_input_even_if_both_share_a_lock() {
    /// One of two halves of a stream, which has so many bytes to read.
    struct Half<'a>(&'a RefCell<(usize, Counter)>);

    impl ErrorType for Half<'_> {
        type Error = ErrorKind;
    }

    #[expect(clippy::await_holding_refcell_ref, reason = "the borrow stands for a lock")]
    impl Read for Half<'_> {
        async fn read(&mut self, _: &mut [u8]) -> Result<usize, ErrorKind> {
            let mut stream = self.0.borrow_mut();
            let Some(left) = stream.0.checked_sub(1) else { return std::future::pending().await };
            stream.0 = left;
            Ok(1)
        }
    }

    impl Write for Half<'_> {
        async fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
            self.0.borrow_mut().1.writes += 1;
            Ok(bytes.len())
        }

        async fn flush(&mut self) -> Result<(), ErrorKind> {
            self.0.borrow_mut().1.flushes += 1;
            Ok(())
        }
    }

    for (ready, flushes) in [(0, 1), (5, 6)] {
        let stream = RefCell::new((ready, Counter::default()));
        let mut vm = Vm::new(&tiny! { a: APRINT '>' AREAD [0] JMP a });
        assert_eq!(
            polled(3, vm.run_async(99, &mut AsyncIo::new(Half(&stream)).input(Half(&stream)))),
            None
        );
        assert_eq!((stream.borrow().1.writes, stream.borrow().1.flushes), (ready + 1, flushes));
    }
}

#[test]
fn output_is_flushed_once_an_endless_program_has_stopped_printing() {
    let mut host = AsyncIo::new(Counter { flushes: 1, ..Counter::default() });
    assert_eq!(
        polled(9, Vm::new(&tiny! { APRINT '!' a: ADD [0] 1 JMP a }).run_async(9, &mut host)),
        None
    );
    assert_eq!((host.get_mut().writes, host.get_mut().flushes), (1, 2));
}

#[test]
fn a_fault_outlasts_a_future_that_is_dropped_during_the_flush() {
    /// Only its first load fails.
    struct Flaky(u8);

    impl Memory<u8> for Flaky {
        fn load(&mut self, _: u8) -> Result<u8, MemoryError> {
            self.0 += 1;
            if self.0 == 1 { Err(MemoryError::Failed) } else { Ok(0) }
        }

        fn store(&mut self, _: u8, _: u8) -> Result<(), MemoryError> {
            Ok(())
        }
    }

    for is_async in [true, false] {
        let mut vm = Vm::with_memory(&tiny! { APRINT 65 MOV [0] [200] HALT }, Flaky(0));
        let mut host = AsyncIo::new(Counter::default());
        assert_eq!(polled(1, vm.run_async(9, &mut host)), None);
        let end = if is_async {
            polled(1, vm.run_async(9, &mut host)).unwrap()
        } else {
            vm.run_for(9, &mut ())
        };
        assert_eq!(
            (end.map_err(|fault| (fault.offset(), fault.kind())), vm.memory().0),
            (Err((2, FaultKind::MemoryFailed)), 1)
        );
        assert_eq!(vm.run_for(9, &mut ()), Ok(Stop::Halted));
    }
}

#[test]
fn a_run_that_draws_is_spawned_on_a_pool_of_threads() {
    const DICE: &[u8] = &tiny! { a: RANDOM [0] APRINT [0] ADD [1] 1 JLS a [1] 50 HALT };
    let mut expected = Vec::new();
    Vm::new(DICE)
        .run_for(999, &mut Io::new(&mut expected).random(&mut Pcg32::seed_from_u64(7)))
        .unwrap();

    let pool = tokio::runtime::Builder::new_multi_thread().worker_threads(2).build().unwrap();
    let task = pool.spawn(async {
        let mut printed = [0; 50];
        let mut host = AsyncIo::new(&mut printed[..]).random(Pcg32::seed_from_u64(7));
        let end = Vm::new(DICE).run_async(3, &mut host).await;
        (end, printed.to_vec())
    });
    assert_eq!(pool.block_on(task).unwrap(), (Ok(Stop::Halted), expected));
}
