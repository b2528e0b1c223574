//! Images, and the `Updatable` that loads them.

use std::fs;

use proptest::collection::vec;
use proptest::prelude::*;
use tiny_vm::asm::{Assembler, assemble};
use tiny_vm::{CallError, FaultKind, Image, ImageError, LoadError, WordSize, tiny_module};

use crate::support::{directory, for_all, path, read, tiny_in};

tiny_module! { mod narrow { .include "tests/data/images/golden.tiny" } }
tiny_module! { mod middle { .word u16 .include "tests/data/images/golden.tiny" } }
tiny_module! { mod wide { .word u32 .native .include "tests/data/images/golden.tiny" } }

type Device = narrow::Updatable<32, 16>;

const INPUTS: narrow::Inputs = narrow::Inputs { samples: [3, 4] };
/// The same contract in another order, at other addresses.
const CONTRACT: &str = ".cell größe = 9 .cell samples[2] = 5 .cell total = 2 .allow unset
    .output [größe] 0..41 .output [total] 0..=255 .state [total] 1..=200 .input samples[..] 0..=20";

fn golden(word: &str) -> Vec<u8> {
    fs::read(path(&format!("tests/data/images/{word}.tvm"))).unwrap()
}

fn image(source: &str) -> Vec<u8> {
    assemble(source).unwrap().image().unwrap()
}

/// Changes an image, and fixes its CRC with arithmetic of the test's own.
pub fn forged(mut image: Vec<u8>, at: usize, bytes: &[u8]) -> Vec<u8> {
    image[at..][..bytes.len()].copy_from_slice(bytes);
    image.truncate(image.len() - 4);
    let step = |crc: u32, _| (crc >> 1) ^ ((crc & 1) * 0xedb8_8320);
    let crc = !image.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), step));
    [image, crc.to_le_bytes().into()].concat()
}

/// An image of any code that says it halts within 50 steps.
fn liar(code: &str) -> Vec<u8> {
    let program = Assembler::new().unchecked().assemble("liar", format!("{CONTRACT} {code}"));
    forged(program.unwrap().image().unwrap(), 16, &[50])
}

#[test]
fn the_stored_images_open_and_are_still_what_the_source_gives() {
    for size in [WordSize::U8, WordSize::U16, WordSize::U32] {
        let (stored, assembler) = (golden(&size.to_string()), Assembler::new().word_size(size));
        let program = assembler.assemble("golden", read("tests/data/images/golden.tiny")).unwrap();
        assert_eq!(program.image().unwrap(), stored);
        assert_eq!(assembler.read_image("stored", &stored).unwrap().image().unwrap(), stored);

        // As it comes from flash: unaligned, and with padding.
        let flash = [&[0], &stored[..], &[0xff; 99]].concat();
        let image = Image::parse(&flash[1..]).unwrap();
        assert_eq!((image.word_size(), image.cell_count(), image.max_steps()), (size, 4, Some(6)));
        assert_eq!(image.as_bytes(), stored);
        assert_eq!(image.code::<u16>().map(Vec::from_iter), program.code());
    }
    let (mut middle, mut wide) =
        (middle::Updatable::<17, 4>::new(), wide::Updatable::<17, 4>::new());
    assert_eq!((middle.load(&golden("u16"), 6), wide.load(&golden("u32"), 6)), (Ok(()), Ok(())));
    assert_eq!(middle.call(middle::Inputs { samples: [20, 1] }).unwrap().total, 28);
    assert_eq!(wide.call(wide::Inputs { samples: [20, 1] }).unwrap().größe, 21);
    assert_eq!(assemble(".word unbounded HALT").unwrap().image(), None);
}

#[test]
fn the_state_carries_over_an_update_and_back() {
    let mut device = Device::new();
    assert_eq!((device.call(INPUTS).unwrap().total, device.is_updated()), (14, false));
    let update =
        image(&format!("{CONTRACT} MOV [größe] [samples + 1] OR [total] 64 AND [total] 127 HALT"));
    device.load(&[&update[..], &[0xff; 7]].concat(), 4).unwrap();
    assert_eq!(
        (device.call(INPUTS), device.is_updated()),
        (Ok(narrow::Outputs { total: 78, größe: 4 }), true)
    );
    assert!(matches!(device.call(narrow::Inputs { samples: [0, 21] }), Err(CallError::Input(_))));
    device.revert();
    assert_eq!(device.call(INPUTS).unwrap().total, 85);
    assert!(device.restore(narrow::State { total: 0 }).is_err() && device.state().total == 85);
}

