//! What is kept in flash, in two halves that take turns.
//!
//! A half holds one record under a CRC. A new record goes into the other half, so a power cut at any
//! moment leaves the old one whole. Nothing is assumed of a half that fails its check: it is erased
//! before it is written, and what is written is read back.
//!
//! The state changes often. So each new state is appended behind the record, until that half is full.

use core::ops::Range;

use crc::{CRC_32_ISO_HDLC, Crc, NoTable};
use embedded_storage::nor_flash::NorFlash;
use heapless::Vec;

use crate::{FILE_BYTES, File};

const CRC: Crc<u32, NoTable> = Crc::<u32, NoTable>::new(&CRC_32_ISO_HDLC);

/// A record is its sequence number, the serial, three parts with their lengths, and a CRC.
const RECORD_BYTES: usize = 4 + 8 + 3 * 2 + STATE_BYTES + 2 * FILE_BYTES + 4;
/// An entry is the sequence number of its record, a state with its length, and a CRC.
const ENTRY_BYTES: usize = 4 + 2 + STATE_BYTES + 4;
const STATE_BYTES: usize = 6;
/// The largest unit of reading or writing that a flash may have.
const LARGEST_UNIT: usize = 256;
/// A read that fails so many times in a row is taken to be of torn data.
const READ_TRIES: usize = 3;

/// All that lasts over a reset. Its parts change together.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Record {
    /// The highest that was ever accepted.
    pub serial: u64,
    pub state: Vec<u8, STATE_BYTES>,
    pub current: File,
    pub last_good: File,
}

/// The flash failed, or does not hold what was written to it.
#[derive(Debug, PartialEq)]
pub struct StoreError;

/// Some drivers move bytes by DMA or by whole words, and need this alignment.
#[repr(align(32))]
struct Buffer([u8; RECORD_BYTES.next_multiple_of(LARGEST_UNIT)]);

/// The half that holds the newest record.
#[derive(Clone, Copy)]
struct Newest {
    start: u32,
    sequence: u32,
    /// Where the next state goes.
    next_entry: u32,
}

pub struct Store<F> {
    flash: F,
    halves: [u32; 2],
    newest: Option<Newest>,
    buffer: Buffer,
}

impl<F: NorFlash> Store<F> {
    const UNIT: usize = if F::READ_SIZE > F::WRITE_SIZE { F::READ_SIZE } else { F::WRITE_SIZE };
    const RECORD_SPACE: usize = RECORD_BYTES.next_multiple_of(Self::UNIT);
    const ENTRY_SPACE: usize = ENTRY_BYTES.next_multiple_of(Self::UNIT);

    /// A store in an even number of pages. Each half of them must have room for a record.
    pub fn new(flash: F, pages: Range<u32>) -> Self {
        const {
            assert!(
                LARGEST_UNIT.is_multiple_of(F::READ_SIZE)
                    && LARGEST_UNIT.is_multiple_of(F::WRITE_SIZE)
            )
        };
        let half = pages.len() / 2;
        assert!(half >= Self::RECORD_SPACE && half.is_multiple_of(F::ERASE_SIZE));
        let halves = [pages.start, pages.start + half as u32];
        Self { flash, halves, newest: None, buffer: Buffer([0; size_of::<Buffer>()]) }
    }

    /// Sets `record` to what was saved last, unless the pages hold none. Call this before any save.
    #[inline(never)]
    pub fn load(&mut self, record: &mut Record) {
        for start in self.halves {
            if let Some((sequence, found)) =
                self.read(start, Self::RECORD_SPACE).and_then(parse_record)
                && self.newest.is_none_or(|newest| sequence > newest.sequence)
            {
                *record = found;
                self.newest =
                    Some(Newest { start, sequence, next_entry: start + Self::RECORD_SPACE as u32 });
            }
        }
        self.read_entries(record);
    }

    fn read_entries(&mut self, record: &mut Record) {
        let Some(mut newest) = self.newest else { return };
        let mut offset = newest.next_entry;
        while self.has_room(newest, offset) {
            let bytes = self.read(offset, Self::ENTRY_SPACE);
            offset += Self::ENTRY_SPACE as u32;
            // A torn entry is passed over, and is never written again.
            if bytes.is_none_or(|bytes| bytes.iter().any(|&byte| byte != 0xff)) {
                newest.next_entry = offset;
            }
            if let Some(state) = bytes.and_then(|bytes| parse_entry(bytes, newest.sequence)) {
                record.state = state;
            }
        }
        self.newest = Some(newest);
    }

