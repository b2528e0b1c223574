//! No image panics a device or breaks its contract. The CRC is fixed, to reach what lies behind it.

#![no_main]

use tiny_vm::asm::Assembler;
use tiny_vm::{Image, tiny_module};

tiny_module! { mod narrow { .include "../tests/data/images/golden.tiny" } }
tiny_module! { mod wide { .word u32 .include "../tests/data/images/golden.tiny" } }

tiny_module! { mod signed { .word i16 .include "../tests/data/images/golden.tiny" } }

tiny_module! { mod widest { .word i64 .include "../tests/data/images/golden.tiny" } }

tiny_module! { mod queue { .include "../tests/data/images/clauses.tiny" HALT } }

const CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);

macro_rules! try_on {
    ($image:expr, $($module:ident)*) => {$({
        let mut device = $module::Updatable::<64, 16>::new();
        let (before, loaded) = (device.state(), device.load($image, 500));
        assert_eq!(loaded.is_ok(), device.is_updated());
        match device.call_with($module::Inputs { samples: [3, 20] }, &mut |_| {}) {
            Ok(outputs) => assert!(outputs.größe <= 40 && (1..=200).contains(&device.state().total)),
            Err(_) => assert!(loaded.is_ok() && device.state() == before),
        }
    })*};
}

fn try_on_clauses(image: &[u8]) {
    let mut device = queue::Updatable::<64, 16>::new();
    assert!(device.load(image, 500).is_err() || Image::parse(image).is_ok());
    let result = device.call(queue::Inputs { step: 1, is_forced: true, level: 2 });
    let state = device.state();
    match result {
        Ok(outputs) => assert!(outputs.level <= 3 && state.ring.iter().sum::<i16>() >= state.floor),
        Err(_) => assert_eq!(state, queue::State::default()),
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut image = input.to_vec();
    if let Some(length) = image.get_mut(8..12) {
        length.copy_from_slice(&(input.len() as u32).to_le_bytes());
        let (covered, crc) = image.split_at_mut(input.len() - 4);
        crc.copy_from_slice(&CRC.checksum(covered).to_le_bytes());
    }
    for bytes in [input, &image] {
        try_on!(bytes, narrow wide signed widest);
        try_on_clauses(bytes);
        if let Ok(program) = Assembler::new().read_image("fuzz", bytes) {
            assert_eq!(program.image().unwrap(), Image::parse(bytes).unwrap().as_bytes());
        }
    }
});
