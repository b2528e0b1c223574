//! The macros, as wrappers that tell the procedural ones what this crate is called.

/// Assembles a Tiny program into an array, at compile time.
///
/// The array is `[u8; N]`, or as wide as `.word` says. Mistakes are compile errors at their token.
/// The manual describes [the language](crate::manual::language), and
/// [Rust values](crate::manual::macros#rust-values) such as `{ STARS }` below.
///
/// ```
/// // It generates an array expression, and nothing else.
/// assert_eq!(tiny_vm::tiny! { MOV [0] 5  HALT }, [0x08_u8, 0, 5, 0xff]);
/// ```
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

/// Like [`tiny!`], from a file. It too generates an array expression.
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

/// Makes a Rust module of a Tiny program, and proves its claims.
///
/// ```
/// tiny_vm::tiny_module! {
///     pub mod ramp {
///         .const STEP = 5
///         /// In percent.
///         .input  wanted 0..=100
///         .state  speed 0..=100 = 20
///         .output speed
///         .expect speed <= old(speed) + STEP
///
///         .set speed = min(speed + STEP, wanted)
///         HALT
///     }
/// }
///
/// let mut script = ramp::Script::new();
/// assert_eq!(script.call(ramp::Inputs { wanted: 80 }), Ok(ramp::Outputs { speed: 25 }));
/// assert_eq!(script.state(), ramp::State { speed: 25 });
/// assert_eq!((ramp::STEP, ramp::MAX_STEPS), (5, 4));
/// ```
///
/// [`manual::ramp`](crate::manual::ramp) is the module that this generates. The manual lists
/// [what every module has](crate::manual::macros#tiny_module), and
/// [what a contract adds](crate::manual::contracts#in-rust).
#[macro_export]
macro_rules! tiny_module {
    ($($module:tt)*) => { $crate::__macros::tiny_module! { $crate $($module)* } };
}