    /// After an error or a power cut, the store holds this record or the one before it.
    pub fn save(&mut self, record: &Record) -> Result<(), StoreError> {
        let is_first_in_use = self.newest.is_some_and(|newest| newest.start == self.halves[0]);
        let start = self.halves[usize::from(is_first_in_use)];
        // Flash wears out long before this can overflow.
        let sequence = self.newest.map_or(0, |newest| newest.sequence.wrapping_add(1));
        // If this fails, the new record may still be whole, and would hide any state that is appended
        // to the old one. So the next save must write over it.
        let half = self.half();
        if let Some(newest) = &mut self.newest {
            newest.next_entry = newest.start + half;
        }
        self.flash.erase(start, start + half).map_err(|_| StoreError)?;
        let head = [&sequence.to_le_bytes()[..], &record.serial.to_le_bytes()];
        self.write(start, &head, &[&record.state, &record.current, &record.last_good])?;
        self.newest =
            Some(Newest { start, sequence, next_entry: start + Self::RECORD_SPACE as u32 });
        Ok(())
    }

    /// The same for a record in which only the state has changed. That seldom takes an erase.
    pub fn save_state(&mut self, record: &Record) -> Result<(), StoreError> {
        if let Some(newest) = self.newest.filter(|&newest| self.has_room(newest, newest.next_entry))
        {
            self.newest =
                Some(Newest { next_entry: newest.next_entry + Self::ENTRY_SPACE as u32, ..newest });
            if self
                .write(newest.next_entry, &[&newest.sequence.to_le_bytes()], &[&record.state])
                .is_ok()
            {
                return Ok(());
            }
        }
        self.save(record)
    }

    fn half(&self) -> u32 {
        self.halves[1] - self.halves[0]
    }

    fn has_room(&self, newest: Newest, entry: u32) -> bool {
        entry - newest.start + Self::ENTRY_SPACE as u32 <= self.half()
    }

    /// A flash with error correction fails to read what was torn. One on a bus may also fail by chance.
    fn read(&mut self, offset: u32, length: usize) -> Option<&[u8]> {
        let bytes = &mut self.buffer.0[..length];
        (0..READ_TRIES).find_map(|_| self.flash.read(offset, bytes).ok())?;
        Some(bytes)
    }

    /// Writes the `head`, each of the `parts` behind its length, and a CRC. Then it reads them back.
    fn write(&mut self, offset: u32, head: &[&[u8]], parts: &[&[u8]]) -> Result<(), StoreError> {
        self.buffer.0.fill(0xff);
        let mut used = 0;
        let mut append = |bytes: &[u8]| {
            self.buffer.0[used..][..bytes.len()].copy_from_slice(bytes);
            used += bytes.len();
        };
        head.iter().for_each(|bytes| append(bytes));
        for part in parts {
            append(&(part.len() as u16).to_le_bytes());
            append(part);
        }
        let crc = CRC.checksum(&self.buffer.0[..used]).to_le_bytes();
        self.buffer.0[used..][..crc.len()].copy_from_slice(&crc);

        let length = (used + crc.len()).next_multiple_of(Self::UNIT);
        self.flash.write(offset, &self.buffer.0[..length]).map_err(|_| StoreError)?;
        let found = self.read(offset, length).ok_or(StoreError)?;
        let is_as_written = found[used..].starts_with(&crc) && is_checked(found, &found[used..]);
        if is_as_written { Ok(()) } else { Err(StoreError) }
    }
}

/// Whether `rest`, which is the end of `all`, starts with the CRC of what comes before it.
fn is_checked(all: &[u8], rest: &[u8]) -> bool {
    rest.starts_with(&CRC.checksum(&all[..all.len() - rest.len()]).to_le_bytes())
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    bytes.split_off(..N)?.try_into().ok()
}

fn take_part<const N: usize>(bytes: &mut &[u8]) -> Option<Vec<u8, N>> {
    let length = u16::from_le_bytes(take(bytes)?);
    bytes.split_off(..usize::from(length))?.try_into().ok()
}

fn parse_record(all: &[u8]) -> Option<(u32, Record)> {
    let rest = &mut { all };
    let sequence = u32::from_le_bytes(take(rest)?);
    let serial = u64::from_le_bytes(take(rest)?);
    let record = Record {
        serial,
        state: take_part(rest)?,
        current: take_part(rest)?,
        last_good: take_part(rest)?,
    };
    is_checked(all, rest).then_some((sequence, record))
}

fn parse_entry(all: &[u8], sequence: u32) -> Option<Vec<u8, STATE_BYTES>> {
    let rest = &mut { all };
    let is_of_record = u32::from_le_bytes(take(rest)?) == sequence;
    take_part(rest).filter(|_| is_of_record && is_checked(all, rest))
}
