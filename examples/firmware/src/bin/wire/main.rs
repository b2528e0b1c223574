//! A control loop whose script is replaced over the UART, with its state kept.
//!
//! So that its output is always the same, it ticks twice after each image. A product would tick on
//! a timer, and hand the receiver each byte as it comes.

#![no_std]
#![no_main]

mod receiver;

use firmware::{Uart, entry, exit};
use receiver::Receiver;

tiny_vm::tiny_module! { mod fan { .include "scripts/fan.tiny" } }

/// Room for 128 words and 16 cells.
type Fan = fan::Updatable<128, 16>;

/// What a tick has time for.
const MOST_STEPS: u64 = 500;
/// Ends the demonstration.
const FAREWELL: &[u8; 8] = b"the end\n";

#[entry]
fn main() -> ! {
    let (mut uart, mut fan, mut receiver) = (Uart::start(), Fan::new(), Receiver::<512>::new());
    tick(&mut fan, &mut uart);
    let mut latest = [0; FAREWELL.len()];
    while latest != *FAREWELL {
        let byte = uart.receive();
        latest.rotate_left(1);
        latest[FAREWELL.len() - 1] = byte;
        receiver.push(byte, |image| {
            // A product checks a signature here, since a CRC does not say who sent the image.
            match image.and_then(|image| fan.load(image, MOST_STEPS)) {
                Ok(()) => writeln!(uart, "loaded"),
                Err(error) => writeln!(uart, "refused: {error}"),
            }
            tick(&mut fan, &mut uart);
        });
    }
    exit(true)
}

fn tick(fan: &mut Fan, uart: &mut Uart) {
    for _ in 0..2 {
        match fan.call(fan::Inputs { temperature: 2400, setpoint: 2000 }) {
            Ok(outputs) => writeln!(uart, "  speed {}", outputs.speed),
            Err(error) => {
                writeln!(uart, "  {error}, so back to the built-in script");
                fan.revert();
            }
        }
    }
}
