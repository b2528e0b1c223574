//! A host put together from parts.

use core::fmt;

use super::parts::{AsGenerator, AsInput, GeneratorRef, InputRef};
use super::traits::{Host, InputError, OutputError};

/// Adds input and randomness to a [`Host`].
///
/// It only borrows its parts, so it is cheap to build for each run.
///
/// ```
/// use tiny_core::{Io, Vm, heapless, rand_core::SeedableRng};
///
/// let code = [0x24, 0, 0x20, 0, 0x09, 1, 0xff]; // AREAD [0]  APRINT [0]  RANDOM [1]  HALT
/// let mut out = heapless::Vec::<u8, 8>::new();
/// let mut input = "hi".as_bytes();
/// let mut rng = rand_pcg::Pcg32::seed_from_u64(1);
///
/// let mut vm = Vm::<u8>::new(&code);
/// vm.run(&mut Io::new(&mut out).input(&mut input).random(&mut rng).random_max(25))?;
/// assert_eq!(out, b"h");
/// assert!(vm.memory()[1] <= 25);
/// # Ok::<(), tiny_core::Fault>(())
/// ```
#[must_use]
pub struct Io<'a, H: ?Sized> {
    pub(super) host: &'a mut H,
    pub(super) input: Option<InputRef<'a>>,
    random: Option<GeneratorRef<'a>>,
    random_max: u8,
}

/// A sound generator misses this often in a row with a chance under 2^-128. One that does is
/// stuck, and must not hang a run that has fuel.
const MOST_DRAWS: u8 = 128;

impl<'a, H: Host + ?Sized> Io<'a, H> {
    /// Passes everything to `host`, until a method below replaces a part.
    pub fn new(host: &'a mut H) -> Self {
        Self { host, input: None, random: None, random_max: u8::MAX }
    }

    /// Feeds `AREAD` from any [`Input`](crate::Input), a `dyn Input` or a `DequeView`.
    pub fn input(self, input: &'a mut (impl AsInput + ?Sized)) -> Self {
        Self { input: Some(input.as_input()), ..self }
    }

    /// Feeds `RANDOM` from any `rand_core` generator, a `dyn Rng` or a `dyn CryptoRng`.
    pub fn random(self, generator: &'a mut (impl AsGenerator + ?Sized)) -> Self {
        Self { random: Some(generator.as_generator()), ..self }
    }

    /// Narrows `RANDOM` to `0..=max`, without bias.
    pub fn random_max(self, max: u8) -> Self {
        Self { random_max: max, ..self }
    }
}

impl<H: Host + ?Sized> Host for Io<'_, H> {
    fn write_byte(&mut self, byte: u8) -> Result<(), OutputError> {
        self.host.write_byte(byte)
    }

    fn read_byte(&mut self) -> Result<Option<u8>, InputError> {
        match &mut self.input {
            Some(input) => {
                if matches!(input, InputRef::Any(input) if input.may_wait_for_byte()) {
                    self.host.send_prompt()?;
                }
                input.next_byte()
            }
            None => self.host.read_byte(),
        }
    }

    fn send_prompt(&mut self) -> Result<(), InputError> {
        self.host.send_prompt()
    }

    fn random_byte(&mut self) -> Option<u8> {
        let mask = u8::MAX.checked_shr(self.random_max.leading_zeros()).unwrap_or(0);
        for _ in 0..MOST_DRAWS {
            let drawn = match &mut self.random {
                Some(generator) => generator.draw()?,
                None => self.host.random_byte()?,
            };
            if drawn & mask <= self.random_max {
                return Some(drawn & mask);
            }
        }
        None
    }
}

impl<H: ?Sized> fmt::Debug for Io<'_, H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Io").field("random_max", &self.random_max).finish_non_exhaustive()
    }
}
