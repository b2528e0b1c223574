//! Borrows of the parts of an `Io`.
//!
//! A borrow of an unsized type cannot become a trait object, so those have variants of their own.
//! Nothing here is exported, which seals the traits.

use heapless::deque::DequeView;
use rand_core::{CryptoRng, Rng, TryRng};

use super::traits::{Input, InputError};

#[allow(missing_debug_implementations, reason = "it cannot be named")]
pub enum InputRef<'a> {
    Any(&'a mut dyn Input),
    Queue(&'a mut DequeView<u8>),
}

impl InputRef<'_> {
    #[inline]
    pub(super) fn next_byte(&mut self) -> Result<Option<u8>, InputError> {
        match self {
            Self::Any(input) => input.next_byte(),
            Self::Queue(queue) => queue.next_byte(),
        }
    }
}

#[diagnostic::on_unimplemented(message = "`{Self}` is not an `Input`")]
pub trait AsInput {
    fn as_input(&mut self) -> InputRef<'_>;
}

impl<I: Input> AsInput for I {
    fn as_input(&mut self) -> InputRef<'_> {
        InputRef::Any(self)
    }
}

#[allow(missing_debug_implementations, reason = "it cannot be named")]
pub enum GeneratorRef<'a> {
    Any(&'a mut dyn RandomBytes),
    Object(&'a mut dyn Rng),
}

impl GeneratorRef<'_> {
    #[inline]
    pub(super) fn draw(&mut self) -> Option<u8> {
        match self {
            Self::Any(generator) => generator.draw(),
            Self::Object(generator) => generator.draw(),
        }
    }
}

#[diagnostic::on_unimplemented(message = "`{Self}` is not a generator of `tiny_vm::rand_core`")]
pub trait AsGenerator {
    fn as_generator(&mut self) -> GeneratorRef<'_>;
}

impl<R: TryRng> AsGenerator for R {
    fn as_generator(&mut self) -> GeneratorRef<'_> {
        GeneratorRef::Any(self)
    }
}

macro_rules! unsized_parts {
    ($($trait:ident $method:ident $borrow:ident::$variant:ident: $($type:ty),*;)*) => {$($(
        impl $trait for $type {
            fn $method(&mut self) -> $borrow<'_> {
                $borrow::$variant(self)
            }
        }
    )*)*};
}

unsized_parts! {
    AsInput as_input InputRef::Queue: DequeView<u8>;
    AsInput as_input InputRef::Any: dyn Input + '_, dyn Input + Send + '_;
    AsGenerator as_generator GeneratorRef::Object: dyn Rng + '_, dyn Rng + Send + '_,
        dyn Rng + Send + Sync + '_, dyn CryptoRng + '_, dyn CryptoRng + Send + '_;
}

pub trait RandomBytes {
    fn draw(&mut self) -> Option<u8>;
}

impl<R: TryRng + ?Sized> RandomBytes for R {
    fn draw(&mut self) -> Option<u8> {
        let [.., high] = self.try_next_u32().ok()?.to_le_bytes();
        Some(high)
    }
}