/// Asserts that a device with a loaded script refuses an image, and runs on as before.
#[track_caller]
fn refusal(bytes: &[u8]) -> LoadError {
    let mut device = Device::new();
    device.load(&golden("u8"), 6).unwrap();
    let before = format!("{device:?}");
    let error = device.load(bytes, 50).unwrap_err();
    assert_eq!(format!("{device:?}"), before);
    error
}

#[test]
fn each_refusal_has_its_own_error() {
    let changed = |from, to| image(&format!("{} HALT", CONTRACT.replace(from, to)));
    let slow = "a: ADD [0] 1 JLS a [0] 25 HALT";
    let cases = [
        (b"0x08 0x00".to_vec(), ImageError::NotAnImage.into()),
        (forged(golden("u8"), 4, &[4]), ImageError::LaterVersion(4).into()),
        (golden("u16"), LoadError::OtherWordSize),
        (image(".expect halts HALT"), LoadError::OtherContract),
        (changed("größe", "grösse"), LoadError::OtherContract),
        (changed(".state", ".input"), LoadError::OtherContract),
        (changed("samples[2]", "samples[3]"), LoadError::OtherContract),
        (changed("0..41", "0..40"), LoadError::OtherContract),
        (changed(".allow", ".cell z .output [z] .allow"), LoadError::OtherContract),
        (forged(golden("u8"), 16, &[0]), LoadError::NotProved),
        (image(&format!("{CONTRACT} {slow}")), LoadError::TooSlow),
        (image(&format!("{CONTRACT} {} HALT", "NOT [0] ".repeat(16))), LoadError::TooLong),
        (image(&format!("{CONTRACT} MOV [0] 16 MMOV [0] [0] HALT")), LoadError::TooManyCells),
    ];
    for (bytes, expected) in cases {
        assert_eq!(refusal(&bytes), expected);
    }
    assert_eq!(
        ImageError::LaterVersion(4).to_string(),
        "the image is of version 4, and this release reads up to 3"
    );
}

#[test]
fn every_flipped_bit_and_every_truncation_is_refused() {
    for image in ["u8", "u16", "u32"].map(golden) {
        for length in 0..image.len() {
            assert_eq!(Image::parse(&image[..length]).unwrap_err(), ImageError::CutOff);
            assert_eq!(refusal(&image[..length]), ImageError::CutOff.into());
            assert!(
                length + 1 == image.len()
                    || Image::parse(&[&image[..length], &[0xff; 200]].concat()).is_err()
            );
        }
        for bit in 0..8 * image.len() {
            let mut flash = [&image[..], &[0xff; 300]].concat();
            flash[bit / 8] ^= 1 << (bit % 8);
            assert_eq!(refusal(&flash), Image::parse(&flash).unwrap_err().into());
        }
    }
}

#[test]
fn false_contents_under_a_good_crc_are_refused() {
    // The addresses are those of `größe`, `samples` and `total`, each before a first value.
    let addresses = golden("u8").len() - 4 - narrow::CODE.len() - 6;
    let malformed = LoadError::Image(ImageError::Malformed);
    let cases: [(usize, &[u8], LoadError); 13] = [
        (addresses + 1, &[255], malformed),
        (addresses + 3, &[1], malformed),
        (addresses, &[4], malformed),
        (addresses, &[2], malformed),
        (addresses + 2, &[3], malformed),
        (addresses + 2, &[255], malformed),
        (addresses + 4, &[1], malformed),
        (7, &[1], malformed),
        (24, &[3], malformed),
        (24, &[0xff; 4], LoadError::TooLong),
        (12, &[0xff; 4], LoadError::TooManyCells),
        (6, &[0xff], LoadError::OtherContract),
        (5, &[0], LoadError::OtherWordSize),
    ];
    for (at, bytes, expected) in cases {
        let image = forged(golden("u8"), at, bytes);
        assert_eq!(
            (refusal(&image), Image::parse(&image).err()),
            (expected, Some(ImageError::Malformed))
        );
    }
    assert_eq!(refusal(&forged(golden("u8"), 16, &[0xff; 8])), LoadError::TooSlow);
}

#[test]
fn a_script_that_lies_changes_nothing() {
    let cases = [
        ("a: MOV [total] 9 JMP a", "more steps than its image said"),
        ("MOV [total] 201 HALT", "state `total` is outside 1..=200"),
        ("MOV [total] 9 MOV [größe] 41 HALT", "output `größe` is outside 0..=40"),
        ("MOV [total] 9", "ran off the end"),
        ("", "ran off the end"),
    ];
    let mut device = Device::new();
    for (code, words) in cases {
        device.load(&liar(code), 50).unwrap();
        assert!(device.call(INPUTS).unwrap_err().to_string().contains(words), "{code}");
        assert_eq!(device.state().total, 7);
    }
    device.load(&forged(liar("MOV [0] 99 MMOV [0] [0] HALT"), 12, &[9]), 50).unwrap();
    assert_eq!(device.call(INPUTS), Err(CallError::Fault(FaultKind::AddressOutOfRange)));
}

