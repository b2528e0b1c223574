//! Builds maps and sets cheaply, as far as the compiler is concerned.
//!
//! Every firmware's build compiles these tools for its macros. `collect` into a `BTreeMap` brings
//! in a sort and a bulk loader for each type, which together cost that build seconds.

/// An iterator that can fill a map or a set.
pub trait Gather: Iterator + Sized {
    /// Like `collect`, one item at a time.
    fn gather<C: Default + Extend<Self::Item>>(self) -> C {
        let mut collection = C::default();
        collection.extend(self);
        collection
    }
}

impl<I: Iterator> Gather for I {}
