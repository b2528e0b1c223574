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

/// Takes a value and its cast to `i128`. A `u128` that the cast wrapped stays out of range.
pub const fn widen<T: RustInteger>(_: &T, cast: i128) -> i128 {
    if cast < 0 && !T::SIGNED { i128::MAX } else { cast }
}
