//! The macros, as wrappers that tell the procedural ones what this crate is called.

/// Assembles a Tiny program into an array, at compile time.
///
/// The array is `[u8; N]`, or as wide as `.word` says. Mistakes are compile errors at their token.
///
/// ```
/// use tiny_vm::{Vm, tiny};
///
/// const STARS: usize = 3;
/// const PROGRAM: &[u8] = &tiny! {
///     .cell left
///           MOV [left] { STARS }
///     loop: APRINT '*'
///           SUB [left] 1
///           JGT loop [left] 0
///           HALT
/// };
///
/// let mut out = heapless::Vec::<u8, 8>::new();
/// Vm::new(PROGRAM).run(&mut out)?;
/// assert_eq!(out, b"***");
/// # Ok::<(), tiny_vm::Fault>(())
/// ```
#[macro_export]
macro_rules! tiny {
    ($($program:tt)*) => { $crate::__macros::tiny! { $crate $($program)* } };
}

/// Like [`tiny!`], from a file.
///
/// The path starts from the directory of the crate's `Cargo.toml`. Editing the file, or one that
/// it includes, rebuilds the crate.
///
/// ```
/// const FIZZBUZZ: &[u8] = &tiny_vm::include_tiny!("examples/programs/fizzbuzz.tiny");
///
/// let mut out = heapless::Vec::<u8, 512>::new();
/// tiny_vm::Vm::new(FIZZBUZZ).run(&mut out)?;
/// assert!(out.starts_with(b"1\n2\nFizz\n4\nBuzz\n"));
/// # Ok::<(), tiny_vm::Fault>(())
/// ```
#[macro_export]
macro_rules! include_tiny {
    ($($path:tt)*) => { $crate::__macros::include_tiny! { $crate $($path)* } };
}

/// Makes a module of a Tiny program, with its names and a machine to run it.
///
/// | item | what it is |
/// |---|---|
/// | `CODE` | the array that [`tiny!`] would give |
/// | `cells::NAME`, `labels::NAME` | addresses and offsets, as `usize`, in upper case |
/// | `NAME` | each `.const`, in upper case |
/// | `MAX_STEPS` | the most steps that a run takes, as `u64`, if the program has an `.expect` |
/// | `vm()`, `vm_with_memory(memory)` | a machine, of the module's type `Vm` |
///
/// With `.native`, the machine runs the program compiled to Rust.
///
/// ```
/// tiny_vm::tiny_module! {
///     mod double {
///         .cell n
///         .input [n] 0..=100
///         .expect [n] <= 200
///         ADD [n] [n]
///         HALT
///     }
/// }
///
/// let mut vm = double::vm();
/// vm.memory_mut()[double::cells::N] = 21;
/// assert_eq!(vm.run_for(double::MAX_STEPS, &mut ())?, tiny_vm::Stop::Halted);
/// assert_eq!(vm.memory()[double::cells::N], 42);
/// # Ok::<(), tiny_vm::Fault>(())
/// ```
#[macro_export]
macro_rules! tiny_module {
    ($($module:tt)*) => { $crate::__macros::tiny_module! { $crate $($module)* } };
}
