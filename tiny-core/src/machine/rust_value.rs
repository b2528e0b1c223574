//! Lets expansions take a Rust value of any integer type, and of no other.

/// A primitive integer.
#[diagnostic::on_unimplemented(
    message = "a Rust value in a Tiny program must be an integer, not `{Self}`",
    label = "not an integer"
)]
pub trait RustInteger {
    /// Whether it can be negative.
    const SIGNED: bool;
}

macro_rules! integers {
    ($($type:ty)*) => {
        $(
            #[diagnostic::do_not_recommend]
            impl RustInteger for $type {
                const SIGNED: bool = Self::MIN != 0;
            }
        )*
    };
}
integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

/// Takes a value and its cast to `i128`. `None` is a `u128` that the cast wrapped.
pub const fn widen<T: RustInteger>(_: &T, cast: i128) -> Option<i128> {
    if cast < 0 && !T::SIGNED { None } else { Some(cast) }
}

/// `sum + factor * term`, unless that overflows.
pub const fn add_multiple(sum: Option<i128>, factor: i128, term: Option<i128>) -> Option<i128> {
    let (Some(sum), Some(term)) = (sum, term) else { return None };
    let Some(product) = term.checked_mul(factor) else { return None };
    sum.checked_add(product)
}

/// Calling `default_to_i128` on one of these makes a number whose type is still open an `i128`. Rust would
/// make it an `i32`, in which `1 << 31` is negative. Any other type gets the method of `Typed`.
#[derive(Debug)]
pub struct Untyped<T>(pub T);

impl Untyped<i128> {
    /// Is never run.
    pub fn default_to_i128(&self) {}
}

/// What an [`Untyped`] of any other type falls back on.
#[derive(Debug)]
pub struct Typed;

impl Typed {
    /// Is never run.
    pub fn default_to_i128(&self) {}
}

impl<T> core::ops::Deref for Untyped<T> {
    type Target = Typed;

    fn deref(&self) -> &Typed {
        &Typed
    }
}

/// The type of a module's constant: its word if the value `FITS` one, and otherwise `i128`.
pub type Constant<W, const FITS: bool> = <W as Fitting<FITS>>::Type;

/// Chooses a [`Constant`].
pub trait Fitting<const FITS: bool> {
    /// The choice.
    type Type;
}

impl<W> Fitting<true> for W {
    type Type = W;
}

impl<W> Fitting<false> for W {
    type Type = i128;
}
