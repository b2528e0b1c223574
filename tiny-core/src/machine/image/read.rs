//! An image, read where it lies.

use super::error::ImageError;
use super::frame::{CRC_BYTES, Frame, HEADER_BYTES, INPUT, OUTPUT, STATE, at, number};
use crate::machine::word::Word;
use crate::machine::word_size::WordSize;

/// A program as it is stored or sent: its code, its word size, the cells that it needs, and its
/// proved worst case and contract if it has them, under a CRC-32.
///
/// `tiny asm FILE -o FILE.tvm` writes one. Reading one needs no heap, and no alignment. The
/// `Updatable` of a module reads them by itself, and this is for everything else.
///
/// A CRC finds damage, not forgery: whoever can write an image can make it say anything.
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
    /// Two words for each field: its address, and its initial value.
    places: &'a [u8],
    code: &'a [u8],
}

/// One field of an image's contract.
#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    pub(crate) name: &'a str,
    pub(crate) kinds: u8,
    /// Zero for a single cell.
    pub(crate) length: u32,
    /// The ends of its range as an input or a state, and as an output.
    pub(crate) given: [i64; 2],
    pub(crate) output: [i64; 2],
    pub(crate) address: u32,
    pub(crate) initial: i64,
}

impl<'a> Record<'a> {
    /// Takes one off the front of `signature`. `place` is its two words.
    fn read(signature: &mut &'a [u8], place: &[u8], size: WordSize) -> Option<Self> {
        let value = |bytes: &[u8]| size.wrap(number(bytes).into());
        let word = place.len() / 2;
        let mut take = |count: usize| signature.split_off(..count);
        let kinds = *take(1)?.first()?;
        let name_bytes = number(take(2)?);
        let length = number(take(4)?);
        let given = [value(take(word)?), value(take(word)?)];
        let output = [value(take(word)?), value(take(word)?)];
        let name = str::from_utf8(take(name_bytes.try_into().ok()?)?).ok()?;
        let (address, initial) = place.split_at_checked(word)?;
        Some(Self {
            name,
            kinds,
            length,
            given,
            output,
            address: number(address),
            initial: value(initial),
        })
    }

    fn is_sound(&self) -> bool {
        let is_range = |[low, high]: [i64; 2], kinds| {
            if self.kinds & kinds == 0 { high | low == 0 } else { low <= high }
        };
        let [low, high] = if self.kinds & STATE == 0 { [0, 0] } else { self.given };
        matches!(self.kinds & !OUTPUT, 0 | INPUT | STATE)
            && self.kinds != 0
            && is_range(self.given, INPUT | STATE)
            && is_range(self.output, OUTPUT)
            && (low..=high).contains(&self.initial)
    }
}

impl<'a> Image<'a> {
    /// Reads and checks the image that `bytes` start with. Whatever follows it is ignored.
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
        let mut signature = frame.body;
        let mut take_last = |words: usize| {
            let start = signature.len().checked_sub(words.checked_mul(frame.word_bytes())?)?;
            signature.split_off(start..)
        };
        let code = take_last(frame.code_words())?;
        let places = take_last(frame.fields().checked_mul(2)?)?;
        let bytes = bytes.get(..frame.body.len().checked_add(HEADER_BYTES + CRC_BYTES)?)?;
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
            && Some(frame.highest_cell().into()) <= word_size.largest()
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

    pub(crate) fn records(&self) -> impl Iterator<Item = Record<'a>> + Clone + use<'a> {
        let mut signature = self.frame.body;
        let size = self.word_size;
        self.chunks(self.places, 2)
            .map_while(move |place| Record::read(&mut signature, place, size))
    }

    /// The image alone, without what followed it. A signature would cover these.
    pub const fn as_bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// The version of the format, as its header gives it. The assembler writes 2 for signed words or an
    /// instruction beyond the classic ones, and otherwise 1.
    pub fn version(&self) -> u8 {
        self.frame.version()
    }

    /// The size of its words, which is a fixed one.
    pub const fn word_size(&self) -> WordSize {
        self.word_size
    }

    /// How many cells it needs. Where `MMOV` could reach any, that is all that a word can address.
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
        self.chunks(self.code, 1).map(|word| self.word_size.wrap(number(word).into()))
    }

    /// The code, if `W` is its word.
    pub fn code<W: Word>(&self) -> Option<impl ExactSizeIterator<Item = W> + use<'a, W>> {
        let mut words = self.chunks(self.code, 1);
        let count = self.frame.code_words();
        let next = move |_| W::from_bits(words.next().map_or(0, number));
        (W::SIZE == self.word_size).then(|| (0..count).map(next))
    }
}

/// Whether the cells of each field, given by its address and count, exist and are its own.
fn are_apart(mut fields: impl Iterator<Item = (u32, u32)> + Clone, highest_cell: u32) -> bool {
    while let Some((first, count)) = fields.next() {
        let fits =
            highest_cell.checked_sub(first).is_some_and(|room| count.wrapping_sub(1) <= room);
        let overlaps = |(other, others): (u32, u32)| {
            other.wrapping_sub(first) < count || first.wrapping_sub(other) < others
        };
        if !fits || fields.clone().any(overlaps) {
            return false;
        }
    }
    true
}
