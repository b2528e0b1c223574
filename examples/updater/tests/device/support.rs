//! Updates to send, and a device to send them to.

use std::cell::RefCell;

use ed25519_compact::{KeyPair, SecretKey, Seed};
use tiny_vm::asm::{Assembler, assemble};
use updater::{Device, EXAMPLE_KEY, fan};

use crate::board::{Board, Chip, FLASH_BYTES};

pub const CONTRACT: &str = include_str!("../../../firmware/fan/contract.tiny");
pub const READINGS: fan::Inputs = fan::Inputs { temperature: 0, setpoint: 0 };
pub const PAGES: std::ops::Range<u32> = 0..FLASH_BYTES as u32;

pub fn image(code: &str) -> Vec<u8> {
    assemble(&format!("{CONTRACT} MOV [alarm] 1 {code} HALT")).unwrap().compact_image().unwrap()
}

/// A script that can be told from the others, since it sets this speed.
pub fn setting(speed: u16) -> Vec<u8> {
    image(&format!("{} MOV [speed] {speed}", "MOV [speed] 0 ".repeat(usize::from(speed % 30))))
}

/// One that says that it is proved, and leaves the speed's range once that is over 500.
pub fn liar() -> Vec<u8> {
    let source = format!("{CONTRACT} ADD [speed] 500 HALT");
    let mut image = Assembler::new().unchecked().assemble("liar", source).unwrap().image().unwrap();
    image[16] = 2;
    let (body, crc) = image.split_last_chunk_mut().unwrap();
    *crc = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(body).to_le_bytes();
    image
}

/// It follows docs/updates.md, and shares no code with `tiny sign`.
fn signed_with(key: &SecretKey, image: &[u8], serial: u64) -> Vec<u8> {
    let message = [b"\x89TVS\x01\0\0\0", &serial.to_le_bytes()[..], image].concat();
    [&message, &key.sign(&message, None)[..]].concat()
}

pub fn signed(image: &[u8], serial: u64) -> Vec<u8> {
    let file = include_str!("../../../firmware/keys/example-private.pem");
    signed_with(&SecretKey::from_pem(&file[file.find("-----").unwrap()..]).unwrap(), image, serial)
}

pub fn signed_by_another(image: &[u8], serial: u64) -> Vec<u8> {
    signed_with(&KeyPair::from_seed(Seed::new([7; 32])).sk, image, serial)
}

pub fn new_chip() -> RefCell<Chip> {
    Chip::with_flash(vec![0xff; FLASH_BYTES])
}

pub struct Running<'a>(pub Device<Board<'a>>, pub Board<'a>);

impl<'a> Running<'a> {
    pub fn boot(chip: &'a RefCell<Chip>) -> Self {
        let mut board = Board(chip);
        let mut device = Device::new(board, PAGES, EXAMPLE_KEY);
        device.boot(&mut board);
        Self(device, board)
    }

    pub fn speed(&mut self) -> u16 {
        self.0.tick(READINGS, &mut self.1).unwrap().speed
    }

    /// Sends some bytes with no pause, and returns the replies that come by the end of a quiet second.
    pub fn send(&mut self, bytes: &[u8]) -> String {
        let before = self.1.0.borrow().sent.len();
        self.1.0.borrow_mut().line.extend(bytes);
        for _ in 0..bytes.len() {
            self.0.serve(&mut self.1);
        }
        if !self.1.0.borrow().sent[before..].contains("saved") {
            self.wait(1);
        }
        let chip = self.1.0.borrow();
        let is_reply = |line: &&str| line.starts_with("saved") || line.starts_with("refused");
        chip.sent[before..].lines().filter(is_reply).collect::<Vec<_>>().join("\n")
    }

    pub fn wait(&mut self, seconds: u32) {
        for _ in 0..seconds {
            self.0.serve(&mut self.1);
        }
    }
}
