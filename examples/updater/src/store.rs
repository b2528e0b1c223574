//! What is kept in flash. `sequential-storage` writes each item whole or not at all, whenever the
//! power fails, and spreads the wear over its pages.

use core::ops::Range;

use embassy_futures::block_on;
use embedded_storage_async::nor_flash::NorFlash;
use sequential_storage::Error;
use sequential_storage::cache::{Cache, Uncached};
use sequential_storage::map::{MapConfig, MapStorage, SerializationError, Value};

use crate::{IMAGE_BYTES, fan};

// The keys. Every script takes any state in the contract's ranges, so the two items may be written
// one after the other.
const SCRIPTS: u8 = 0;
const STATE: u8 = 1;

/// Room for the larger item with its key.
const BUFFER_BYTES: usize = 2 * IMAGE_BYTES + 32;

/// The images, each empty for the built-in script. They are one item, so they change together.
#[derive(Default)]
pub struct Scripts {
    pub current: heapless::Vec<u8, IMAGE_BYTES>,
    pub last_good: heapless::Vec<u8, IMAGE_BYTES>,
}

impl Value<'_> for Scripts {
    fn serialize_into(&self, buffer: &mut [u8]) -> Result<usize, SerializationError> {
        let mut used = (self.current.len() as u16).serialize_into(buffer)?;
        for image in [&self.current, &self.last_good] {
            used += image.as_slice().serialize_into(&mut buffer[used..])?;
        }
        Ok(used)
    }

    fn deserialize_from(buffer: &[u8]) -> Result<(Self, usize), SerializationError> {
        let (length, used) = u16::deserialize_from(buffer)?;
        let scripts =
            buffer[used..].split_at_checked(length.into()).and_then(|(current, last_good)| {
                Some(Self {
                    current: current.try_into().ok()?,
                    last_good: last_good.try_into().ok()?,
                })
            });
        Ok((scripts.ok_or(SerializationError::InvalidData)?, buffer.len()))
    }
}

pub struct Store<F: NorFlash> {
    map: MapStorage<u8, F, Cache<Uncached, Uncached, Uncached, u8>>,
    buffer: [u8; BUFFER_BYTES],
}

impl<F: NorFlash> Store<F> {
    pub fn new(flash: F, pages: Range<u32>) -> Self {
        Self {
            map: MapStorage::new(flash, MapConfig::new(pages), Cache::new_uncached()),
            buffer: [0; BUFFER_BYTES],
        }
    }

    /// What was saved last. Flash that holds something else, as on a new board, is erased.
    pub fn read(&mut self) -> Result<(Scripts, fan::State), Error<F::Error>> {
        let scripts = match block_on(self.map.fetch_item(&mut self.buffer, &SCRIPTS)) {
            Err(Error::Corrupted { .. }) => block_on(self.map.erase_all()).map(|()| None)?,
            scripts => scripts?,
        };
        let speed = block_on(self.map.fetch_item(&mut self.buffer, &STATE))?;
        Ok((
            scripts.unwrap_or_default(),
            speed.map_or_else(Default::default, |speed| fan::State { speed }),
        ))
    }

    pub fn save_scripts(&mut self, scripts: &Scripts) -> Result<(), Error<F::Error>> {
        block_on(self.map.store_item(&mut self.buffer, &SCRIPTS, scripts))
    }

    pub fn save_state(&mut self, state: fan::State) -> Result<(), Error<F::Error>> {
        block_on(self.map.store_item(&mut self.buffer, &STATE, &state.speed))
    }
}
