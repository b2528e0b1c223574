//! Receives programs over the UART, and runs those that are sound for a limited time.
//!
//! A frame is the code and its CRC, COBS-encoded, then a zero. So a damaged frame cannot take the
//! next one with it. A frame with no code ends the demonstration.

#![no_std]
#![no_main]

use firmware::{Uart, entry, exit};
use tiny_vm::{EmbeddedIo, Stop, Vm, verify};

const CRC: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_IBM_SDLC);
const STEPS_A_SLICE: u64 = 1_000;
const MOST_STEPS: u64 = 50_000;

type Frame = heapless::Vec<u8, 512>;

#[entry]
fn main() -> ! {
    let mut uart = Uart::start();
    loop {
        let mut frame = Frame::new();
        match receive(&mut uart, &mut frame) {
            Ok([]) => exit(true),
            Ok(code) => match verify(code) {
                Ok(()) => run(code, &mut uart),
                Err(fault) => writeln!(uart, "refused: {fault}"),
            },
            Err(reason) => writeln!(uart, "refused: {reason}"),
        }
    }
}

fn receive<'a>(uart: &mut Uart, frame: &'a mut Frame) -> Result<&'a [u8], &'static str> {
    let mut fits = true;
    while let byte @ 1.. = uart.receive() {
        fits &= frame.push(byte).is_ok();
    }
    if !fits {
        return Err("too long");
    }
    let length = cobs::decode_in_place(frame).map_err(|_| "damaged in transit")?;
    match frame[..length].split_last_chunk() {
        Some((code, &crc)) if CRC.checksum(code) == u16::from_le_bytes(crc) => Ok(code),
        _ => Err("damaged in transit"),
    }
}

fn run(code: &[u8], uart: &mut Uart) {
    let mut vm = Vm::new(code);
    loop {
        match vm.run_for(STEPS_A_SLICE, &mut EmbeddedIo::new(&mut *uart)) {
            // Between slices is where a product feeds its watchdog and does its other work.
            Ok(Stop::OutOfFuel) if vm.steps() < MOST_STEPS => {}
            Ok(Stop::OutOfFuel) => return writeln!(uart, "stopped after {} steps", vm.steps()),
            Ok(Stop::Halted) => return writeln!(uart, "halted after {} steps", vm.steps()),
            Ok(Stop::WaitingForInput) => return writeln!(uart, "stopped: there is no input"),
            Err(fault) => return writeln!(uart, "stopped: {fault}"),
        }
    }
}
