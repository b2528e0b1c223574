//! Scripts as Embassy tasks. One waits on a timer through a cell, one reads and writes a stream,
//! and one never ends, yet starves neither them nor the main task.

#![no_std]
#![no_main]

mod board;

use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use board::Board;
use embassy_executor::Spawner;
use embassy_sync::blocking_mutex::raw::CriticalSectionRawMutex;
use embassy_sync::{pipe::Pipe, signal::Signal};
use embassy_time::{Duration, Instant, with_timeout};
use firmware::{Uart, exit};
use systick_timer::SystickDriver;
use tiny_vm::{AsyncIo, Stop, Vm, tiny};

/// The most steps that a script takes before the other tasks get their turn.
const SLICE: u64 = 200;

const BLINK: &[u8] = &tiny! {
    .cell led = { board::LED }  .cell wait = { board::WAIT }  .cell blinks = 0
    loop: MOV [wait] 10
          XOR [led] 1
          ADD [blinks] 1
          JLS loop [blinks] 4
          HALT
};

const SHOUT: &[u8] = &tiny! {
    .cell letter
    next:  AREAD [letter]
           JLS print [letter] 'a'
           SUB [letter] 'a' - 'A'
    print: APRINT [letter]
           JMP next
};

const ENDLESS: &[u8] = &tiny! { loop: ADD [0] 1  JMP loop };

// Each is too small for the text, so both ends have to wait.
static QUIET: Pipe<CriticalSectionRawMutex, 4> = Pipe::new();
static LOUD: Pipe<CriticalSectionRawMutex, 4> = Pipe::new();
static BLINKED: Signal<CriticalSectionRawMutex, u8> = Signal::new();
static ENDLESS_ROUNDS: AtomicU32 = AtomicU32::new(0);

// The LM3S6965 starts at 12 MHz. A chip's own HAL would bring its own driver.
embassy_time_driver::time_driver_impl!(static CLOCK: SystickDriver<16> = SystickDriver::new(12_000_000, 11_999));

#[cortex_m_rt::exception]
fn SysTick() {
    CLOCK.systick_interrupt();
}

#[embassy_executor::task]
async fn blink() {
    let mut vm = Vm::with_memory(BLINK, Board::default());
    if vm.run_async(SLICE, &mut ()).await == Ok(Stop::Halted) {
        BLINKED.signal(vm.memory().switches);
    }
}

#[embassy_executor::task]
async fn shout() {
    let _ = Vm::with_memory(SHOUT, [0; 1])
        .run_async(SLICE, &mut AsyncIo::new(&LOUD).input(&QUIET))
        .await;
    exit(false)
}

#[embassy_executor::task]
async fn endless() {
    let mut vm = Vm::with_memory(ENDLESS, [0; 1]);
    // Dropping the future is the time limit, and the next one goes on from there.
    while with_timeout(Duration::from_millis(20), vm.run_async(SLICE, &mut ())).await.is_err() {
        ENDLESS_ROUNDS.fetch_add(1, Relaxed);
    }
    exit(false)
}

#[embassy_executor::main]
async fn main(spawner: Spawner) {
    let Some(mut core) = cortex_m::Peripherals::take() else { exit(false) };
    CLOCK.start(&mut core.SYST);
    let mut uart = Uart::start();
    let start = Instant::now();
    let (Ok(endless), Ok(blink), Ok(shout)) = (endless(), blink(), shout()) else { exit(false) };
    spawner.spawn(endless);
    spawner.spawn(blink);
    spawner.spawn(shout);

    for mut word in ["scripts ", "can ", "wait\n"].map(str::as_bytes) {
        while !word.is_empty() {
            let sent = QUIET.write(word).await;
            for _ in 0..sent {
                let mut letter = [0];
                LOUD.read(&mut letter).await;
                uart.send(letter[0]);
            }
            word = &word[sent..];
        }
    }
    let switches = BLINKED.wait().await;
    writeln!(
        uart,
        "the LED switched {switches} times, in 40 ms or more: {}",
        start.elapsed().as_millis() >= 40
    );
    writeln!(uart, "the endless script ran meanwhile: {}", ENDLESS_ROUNDS.load(Relaxed) > 0);
    exit(true)
}
