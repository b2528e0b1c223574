//! Boots, takes updates, ticks, and decides when to save.

use core::fmt;
use core::ops::Range;

use embedded_storage::nor_flash::NorFlash;

use crate::receiver::Receiver;
use crate::scripts::Scripts;
use crate::store::{Store, StoreError};
use crate::{PublicKey, fan};

/// Flash wears out, so a change of state alone is not saved more often than this.
const SECONDS_BETWEEN_SAVES: u32 = 600;
/// How long a save that is due may wait for the line to go quiet.
const SECONDS_TO_WAIT: u32 = 10;
/// After each failure the flash is left alone for twice as long as before, up to this.
const LONGEST_REST: u32 = 6 * 3600;

/// What a [`Port`] should be able to hold: the bytes that arrive while the device ticks or replies.
pub const INBOX_BYTES: usize = 256;

/// A serial line that goes on receiving while the device is busy, and a clock.
pub trait Port {
    /// The next byte, or `None` if the line stays quiet for a second.
    fn receive(&mut self) -> Option<u8>;

    /// Sends text, for `writeln!`.
    fn write_fmt(&mut self, text: fmt::Arguments<'_>);

    /// The seconds since the boot. They may lag while the device is busy.
    fn seconds(&self) -> u32;
}

pub struct Device<F> {
    scripts: Scripts,
    receiver: Receiver,
    store: Store<F>,
    rest: Rest,
    /// Whether the flash still has a script that has been given up.
    has_fallen_back: bool,
    /// The time from which a state that has changed may be saved.
    state_due: u32,
    /// The time since which something has been waiting to be saved.
    waiting_since: Option<u32>,
}

/// Keeps a flash that fails from being erased over and over.
#[derive(Default)]
struct Rest {
    seconds: u32,
    until: u32,
}

impl Rest {
    fn attempt(
        &mut self,
        now: u32,
        save: impl FnOnce() -> Result<(), StoreError>,
    ) -> Result<(), StoreError> {
        if now < self.until {
            return Err(StoreError);
        }
        let outcome = save();
        self.seconds = if outcome.is_ok() { 0 } else { (2 * self.seconds).clamp(1, LONGEST_REST) };
        self.until = now.saturating_add(self.seconds);
        outcome
    }
}

impl<F: NorFlash> Device<F> {
    /// A device that keeps its scripts in these pages of flash, and takes only updates that the `key` verifies.
    #[inline(never)]
    pub fn new(flash: F, pages: Range<u32>, key: PublicKey) -> Self {
        Self {
            scripts: Scripts::new(key),
            receiver: Receiver::default(),
            store: Store::new(flash, pages),
            rest: Rest::default(),
            has_fallen_back: false,
            state_due: 0,
            waiting_since: None,
        }
    }

    /// Starts from what the flash holds, or else from the built-in script. Call this first.
    ///
    /// It is apart from `new`, so that no copy of the device is on the stack during a verification.
    pub fn boot(&mut self, port: &mut impl Port) {
        self.store.load(&mut self.scripts.record);
        self.scripts.resume();
        let script =
            if self.scripts.fan.is_updated() { "a stored script" } else { "the built-in script" };
        writeln!(port, "running {script}, with serial {}", self.serial());
    }

    /// The highest serial that it has accepted, or 0.
    pub fn serial(&self) -> u64 {
        self.scripts.record.serial
    }

    /// Takes the next byte, and returns whether a file ended there, good or bad.
    ///
    /// Checking a signature takes a second, and erasing a page stops this kind of processor for some 20 ms,
    /// interrupts and all. So the sender must wait for the reply before it sends another file.
    pub fn serve(&mut self, port: &mut impl Port) -> bool {
        let byte = port.receive();
        let now = port.seconds();
        let mut has_answered = false;
        self.receiver.push(byte, |file| {
            let save = |record: &_| self.rest.attempt(now, || self.store.save(record));
            let outcome = file.and_then(|file| self.scripts.update(file, save));
            match outcome {
                Ok(()) => writeln!(port, "saved, with serial {}", self.scripts.record.serial),
                Err(refusal) => writeln!(port, "refused: {refusal}"),
            }
            self.has_fallen_back &= outcome.is_err();
            has_answered = true;
            outcome.is_ok()
        });
        if self.is_time_to_save(now, byte.is_none()) {
            self.save(now, port);
        }
        has_answered
    }

    /// Runs the script once. If it breaks its contract, the last good one takes over at once.
    pub fn tick(
        &mut self,
        inputs: fan::Inputs,
        port: &mut impl Port,
    ) -> Result<fan::Outputs, fan::Error> {
        let scripts = &mut self.scripts;
        loop {
            match scripts.fan.call(inputs) {
                // A bad reading is not a fault of the script's.
                Err(error)
                    if scripts.fan.is_updated() && !matches!(error, fan::Error::Input(_)) =>
                {
                    writeln!(port, "{error}, so back to the last good script");
                    scripts.fall_back();
                    self.has_fallen_back = true;
                }
                result => return result.inspect(|_| scripts.has_worked = true),
            }
        }
    }

    /// An erase would lose the bytes that arrive meanwhile, so it waits a little for a quiet line.
    fn is_time_to_save(&mut self, now: u32, is_quiet: bool) -> bool {
        let is_state_due =
            now >= self.state_due && self.scripts.record.state != self.scripts.state::<2>();
        if now < self.rest.until || !(self.has_fallen_back || is_state_due) {
            self.waiting_since = None;
            return false;
        }
        is_quiet || now - *self.waiting_since.get_or_insert(now) >= SECONDS_TO_WAIT
    }

    fn save(&mut self, now: u32, port: &mut impl Port) {
        let state = self.scripts.state();
        let saved_state = core::mem::replace(&mut self.scripts.record.state, state);
        let save = if self.has_fallen_back { Store::save } else { Store::save_state };
        if self.rest.attempt(now, || save(&mut self.store, &self.scripts.record)).is_ok() {
            self.has_fallen_back = false;
            self.state_due = now.saturating_add(SECONDS_BETWEEN_SAVES);
        } else {
            self.scripts.record.state = saved_state;
            writeln!(port, "the flash cannot be written");
        }
    }
}
