//! Updates on a mock board: through power cuts, at full speed, and with scripts that lie.

mod board;

use std::cell::RefCell;

use board::{Board, Chip, FLASH_BYTES};
use tiny_vm::asm::{Assembler, assemble};
use tiny_vm::{ImageError, LoadError};
use updater::{Device, IMAGE_BYTES, Receiver, fan};

const CONTRACT: &str = include_str!("../../../firmware/scripts/contract.tiny");
const READINGS: fan::Inputs = fan::Inputs { temperature: 0, setpoint: 0 };

fn image(code: &str) -> Vec<u8> {
    assemble(&format!("{CONTRACT} MOV [alarm] 1 {code} HALT")).unwrap().image().unwrap()
}

/// A script that can be told from the others, since it sets this speed.
fn setting(speed: u16) -> Vec<u8> {
    image(&format!("{} MOV [speed] {speed}", "MOV [speed] 0 ".repeat(usize::from(speed % 30))))
}

/// One that says that it is proved, and leaves the speed's range once that is over 500.
fn liar() -> Vec<u8> {
    let source = format!("{CONTRACT} ADD [speed] 500 HALT");
    let mut image = Assembler::new().unchecked().assemble("liar", source).unwrap().image().unwrap();
    image[16] = 2;
    let (body, crc) = image.split_last_chunk_mut().unwrap();
    *crc = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(body).to_le_bytes();
    image
}

fn new_chip() -> RefCell<Chip> {
    Chip::with_flash(vec![0xff; FLASH_BYTES])
}

struct Running<'a>(Device<Board<'a>>, Board<'a>);

impl<'a> Running<'a> {
    fn boot(chip: &'a RefCell<Chip>) -> Self {
        Self(Device::boot(Board(chip), 0..FLASH_BYTES as u32, &mut Board(chip)), Board(chip))
    }

    fn speed(&mut self) -> u16 {
        self.0.tick(READINGS, &mut self.1).unwrap().speed
    }

    /// Sends some bytes with no pause, and waits until the device has saved. It ticks after each image.
    fn send(&mut self, bytes: &[u8]) -> Vec<u16> {
        self.1.0.borrow_mut().line.extend(bytes);
        let mut speeds = Vec::new();
        for _ in 0..=bytes.len() {
            if self.0.serve(&mut self.1) {
                // Checking an image and loading it take about 4 ms.
                self.1.0.borrow_mut().work(50);
                speeds.push(self.speed());
            }
        }
        speeds
    }
}

#[test]
fn a_script_goes_on_from_its_state_after_a_reset() {
    // A board need not come with its flash erased.
    for blank in [0xff, 0, 0x5a] {
        let chip = Chip::with_flash(vec![blank; FLASH_BYTES]);
        assert_eq!(Running::boot(&chip).send(&image("JGT a [speed] 900 ADD [speed] 7 a:")), [207]);
        assert_eq!(Running::boot(&chip).speed(), 214, "{}", chip.borrow().sent);
    }
}

#[test]
fn after_a_power_cut_at_any_write_or_erase_the_old_script_or_the_new_one_runs() {
    let chip = new_chip();
    let mut cuts = 0;
    Running::boot(&chip).send(&setting(600));
    for (old, new) in (600..).step_by(13).zip((613..).step_by(13)).take(12) {
        let update = setting(new);
        let retry = setting(1);
        for power in 1.. {
            let failing = Chip::with_flash(chip.borrow().flash.clone());
            let mut device = Running::boot(&failing);
            assert_eq!(device.speed(), old);
            failing.borrow_mut().power = Some(power);
            device.send(&update);
            let is_cut = failing.borrow_mut().power.take() == Some(0);

            let mut device = Running::boot(&failing);
            let speed = device.speed();
            assert!(speed == new || (is_cut && speed == old), "{speed} after {power} writes");
            // What the cut left behind must not be in the way of the next update.
            device.send(&retry);
            assert_eq!(Running::boot(&failing).speed(), 1, "after {power} writes");
            if !is_cut {
                break;
            }
            cuts += 1;
        }
        let mut device = Running::boot(&chip);
        device.speed();
        device.send(&update);
    }
    assert!(cuts > 1000 && chip.borrow().erases > 4, "{cuts} cuts");
}

#[test]
fn images_that_are_sent_back_to_back_all_arrive() {
    let chip = new_chip();
    let speeds = [29, 30, 59, 60, 61, 62, 63, 64];
    assert_eq!(Running::boot(&chip).send(&speeds.map(setting).concat()), speeds);
    assert_eq!(chip.borrow().lost, 0);
    assert_eq!(Running::boot(&chip).speed(), 64);
}

#[test]
fn a_script_that_breaks_its_contract_gives_way_to_the_last_good_one() {
    for resets_first in [false, true] {
        let chip = new_chip();
        let mut device = Running::boot(&chip);
        assert_eq!(device.send(&setting(0)), [0]);
        // Neither an update before the first tick nor one that is sent twice may lose the good script.
        device = Running::boot(&chip);
        assert_eq!(device.send(&liar().repeat(2)), [500, 1000]);
        if resets_first {
            device = Running::boot(&chip);
        }
        assert!(
            device.0.tick(fan::Inputs { temperature: 9999, ..READINGS }, &mut device.1).is_err()
        );
        assert!(!chip.borrow().sent.contains("back to"));
        assert_eq!(device.speed(), 0);
        device.send(&[]);
        assert_eq!(Running::boot(&chip).speed(), 0);
        assert_eq!(chip.borrow().sent.matches("back to the last good script").count(), 1);
    }
}

fn received(bytes: &[u8]) -> Vec<Result<Vec<u8>, LoadError>> {
    let mut receiver = Receiver::default();
    let mut all = Vec::new();
    bytes.iter().for_each(|&byte| receiver.push(byte, |image| all.push(image.map(Vec::from))));
    all
}

#[test]
fn no_broken_image_takes_a_good_one_with_it() {
    // Once they are packed, the words of data are the magic number.
    let long = setting(29);
    let good = image("HALT .data 0x2a09, 0x56, 0x4d");
    for length in 0..long.len() {
        for repeats in [1, 5] {
            let found = received(&[long[..length].repeat(repeats), good.clone()].concat());
            assert_eq!(
                Vec::from_iter(found.into_iter().flatten()),
                [&good[..]],
                "after {length} bytes"
            );
        }
    }
    let mut damaged = long.clone();
    let mut later = long;
    let huge = image(&"NOT [setpoint] ".repeat(IMAGE_BYTES));
    damaged[60] = !damaged[60];
    later[4] = 9;
    assert_eq!(
        received(&[damaged, later, huge, good.clone()].concat()),
        [
            Err(ImageError::Damaged.into()),
            Err(ImageError::LaterVersion(9).into()),
            Err(LoadError::TooLong),
            Ok(good)
        ]
    );
}
