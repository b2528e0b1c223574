//! The script that runs, the one to fall back on, and the rules for replacing them.

use core::fmt::{self, Display};
use core::mem::take;

use ed25519_compact::Signature;
use tiny_vm::{LoadError, SignatureError, SignedImage};

use crate::store::{Record, StoreError};
use crate::{File, PublicKey, fan};

/// What a tick has time for.
const MOST_STEPS: u64 = 500;

/// Why an update was not taken. Nothing has changed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Refusal {
    Signature(SignatureError),
    /// Its serial is not above this one.
    NotNewer(u64),
    Load(LoadError),
    /// The flash failed. It may hold the update all the same, which then runs if a reset comes before the next save.
    NotSaved,
}

pub(crate) struct Scripts {
    /// Room for 128 words and 16 cells.
    pub(crate) fan: fan::Updatable<128, 16>,
    /// Both of its files have been verified.
    pub(crate) record: Record,
    key: PublicKey,
    /// Whether the current script has got through a tick, or was there at the boot.
    pub(crate) has_worked: bool,
}

impl Scripts {
    /// With the built-in script.
    pub(crate) fn new(key: PublicKey) -> Self {
        Self { fan: fan::Updatable::new(), record: Record::default(), key, has_worked: true }
    }

    /// Takes up a `record` that has just been read. Flash may hold anything, so its signatures are checked again.
    pub(crate) fn resume(&mut self) {
        let record = &mut self.record;
        for file in [&mut record.current, &mut record.last_good] {
            match verify(file, &self.key) {
                Ok(signed) => record.serial = record.serial.max(signed.serial()),
                Err(_) => file.clear(),
            }
        }
        // Other firmware may have saved another kind of state, or one in other ranges.
        if let Ok(speed) = record.state[..].try_into().map(u16::from_le_bytes) {
            _ = self.fan.restore(fan::State { speed });
        }
        self.record.state = self.state();
        self.load_current();
    }

    /// Runs an update from now on, once `save` has put it in flash. So no reset can lower the serial.
    pub(crate) fn update(
        &mut self,
        file: &[u8],
        save: impl FnOnce(&Record) -> Result<(), StoreError>,
    ) -> Result<(), Refusal> {
        let signed = verify(file, &self.key)?;
        if signed.serial() <= self.record.serial {
            return Err(Refusal::NotNewer(self.record.serial));
        }
        self.install(signed, save)
    }

    /// Out of line, its copies are not on the stack beneath the 5 KB of a verification.
    #[inline(never)]
    fn install(
        &mut self,
        signed: SignedImage<'_>,
        save: impl FnOnce(&Record) -> Result<(), StoreError>,
    ) -> Result<(), Refusal> {
        let mut fan = self.fan.clone();
        fan.load(signed.image(), MOST_STEPS)?;

        let Record { current, last_good, .. } = &self.record;
        let record = Record {
            serial: signed.serial(),
            state: self.state(),
            current: File::from_slice(signed.as_bytes()).map_err(|_| LoadError::TooLong)?,
            last_good: if self.has_worked { current } else { last_good }.clone(),
        };
        save(&record).map_err(|StoreError| Refusal::NotSaved)?;
        self.record = record;
        self.fan = fan;
        self.has_worked = false;
        Ok(())
    }

    /// Goes back to the last good script, or else to the built-in one. The serial stays.
    pub(crate) fn fall_back(&mut self) {
        self.record.current = take(&mut self.record.last_good);
        self.has_worked = true;
        self.load_current();
    }

    /// The state as a record has it.
    pub(crate) fn state<const N: usize>(&self) -> heapless::Vec<u8, N> {
        heapless::Vec::from_array(self.fan.state().speed.to_le_bytes())
    }

    fn load_current(&mut self) {
        self.fan.revert();
        // Verifying it again would hold up a tick for a second.
        let signed = SignedImage::verify(&self.record.current, |_, _| true);
        let is_loaded =
            signed.is_ok_and(|signed| self.fan.load(signed.image(), MOST_STEPS).is_ok());
        let has_file = !self.record.current.is_empty() || !self.record.last_good.is_empty();
        if !is_loaded && has_file {
            self.fall_back();
        }
    }
}

#[inline(never)]
fn verify<'a>(file: &'a [u8], key: &PublicKey) -> Result<SignedImage<'a>, SignatureError> {
    let key = ed25519_compact::PublicKey::new(*key);
    SignedImage::verify(file, |message, signature| {
        key.verify(message, &Signature::new(*signature)).is_ok()
    })
}

impl From<SignatureError> for Refusal {
    fn from(error: SignatureError) -> Self {
        Self::Signature(error)
    }
}

impl From<LoadError> for Refusal {
    fn from(error: LoadError) -> Self {
        Self::Load(error)
    }
}

impl Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Signature(error) => error.fmt(f),
            Self::NotNewer(serial) => write!(f, "the serial must be above {serial}"),
            Self::Load(error) => error.fmt(f),
            Self::NotSaved => f.write_str("the flash cannot be written"),
        }
    }
}
