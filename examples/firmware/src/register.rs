//! Memory-mapped registers. A product would take these from its chip's HAL.

pub struct Register<T>(*mut T);

impl<T> Register<T> {
    /// # Safety
    ///
    /// `address` must be a register of this width, whose use touches no memory that Rust owns.
    pub const unsafe fn at(address: usize) -> Self {
        Self(address as *mut T)
    }

    pub fn read(&self) -> T {
        // SAFETY: promised to `at`.
        unsafe { self.0.read_volatile() }
    }

    pub fn write(&self, value: T) {
        // SAFETY: promised to `at`.
        unsafe { self.0.write_volatile(value) }
    }
}

/// Declares a board's registers.
macro_rules! registers {
    ($width:ty; $($name:ident = $address:literal,)*) => {
        // SAFETY: the boards list the registers of their UARTs, which do no DMA.
        $(const $name: crate::register::Register<$width> = unsafe { crate::register::Register::at($address) };)*
    };
}
pub(crate) use registers;
