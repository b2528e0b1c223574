//! What a device must refuse, with nothing changed.

use tiny_vm::asm::assemble;
use updater::FILE_BYTES;

use crate::support::{CONTRACT, Running, image, new_chip, setting, signed, signed_by_another};

/// Sends each file to a device that has serial 10, and then a good update. Returns the replies.
fn replies(files: impl IntoIterator<Item = Vec<u8>>) -> Vec<String> {
    let saved = new_chip();
    let mut device = Running::boot(&saved);
    device.send(&signed(&setting(600), 10));
    device.speed();
    device.wait(1);
    let good = signed(&setting(601), 11);

    let reply_to = |file: Vec<u8>| {
        let chip = saved.clone();
        let mut device = Running::boot(&chip);
        let reply = device.send(&file);
        assert!(!reply.contains("saved") && chip.borrow().flash == saved.borrow().flash, "{reply}");
        assert_eq!((device.speed(), device.0.serial()), (600, 10));
        assert_eq!(device.send(&good), "saved, with serial 11", "after {reply}");
        assert_eq!(Running::boot(&chip).speed(), 601);
        reply
    };
    files.into_iter().map(reply_to).collect()
}

#[test]
fn a_changed_bit_anywhere_is_refused() {
    let good = signed(&setting(0), 12);
    let changed = |bit: usize| {
        let mut file = good.clone();
        file[bit / 8] ^= 1 << (bit % 8);
        file
    };
    for reply in replies((0..8 * good.len()).map(changed)) {
        assert!(reply.starts_with("refused"), "{reply}");
    }
}

#[test]
fn a_file_that_breaks_off_is_refused_once_the_line_is_quiet() {
    let good = signed(&setting(0), 12);
    for reply in replies((4..good.len()).map(|length| good[..length].to_vec())) {
        assert_eq!(reply, "refused: the signed file is cut off");
    }
}

#[test]
fn each_wrong_file_is_refused_with_its_reason() {
    let heater = assemble(&format!("{CONTRACT} .name \"heater\" MOV [alarm] 1 HALT")).unwrap();
    let mut later = signed(&setting(0), 12);
    later[4] = 2;
    let rows = [
        (
            signed_by_another(&setting(0), 12),
            "the signature is not that of this key, or the file was changed",
        ),
        (setting(0), "the file is not signed"),
        (signed(&setting(0), 10), "the serial must be above 10"),
        (signed(&setting(0), 9), "the serial must be above 10"),
        (signed(&heater.compact_image().unwrap(), 12), "the image has another contract"),
        (signed(&image(&"NOT [setpoint] ".repeat(FILE_BYTES)), 12), "the image has too much code"),
        (later, "the signed file is of version 2, and this release reads up to 1"),
    ];
    let expected = rows.each_ref().map(|(_, reason)| format!("refused: {reason}"));
    assert_eq!(replies(rows.map(|(file, _)| file)), expected);
}

#[test]
fn no_broken_file_takes_the_good_one_behind_it_along() {
    let long = signed(&setting(29), 1);
    // Once they are packed, the words of data are the two magic numbers.
    let good = signed(&image("MOV [speed] 7 HALT .data 0x2a09, 0x56, 0x4d, 0x2a09, 0x56, 0x53"), 2);
    for length in 0..long.len() {
        let chip = new_chip();
        let mut device = Running::boot(&chip);
        let replies = device.send(&[long[..length].repeat(1 + length % 2), good.clone()].concat());
        assert!(replies.ends_with("saved, with serial 2"), "after {length} bytes: {replies}");
        assert_eq!(device.speed(), 7);
    }
}