#[test]
fn no_forgery_panics_or_breaks_a_range() {
    let (length, loaded) = (golden("u8").len() - 4, std::cell::Cell::new(0));
    let byte = prop_oneof![0..40u8, any::<u8>()];
    for_all(4000, vec((prop_oneof![0..length, length - 24..length], byte), 1..4), |edits| {
        let image =
            edits.iter().fold(golden("u8"), |image, &(at, byte)| forged(image, at, &[byte]));
        if let Ok(program) = Assembler::new().read_image("forged", &image) {
            assert_eq!(program.image().as_ref(), Some(&image));
        }
        let mut device = Device::new();
        if device.load(&image, 1000).is_ok() {
            loaded.set(loaded.get() + 1);
            match device.call(INPUTS) {
                Ok(outputs) => {
                    assert!(outputs.größe <= 40 && (1..=200).contains(&device.state().total))
                }
                Err(_) => assert_eq!(device.state().total, 7),
            }
        }
    });
    assert!(loaded.get() > 1000);
}

#[test]
fn data_that_looks_like_an_instruction_stays_data() {
    for code in [
        "HALT .data 48, 49, 50, 51",
        "HALT .data 8, 200, 1",
        "MUL [a] 2 HALT .data 50, 8, 0, 38",
        "JMP b .data 8 b: MUL [a] 2 HALT",
    ] {
        let original = image(&format!(".cell a .output [a] MOV [a] 1 {code}"));
        let files = crate::support::directory(&[("a.tvm", &original)]);
        let tiny = |arguments| crate::support::tiny_in(&files, arguments, b"");
        assert_eq!(tiny("check a.tvm").0, 0, "{code}");
        assert_eq!(image(&tiny("disasm a.tvm").1), original, "{code}");
    }
}

#[test]
fn a_listing_states_what_its_own_proof_would_not_find() {
    // The spare cell is in the image's count of cells, and nowhere in its code.
    let source = ".allow unused .cell n .cell spare .state [n] 0..=9 HALT";
    for assembler in [Assembler::new(), Assembler::new().unchecked()] {
        let image = assembler.assemble("a", source).unwrap().image().unwrap();
        let (_, listing, _) = tiny_in(&directory(&[("a.tvm", &image)]), "disasm a.tvm", b"");
        assert!(listing.starts_with(".image version 1, cells 2, steps "), "{listing}");
        assert_eq!(assemble(&listing).unwrap().image(), Some(image));
    }
}

#[test]
fn a_header_is_stated_only_in_a_listing() {
    let header = ".image version 1, cells 1, steps 1";
    let files = directory(&[("header.tiny", header.as_bytes())]);
    for source in [
        format!("{header} .cell n .state [n] .expect [n] <= 255 HALT"),
        format!("{header} .cell n .input [n] NOT [n] HALT"),
        ".include \"header.tiny\" .cell n .state [n] HALT".into(),
    ] {
        let errors = Assembler::new().include_from(files.path()).assemble("a", source).unwrap_err();
        assert!(errors.to_string().contains("belongs once in the listing of an image"), "{errors}");
    }
}

#[test]
fn a_stated_header_is_never_taken_for_a_proof() {
    let program = |header: &str| {
        format!(".image {header} .cell n .input [n] 0..=99 .output [n] 0..=198 MUL [n] 2 HALT")
    };

    let source = crate::support::read("tests/data/files/needs-its-claim.tiny");
    let listing = source.replace(
        ".expect [left] + [used] == 1000",
        ".budget 1 .image version 2, cells 20, steps 98",
    );
    let stated = assemble(&listing).unwrap();
    assert!(stated.proved().is_empty() && stated.warnings()[0].message.starts_with("undecided"));
    assert_eq!(stated.image(), assemble(&source).unwrap().image());

    for (header, words) in [
        ("version 1, cells 1, steps 2", "it needs version 2"),
        ("version 2, cells 0, steps 2", "it reaches 1 cell"),
        ("version 2, cells 1, steps 1", "refuted: the program takes 2 steps"),
        ("version 9, cells 1, steps 2", "this release writes versions 1 to"),
    ] {
        let errors = assemble(&program(header)).map(drop).unwrap_err();
        assert!(errors.to_string().contains(words), "{errors}");
    }
}
