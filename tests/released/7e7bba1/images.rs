//! The released images are still made byte for byte, and still open and load.

use std::fs;

use tiny_vm::asm::Assembler;
use tiny_vm::{Image, WordSize, tiny_module};

use crate::stored;

/// Each image, its source and its word size.
const IMAGES: [(&str, &str, WordSize); 9] = [
    ("window-u8", "window", WordSize::U8),
    ("window-u16", "window", WordSize::U16),
    ("window-u32", "window", WordSize::U32),
    ("fan", "fan", WordSize::U16),
    ("gentle", "gentle", WordSize::U16),
    ("heater", "heater", WordSize::U16),
    ("crc", "crc", WordSize::U8),
    ("sort", "sort", WordSize::U8),
    ("pointer", "pointer", WordSize::U16),
];

fn image(name: &str) -> Vec<u8> {
    fs::read(stored(&format!("{name}.tvm"))).unwrap()
}

#[test]
fn source_keeps_its_image() {
    for (name, source, size) in IMAGES {
        let file = stored(&format!("{source}.tiny"));
        let program = Assembler::new().word_size(size).assemble_file(file).unwrap();
        assert_eq!(program.image(), Some(image(name)), "{name}");
    }
}

#[test]
fn stored_images_open_whole() {
    for (name, _, size) in IMAGES {
        let bytes = image(name);
        assert_eq!(Image::parse(&bytes).unwrap().word_size(), size, "{name}");
        assert_eq!(Assembler::new().read_image(name, &bytes).unwrap().image(), Some(bytes));
    }
}

tiny_module! { mod fan { .include "tests/released/7e7bba1/stored/fan.tiny" } }
tiny_module! { mod wide { .word u32 .include "tests/released/7e7bba1/stored/window.tiny" } }

#[test]
fn stored_images_load_and_run() {
    let mut device = fan::Updatable::<64, 8>::new();
    let hot = fan::Inputs { temperature: 3600, setpoint: 2000 };
    device.load(&image("gentle"), 100).unwrap();
    assert_eq!(device.call(hot), Ok(fan::Outputs { speed: 210, alarm: 0 }));
    device.load(&image("fan"), 100).unwrap();
    assert_eq!(device.call(hot), Ok(fan::Outputs { speed: 360, alarm: 1 }));

    let mut device = wide::Updatable::<64, 8>::new();
    device.load(&image("window-u32"), 100).unwrap();
    let outputs = device.call(wide::Inputs { samples: [3, 20] });
    assert_eq!(outputs, Ok(wide::Outputs { total: 30, größe: 23 }));
}
