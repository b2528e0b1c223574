//! Power cuts, and flash that fails or holds something else.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;
use updater::{Record, Store};

use crate::board::{Board, Chip, FLASH_BYTES};
use crate::support::{PAGES, Running, image, liar, new_chip, setting, signed, signed_by_another};

/// Each device goes through one cut after another, so what a cut leaves behind meets the later ones.
/// `TINY_CUTS=100000` tries more.
#[test]
fn no_power_cut_loses_a_script_or_lowers_the_serial() {
    let wanted: u32 = std::env::var("TINY_CUTS").map_or(3000, |count| count.parse().unwrap());
    let speeds = [600, 613, 629, 641, 659];
    let scripts = speeds.map(setting);
    let liar = liar();
    let mut rng = Pcg32::seed_from_u64(1);
    let mut cuts = 0;
    while cuts < wanted {
        let chip = new_chip();
        chip.borrow_mut().rng = Pcg32::seed_from_u64(rng.random());
        let mut old = speeds[0];
        let mut highest = 1;
        Running::boot(&chip).send(&signed(&scripts[0], highest));
        for serial in 2..60 {
            let mut device = Running::boot(&chip);
            assert_eq!(device.speed(), old);
            // Half of the cuts come in the first few steps, which are the erases.
            let steps = if rng.random() { 4 } else { 260 };
            chip.borrow_mut().power = Some(rng.random_range(1..steps));

            // The liar fails in its first tick, so the old script is saved again.
            let choice = rng.random_range(0..=speeds.len());
            let new = speeds.get(choice).copied().unwrap_or(old);
            let is_saved = device
                .send(&signed(scripts.get(choice).unwrap_or(&liar), serial))
                .starts_with("saved");
            device.speed();
            device.wait(1);
            let is_cut = chip.borrow_mut().power.take() == Some(0);
            cuts += u32::from(is_cut);
            assert!(is_saved || is_cut);

            let mut device = Running::boot(&chip);
            let found = (device.speed(), device.0.serial());
            assert!(
                found == (new, serial) || (!is_saved && found == (old, highest)),
                "{found:?} after {cuts} cuts"
            );
            (old, highest) = found;
            device.wait(1);
        }
    }
}

#[test]
fn a_cut_while_the_state_is_saved_leaves_the_old_state_or_the_new_one() {
    fn try_on<const READ: usize, const WRITE: usize>() {
        let chip = new_chip();
        let mut rng = Pcg32::seed_from_u64(2);
        let open = || {
            let mut store = Store::new(Board::<READ, WRITE>(&chip), PAGES);
            let mut record = Record::default();
            store.load(&mut record);
            (store, record)
        };
        let mut old = Record { serial: 9, current: [0x5a; 500].into(), ..Record::default() };
        open().0.save(&old).unwrap();
        for count in 0..600u16 {
            let new = Record { state: count.to_le_bytes().into(), ..old.clone() };
            let (mut store, _) = open();
            chip.borrow_mut().power = Some(rng.random_range(1..12)).filter(|_| count % 3 != 0);
            let outcome = store.save_state(&new);
            chip.borrow_mut().power = None;
            let found = open().1;
            assert!(found == new || (outcome.is_err() && found == old), "{found:?}");
            old = found;
        }
    }
    try_on::<1, 4>();
    try_on::<1, 1>();
    try_on::<4, 32>();
    try_on::<256, 256>();
}

#[test]
fn a_state_that_keeps_changing_seldom_takes_an_erase() {
    let chip = new_chip();
    let mut device = Running::boot(&chip);
    device.send(&signed(&image("ADD [speed] 1 MOD [speed] 997"), 1));
    for _ in 0..24 * 3600 {
        device.speed();
        device.wait(1);
    }
    assert!(chip.borrow().erases <= 6, "{} erases", chip.borrow().erases);
    let behind = (device.speed() + 997 - Running::boot(&chip).speed()) % 997;
    assert!(behind <= 600, "the saved state is {behind} seconds old");
}

#[test]
fn whatever_the_flash_held_before_an_update_is_saved() {
    let update = signed(&setting(601), 1);
    let with_one_zero = (0..FLASH_BYTES).step_by(13).map(|at| {
        let mut flash = vec![0xff; FLASH_BYTES];
        flash[at] = 0;
        flash
    });
    let mut rng = Pcg32::seed_from_u64(3);
    let foreign = [900, FLASH_BYTES].map(|count| {
        (0..FLASH_BYTES).map(|at| if at < count { rng.random() } else { 0xff }).collect()
    });
    for flash in with_one_zero.chain(foreign).chain([vec![0; FLASH_BYTES]]) {
        let chip = Chip::with_flash(flash);
        assert_eq!(Running::boot(&chip).send(&update), "saved, with serial 1");
        assert_eq!((Running::boot(&chip).speed(), chip.borrow().erases), (601, 2));
    }
}

#[test]
fn flash_that_does_not_take_a_write_is_found_out_and_then_left_alone() {
    let chip = new_chip();
    let mut device = Running::boot(&chip);
    device.send(&signed(&setting(600), 1));
    chip.borrow_mut().is_worn_out = true;
    assert_eq!(device.send(&signed(&setting(601), 2)), "refused: the flash cannot be written");
    assert_eq!((device.speed(), device.0.serial()), (600, 1));
    device.wait(3600);
    assert!(chip.borrow().erases <= 2 * 14, "{} erases", chip.borrow().erases);

    chip.borrow_mut().is_worn_out = false;
    device.wait(3600);
    assert_eq!(device.send(&signed(&setting(601), 2)), "saved, with serial 2");
}

#[test]
fn what_other_firmware_stored_is_taken_only_as_far_as_it_is_right() {
    let boot = |state: &[u8], file: Vec<u8>| {
        let chip = new_chip();
        let record = Record {
            serial: 4,
            state: state.try_into().unwrap(),
            current: file[..].try_into().unwrap(),
            ..Record::default()
        };
        Store::new(Board::<1, 4>(&chip), PAGES).save(&record).unwrap();
        let mut device = Running::boot(&chip);
        let speed = device.speed();
        (speed, device.0.serial(), chip.borrow().sent.contains("a stored script"))
    };
    let keeps_speed = image("");
    assert_eq!(boot(&[77, 0], signed(&keeps_speed, 4)), (77, 4, true));
    assert_eq!(boot(&[77], signed(&keeps_speed, 4)), (200, 4, true));
    assert_eq!(boot(&[0xff, 0xff], signed(&keeps_speed, 6)), (200, 6, true));
    assert!(matches!(boot(&[77, 0], signed_by_another(&keeps_speed, 9)), (_, 4, false)));
}

#[test]
fn a_read_that_fails_by_chance_loses_nothing() {
    let chip = new_chip();
    let open = || {
        let mut store = Store::new(Board::<1, 4>(&chip), PAGES);
        let mut record = Record::default();
        store.load(&mut record);
        (store, record)
    };
    let old = Record { serial: 1, ..Record::default() };
    let (mut store, _) = open();
    store.save(&old).unwrap();
    chip.borrow_mut().failing_reads = 2;
    assert_eq!(open().1, old);

    // This record is written whole, but cannot be read back.
    chip.borrow_mut().failing_reads = 3;
    assert!(store.save(&Record { serial: 2, ..old.clone() }).is_err());
    let later = Record { state: [7, 0].into(), ..old };
    store.save_state(&later).unwrap();
    assert_eq!(open().1, later);
}
