//! Boots, takes updates, ticks, and falls back.

use core::fmt;
use core::mem::take;
use core::ops::Range;

use embedded_storage_async::nor_flash::NorFlash;
use tiny_vm::LoadError;

use crate::receiver::Receiver;
use crate::store::{Scripts, Store};
use crate::{IMAGE_BYTES, fan};

/// What a tick has time for.
const MOST_STEPS: u64 = 500;

/// Flash wears out, so a change of state alone is not saved more often than this.
const SECONDS_BETWEEN_SAVES: u32 = 600;

/// What a [`Port`] must be able to hold: the bytes that arrive while the device answers an image.
pub const INBOX_BYTES: usize = 256;

/// A serial line that goes on receiving while the device is busy.
pub trait Port {
    /// The next byte, or `None` if the line stays quiet for a second.
    fn receive(&mut self) -> Option<u8>;

    /// Sends text, for `writeln!`.
    fn write_fmt(&mut self, text: fmt::Arguments<'_>);
}

pub struct Device<F: NorFlash> {
    fan: Fan,
    receiver: Receiver,
    store: Store<F>,
    saved_state: fan::State,
    /// Counts down the quiet seconds until a state that has changed is saved again.
    seconds_to_wait: u32,
}

/// The script that runs, and the one to fall back on.
struct Fan {
    /// Room for 128 words and 16 cells.
    script: fan::Updatable<128, 16>,
    images: Scripts,
    are_images_saved: bool,
    /// Whether the current script has got through a tick, or was there at the boot.
    has_worked: bool,
}

impl<F: NorFlash> Device<F> {
    /// Starts from what these pages of flash hold, or else from the built-in script.
    pub fn boot(flash: F, pages: Range<u32>, port: &mut impl Port) -> Self {
        let mut store = Store::new(flash, pages);
        let (images, state) = store.read().unwrap_or_else(|_| {
            writeln!(port, "the flash cannot be read");
            Default::default()
        });
        let mut fan =
            Fan { script: Default::default(), images, are_images_saved: true, has_worked: true };
        // New firmware may have other ranges, or another contract, than the one that saved these.
        _ = fan.script.restore(state);
        fan.load_current();
        writeln!(
            port,
            "running {}",
            if fan.script.is_updated() { "a stored script" } else { "the built-in script" }
        );
        Self {
            saved_state: fan.script.state(),
            seconds_to_wait: 0,
            fan,
            receiver: Receiver::default(),
            store,
        }
    }

    /// Takes the next byte, and returns whether an image ended there, good or bad.
    ///
    /// It saves only when the line is quiet. Erasing a page stops this kind of processor for some
    /// 20 ms, interrupts and all, and bytes that arrived then would be lost.
    pub fn serve(&mut self, port: &mut impl Port) -> bool {
        let Some(byte) = port.receive() else {
            self.save(port);
            return false;
        };
        let mut has_answered = false;
        self.receiver.push(byte, |image| {
            // A product checks a signature and a version here, since a CRC says nothing of the sender.
            match image.and_then(|image| self.fan.update(image)) {
                Ok(()) => writeln!(port, "loaded"),
                Err(error) => writeln!(port, "refused: {error}"),
            }
            has_answered = true;
        });
        has_answered
    }

    /// Runs the script once. If it breaks its contract, the last good one takes over at once.
    pub fn tick(
        &mut self,
        inputs: fan::Inputs,
        port: &mut impl Port,
    ) -> Result<fan::Outputs, fan::Error> {
        let fan = &mut self.fan;
        loop {
            match fan.script.call(inputs) {
                // A bad reading is not a fault of the script's.
                Err(error) if fan.script.is_updated() && !matches!(error, fan::Error::Input(_)) => {
                    writeln!(port, "{error}, so back to the last good script");
                    fan.drop_current();
                    fan.load_current();
                }
                result => return result.inspect(|_| fan.has_worked = true),
            }
        }
    }

    fn save(&mut self, port: &mut impl Port) {
        let state = self.fan.script.state();
        let fan = &mut self.fan;
        self.seconds_to_wait = self.seconds_to_wait.saturating_sub(1);
        if fan.are_images_saved && (state == self.saved_state || self.seconds_to_wait > 0) {
            return;
        }
        self.seconds_to_wait = SECONDS_BETWEEN_SAVES;
        fan.are_images_saved = fan.are_images_saved || self.store.save_scripts(&fan.images).is_ok();
        if fan.are_images_saved && self.store.save_state(state).is_ok() {
            self.saved_state = state;
            writeln!(port, "saved");
        } else {
            writeln!(port, "the flash cannot be written");
        }
    }
}

impl Fan {
    fn update(&mut self, image: &[u8]) -> Result<(), LoadError> {
        let copy: heapless::Vec<u8, IMAGE_BYTES> =
            image.try_into().map_err(|_| LoadError::TooLong)?;
        self.script.load(image, MOST_STEPS)?;
        if copy == self.images.current {
            return Ok(());
        }
        let previous = core::mem::replace(&mut self.images.current, copy);
        if take(&mut self.has_worked) {
            self.images.last_good = previous;
        }
        self.are_images_saved = false;
        Ok(())
    }

    fn drop_current(&mut self) {
        self.images.current = take(&mut self.images.last_good);
        self.are_images_saved = false;
        self.has_worked = true;
    }

    fn load_current(&mut self) {
        self.script.revert();
        while !self.images.current.is_empty()
            && self.script.load(&self.images.current, MOST_STEPS).is_err()
        {
            self.drop_current();
        }
    }
}
