//! An image, read where it lies.

use super::error::ImageError;
use super::frame::{CRC_BYTES, Digest, Frame, HEADER_BYTES, INPUT, at};
use super::record::{Record, are_apart};
use super::words::Words;
use crate::machine::word::Word;
use crate::machine::word_size::WordSize;

/// A program as it is stored or sent: its code, its word size, the cells that it needs, and its
/// proved worst case and contract if it has them, under a CRC-32.
///
/// `tiny asm FILE -o FILE.tvm` writes one. Reading one needs no heap, and no alignment. The
/// `Updatable` of a module reads them by itself, and this is for everything else.
///
/// A CRC finds damage, not forgery: whoever can write an image can make it say anything. A
/// [`SignedImage`](crate::SignedImage) shows who made it.
///
/// ```
/// use tiny_core::{Image, ImageError, Vm, heapless};
///
/// # let flash = *b"\x89TVM\x01\x01\0\0\x23\0\0\0\0\0\0\0\x02\0\0\0\0\0\0\0\x03\0\0\0\x23\x2a\xff\xef\x08\x78\x8d\xff\xff";
/// // `flash` holds `.expect halts  DPRINT 42  HALT`, and padding.
/// let image = Image::parse(&flash)?;
/// let code: heapless::Vec<u8, 8> = image.code().expect("its words are bytes").take(8).collect();
///
/// let mut output = heapless::Vec::<u8, 8>::new();
/// Vm::new(&code).run_for(image.max_steps().unwrap_or(1000), &mut output)?;
/// assert_eq!(output, b"42");
/// assert_eq!(Image::parse(&flash[..30]).unwrap_err(), ImageError::CutOff);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Image<'a> {
    bytes: &'a [u8],
    frame: Frame<'a>,
    word_size: WordSize,
    /// For each field: its address, and before version 3 its initial value.
    places: &'a [u8],
    /// From the first word of the code on.
    code: Words<'a>,
}

impl<'a> Image<'a> {
    /// What an image starts with.
    pub const MAGIC: [u8; 4] = super::frame::MAGIC;
    /// Reads and checks the image that `bytes` start with. Whatever follows it is ignored.
    ///
    /// # Errors
    ///
    /// If the bytes are not an image, or it is cut off, damaged, malformed or of a later version.
    /// In version 3 only the contract tells whether fields overlap, so that is left to `load`.
    pub fn parse(bytes: &'a [u8]) -> Result<Self, ImageError> {
        Self::check(bytes, Frame::read(bytes)?).ok_or(ImageError::Malformed)
    }

    /// How long the image is that starts with these bytes, once they hold its whole header.
    ///
    /// A receiver can wait for that many before it calls [`parse`](Self::parse). Nothing is checked
    /// here, so the length may be that of a damaged header.
    ///
    /// ```
    /// # use tiny_core::Image;
    /// let received = b"\x89TVM\x01\x01\0\0\x23\0\0\0\0\0\0\0\x02\0\0\0\0\0\0\0\x03\0\0\0\x23";
    /// assert_eq!(Image::stated_length(received), Some(35));
    /// assert_eq!(Image::stated_length(&received[..9]), None);
    /// ```
    pub fn stated_length(start: &[u8]) -> Option<usize> {
        let header: &[u8; HEADER_BYTES] = start.first_chunk()?;
        let length = u32::from_le_bytes(*header.get(at::LENGTH..)?.first_chunk()?);
        Some(usize::try_from(length).unwrap_or(usize::MAX))
    }

    fn check(bytes: &'a [u8], frame: Frame<'a>) -> Option<Self> {
        let word_size = WordSize::ALL.into_iter().find(|size| {
            (size.bytes(), size.is_signed()) == (Some(frame.word_bytes()), frame.is_signed())
        })?;
        let bytes = bytes.get(..frame.body.len().checked_add(HEADER_BYTES + CRC_BYTES)?)?;
        if Some(frame.highest_cell().into()) > word_size.largest() {
            None
        } else if frame.has_digest() {
            Self::with_digest(bytes, frame, word_size)
        } else if word_size == WordSize::I64 {
            None
        } else {
            Self::with_records(bytes, frame, word_size)
        }
    }

    fn with_digest(bytes: &'a [u8], frame: Frame<'a>, word_size: WordSize) -> Option<Self> {
        let places = frame.body.get(size_of::<Digest>()..)?;
        let mut words = Words { bytes: places, is_packed: true };
        for _ in 0..frame.fields() {
            let address = words.take_value(word_size)?;
            if !(0..=frame.highest_cell().into()).contains(&address) {
                return None;
            }
        }
        let code = words;
        for _ in 0..frame.code_words() {
            words.take_value(word_size)?;
        }
        Some(Self { bytes, frame, word_size, places, code })
    }

