//! Signed updates on a mock board: through power cuts and bad flash, and from senders that lie.

mod board;
mod flash;
mod refusals;
mod support;

use support::{READINGS, Running, image, liar, new_chip, setting, signed};
use updater::fan;

#[test]
fn a_script_goes_on_from_its_state_after_a_reset() {
    let chip = new_chip();
    let mut device = Running::boot(&chip);
    assert_eq!(
        device.send(&signed(&image("JGT a [speed] 900 ADD [speed] 7 a:"), 1)),
        "saved, with serial 1"
    );
    assert_eq!(device.speed(), 207);
    device.wait(1);
    assert_eq!(Running::boot(&chip).speed(), 214, "{}", chip.borrow().sent);
}

#[test]
fn a_script_that_breaks_its_contract_gives_way_to_the_last_good_one_and_keeps_its_serial() {
    for resets_first in [false, true] {
        let chip = new_chip();
        let mut device = Running::boot(&chip);
        device.send(&signed(&setting(0), 1));
        assert_eq!(device.speed(), 0);
        // Two updates with no tick between them must not lose the good script.
        device.send(&signed(&liar(), 2));
        device.send(&signed(&liar(), 3));
        assert_eq!([device.speed(), device.speed()], [500, 1000]);
        if resets_first {
            device.wait(1);
            device = Running::boot(&chip);
        }
        assert!(
            device.0.tick(fan::Inputs { temperature: 9999, ..READINGS }, &mut device.1).is_err()
        );
        assert!(!chip.borrow().sent.contains("back to"));
        assert_eq!(device.speed(), 0);
        device.wait(1);

        let mut device = Running::boot(&chip);
        assert_eq!(device.speed(), 0);
        assert_eq!(chip.borrow().sent.matches("back to the last good script").count(), 1);
        assert_eq!(device.send(&signed(&setting(5), 3)), "refused: the serial must be above 3");
    }
}

#[test]
fn a_line_that_is_never_quiet_keeps_nothing_from_being_saved() {
    let chip = new_chip();
    let mut device = Running::boot(&chip);
    assert_eq!(
        device.send(&signed(&image("JGT a [speed] 900 ADD [speed] 7 a:"), 1)),
        "saved, with serial 1"
    );
    assert_eq!(device.speed(), 207);
    for _ in 0..15 {
        chip.borrow_mut().work(board::SECOND - 10);
        chip.borrow_mut().line.push_back(b'.');
        device.0.serve(&mut device.1);
    }
    assert_eq!(Running::boot(&chip).speed(), 214);
}