    fn with_records(bytes: &'a [u8], frame: Frame<'a>, word_size: WordSize) -> Option<Self> {
        let mut signature = frame.body;
        let mut take_last = |words: usize| {
            let start = signature.len().checked_sub(words.checked_mul(frame.word_bytes())?)?;
            signature.split_off(start..)
        };
        let code = Words { bytes: take_last(frame.code_words())?, is_packed: false };
        let places = take_last(frame.fields().checked_mul(2)?)?;
        let image = Self { bytes, frame, word_size, places, code };

        let mut previous = "";
        let mut has_contract = false;
        for place in image.chunks(places, 2) {
            let record = Record::read(&mut signature, place, word_size)
                .filter(|record| record.is_sound() && record.name > previous)?;
            previous = record.name;
            has_contract = has_contract || record.kinds != INPUT;
        }
        let cells = image.records().map(|record| (record.address, record.length.max(1)));
        let is_sound = signature.is_empty()
            && has_contract == (frame.fields() > 0)
            && are_apart(cells, frame.highest_cell());
        is_sound.then_some(image)
    }

    /// `bytes` in pieces of so many words. `chunks` would link in a panic.
    fn chunks(
        &self,
        mut bytes: &'a [u8],
        words: usize,
    ) -> impl Iterator<Item = &'a [u8]> + Clone + use<'a> {
        let size = words.wrapping_mul(self.frame.word_bytes());
        core::iter::from_fn(move || bytes.split_off(..size))
    }

    /// Only an image without a digest has these.
    pub(crate) fn records(&self) -> impl Iterator<Item = Record<'a>> + Clone + use<'a> {
        let mut signature = self.frame.body;
        let size = self.word_size;
        self.chunks(self.places, 2)
            .map_while(move |place| Record::read(&mut signature, place, size))
    }

    /// The image alone, without what followed it.
    pub const fn as_bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// The version of the format, as its header gives it. The assembler writes the lowest that can hold
    /// the program: 2 for signed words or an instruction beyond the classic ones, and 3 for `i64` words,
    /// a compact image, or a contract with a name, a clause or an enum.
    pub fn version(&self) -> u8 {
        self.frame.version()
    }

    /// The size of its words, which is a fixed one.
    pub const fn word_size(&self) -> WordSize {
        self.word_size
    }

    /// How many cells it needs. Where `MMOV` could reach any, that is all that a word can address.
    /// It is at most 2³², which with `i64` words stands for any larger count too.
    pub fn cell_count(&self) -> u64 {
        u64::from(self.frame.highest_cell()) + 1
    }

    /// A number of steps that no run exceeds, if the image says that this was proved.
    pub fn max_steps(&self) -> Option<u64> {
        Some(self.frame.max_steps()).filter(|&steps| steps > 0)
    }

    /// The value of each word of the code.
    #[cfg(feature = "asm")]
    pub(crate) fn values(&self) -> impl Iterator<Item = i64> {
        self.values_of(self.code).take(self.frame.code_words())
    }

    #[cfg(feature = "asm")]
    fn values_of(&self, mut words: Words<'a>) -> impl Iterator<Item = i64> {
        core::iter::from_fn(move || words.take_value(self.word_size))
    }

    /// From version 3 on: the digest of its contract, and the address of each field.
    #[cfg(feature = "asm")]
    pub(crate) fn digest(&self) -> Option<(Digest, impl Iterator<Item = i64>)> {
        let digest = self.frame.body.first_chunk().filter(|_| self.frame.has_digest())?;
        let addresses = self.values_of(Words { bytes: self.places, is_packed: true });
        Some((*digest, addresses.take(self.frame.fields())))
    }

    /// What follows the code: nothing, or the initial value of each field and then the contract as text.
    #[cfg(feature = "asm")]
    pub(crate) fn description(
        &self,
    ) -> Result<Option<(alloc::vec::Vec<i64>, &'a str)>, ImageError> {
        let mut words = self.code;
        for _ in 0..self.frame.code_words() {
            words.take_value(self.word_size);
        }
        if words.bytes.is_empty() {
            return Ok(None);
        }
        let values = (0..self.frame.fields()).map(|_| words.take_value(self.word_size));
        let initial_values = values.collect::<Option<_>>().ok_or(ImageError::Malformed)?;
        Ok(Some((initial_values, str::from_utf8(words.bytes).map_err(|_| ImageError::Malformed)?)))
    }

    /// The code, if `W` is its word.
    pub fn code<W: Word>(&self) -> Option<impl ExactSizeIterator<Item = W> + use<'a, W>> {
        let mut words = self.code;
        let count = self.frame.code_words();
        let next = move |_| words.take().unwrap_or(W::ZERO);
        (W::SIZE == self.word_size).then(|| (0..count).map(next))
    }
}
