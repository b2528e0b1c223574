// tiny_module! { pub mod delay {
//     .native
//     .cell sample  .cell ring[4]  .cell head  .cell oldest
//     .input [sample] 0..=100
//     .state ring[..]  .state [head] 0..4
//     .output [oldest]
//     LOAD [oldest] ring [head]  STORE ring [head] [sample]
//     ADD [head] 1  AND [head] 3
//     HALT
// } }

pub mod delay {
    /// The assembled program.
    pub const CODE: [::core::primitive::u8; 18usize] = [
        48u8, 6u8, 16u8, 5u8, 49u8, 16u8, 5u8, 0u8, 11u8, 5u8, 1u8, 1u8, 5u8, 3u8, 255u8,
        253u8, 3u8, 1u8,
    ];
    /// No run takes more steps than this, as proved at compile time.
    pub const MAX_STEPS: ::core::primitive::u64 = 5u64;
    /// The address of each named cell.
    pub mod cells {
        ///The address of the cell `sample`.
        pub const SAMPLE: ::core::primitive::usize = 0;
        ///The address of the cell `ring`.
        pub const RING: ::core::primitive::usize = 1;
        ///The address of the cell `head`.
        pub const HEAD: ::core::primitive::usize = 5;
        ///The address of the cell `oldest`.
        pub const OLDEST: ::core::primitive::usize = 6;
    }
    /// The offset of each label and subroutine.
    pub mod labels {}
    /// The engine that is this program, compiled to Rust.
    #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]
    pub struct Native(());
    mod native {
        use ::core::prelude::rust_2024::*;
        use tiny_vm::__private::{ByteSource, Exit, FastPath, Notation, Processor};
        type Word = ::core::primitive::u8;
        #[cold]
        #[inline]
        fn rarely() {}
        /// Costs no instruction, and keeps LLVM from vectorising a loop by its count of fuel,
        /// which makes the short loops that are usual here several times slower.
        #[inline]
        fn stay_scalar() {
            if usize::BITS == 64 {
                ::core::sync::atomic::compiler_fence(
                    ::core::sync::atomic::Ordering::SeqCst,
                );
            }
        }
        impl FastPath<::core::primitive::u8> for super::Native {
            #[inline(never)]
            fn advance<
                const METERED: bool,
                M: tiny_vm::Memory<::core::primitive::u8>,
                H: tiny_vm::Host + ?Sized,
            >(
                &self,
                memory: &mut M,
                processor: &mut Processor<::core::primitive::u8>,
                host: &mut H,
            ) -> Result<(), Exit> {
                let is_passive = memory.is_passive();
                let Some(mut cells) = memory
                    .as_plain_cells()
                    .filter(|cells| {
                        usize::try_from(6u32).is_ok_and(|highest| highest < cells.len())
                    }) else { return Ok(()) };
                let mut seek = match processor.offset {
                    0 => 0usize,
                    _ => return Ok(()),
                };
                let mut fuel = processor.fuel;
                let mut outcome = Ok(());
                let offset = 'leave: {
                    if seek != 0 {
                        match seek {
                            _ => seek = 0,
                        }
                    }
                    if METERED {
                        stay_scalar();
                        if fuel < 4usize {
                            rarely();
                            {
                                break 'leave 0;
                            }
                        }
                    }
                    let value = (*{
                        let address = usize::try_from(
                                (1 as Word)
                                    .wrapping_add(
                                        match cells[5] {
                                            index @ 0..=3 => index,
                                            _ => {
                                                rarely();
                                                {
                                                    break 'leave 0;
                                                }
                                            }
                                        },
                                    ),
                            )
                            .unwrap_or(usize::MAX);
                        match cells.get_mut(address) {
                            Some(cell) => cell,
                            None => {
                                rarely();
                                {
                                    break 'leave 0;
                                }
                            }
                        }
                    });
                    cells[6] = value as _;
                    let value = cells[0] as Word;
                    (*{
                        let address = usize::try_from(
                                (1 as Word)
                                    .wrapping_add(
                                        match cells[5] {
                                            index @ 0..=3 => index,
                                            _ => {
                                                rarely();
                                                {
                                                    fuel = fuel.wrapping_sub(1usize);
                                                    break 'leave 4;
                                                }
                                            }
                                        },
                                    ),
                            )
                            .unwrap_or(usize::MAX);
                        match cells.get_mut(address) {
                            Some(cell) => cell,
                            None => {
                                rarely();
                                {
                                    fuel = fuel.wrapping_sub(1usize);
                                    break 'leave 4;
                                }
                            }
                        }
                    }) = value;
                    let value = cells[5].wrapping_add((1 as Word));
                    cells[5] = value as _;
                    let value = cells[5] & (3 as Word);
                    cells[5] = value as _;
                    {
                        fuel = fuel.wrapping_sub(4usize);
                        break 'leave 14;
                    }
                };
                processor.offset = offset;
                processor.fuel = fuel;
                outcome
            }
        }
    }
    /// A machine for this program, with its cells in `M`.
    pub type Vm<M = [::core::primitive::u8; 256]> = tiny_vm::Vm<
        'static,
        ::core::primitive::u8,
        M,
        Native,
    >;
    /// A machine ready to run this program, with every cell zero.
    #[must_use]
    pub const fn vm() -> Vm {
        vm_with_memory([0; 256])
    }
    /// A machine ready to run this program on the host's choice of memory.
    #[must_use]
    pub const fn vm_with_memory<M: tiny_vm::Memory<::core::primitive::u8>>(
        memory: M,
    ) -> Vm<M> {
        tiny_vm::__private::with_engine(&CODE, memory, Native(()))
    }
    /// How many cells the script reaches.
    pub const CELL_COUNT: ::core::primitive::usize = 7;
    /// Why a call failed.
    pub type Error = tiny_vm::CallError<Script>;
    pub use self::script::{Inputs, Outputs, Room, Script, State, Translated, Updatable};
    mod script {
        use ::core::prelude::rust_2024::*;
        use tiny_vm::__private::{
            BuiltIn, ByteSource, FieldShape, LoadedScript, Notation, Processor,
            Signature, TranslatedScript, contract,
        };
        use tiny_vm::{CallError, FaultKind, Host, LoadError, RangeError};
        use super::{CELL_COUNT, CODE, Error, MAX_STEPS};
        type Word = ::core::primitive::u8;
        tiny_vm::__with_format! {
            #[doc =
            "What a call takes. The default has each field at the low end of its range."]
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)] pub struct Inputs { #[doc
            = "The cell `sample`, in `0..=100`."] pub sample : ::core::primitive::u8 }
        }
        impl Inputs {
            const DEFAULT: Self = Self { sample: 0 };
            #[inline(always)]
            const fn check(&self) -> Result<(), RangeError<Script>> {
                match self.sample {
                    0..=100 => {}
                    _ => return Err((contract::out_of_range(0u16))),
                }
                Ok(())
            }
        }
        impl Default for Inputs {
            fn default() -> Self {
                Self::DEFAULT
            }
        }
        tiny_vm::__with_format! {
            #[doc =
            "What lasts from call to call. The default is what a new script starts with."]
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)] pub struct State { #[doc =
            "The buffer `ring`, each in `0..=255`. It starts at 0."] pub ring :
            [::core::primitive::u8; 4usize], #[doc =
            "The cell `head`, in `0..=3`. It starts at 0."] pub head :
            ::core::primitive::u8 }
        }
        impl State {
            const DEFAULT: Self = Self { ring: [0; 4usize], head: 0 };
            #[inline(always)]
            const fn check(&self) -> Result<(), RangeError<Script>> {
                match self.head {
                    0..=3 => {}
                    _ => return Err((contract::out_of_range(2u16))),
                }
                Ok(())
            }
        }
        impl Default for State {
            fn default() -> Self {
                Self::DEFAULT
            }
        }
        tiny_vm::__with_format! {
            #[doc =
            "What a call gives. The default has each field at the low end of its range."]
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)] pub struct Outputs { #[doc
            = "The cell `oldest`, in `0..=255`."] pub oldest : ::core::primitive::u8 }
        }
        impl Outputs {
            const DEFAULT: Self = Self { oldest: 0 };
        }
        impl Default for Outputs {
            fn default() -> Self {
                Self::DEFAULT
            }
        }
        impl State {
            const fn replace(&mut self, state: Self) -> Result<(), RangeError<Script>> {
                let checked = state.check();
                if checked.is_ok() {
                    *self = state;
                }
                checked
            }
        }
        impl contract::Contract for Script {
            type Bound = u32;
            const RANGES: &'static [(&'static str, u32, u32)] = &[
                ("sample", 0, 100),
                ("ring", 0, 255),
                ("head", 0, 3),
                ("oldest", 0, 255),
            ];
        }
        /// The script as a function. It holds the state, and nothing else.
        ///
        ///The build has proved that every call halts within [`MAX_STEPS`](super::MAX_STEPS) steps, and keeps each field in its range.
        #[derive(Clone, Debug, Default, PartialEq, Eq)]
        pub struct Script {
            state: State,
        }
        impl Script {
            /// A script whose state has its initial values.
            #[must_use]
            pub const fn new() -> Self {
                Self { state: State::DEFAULT }
            }
            /// The state, as the last call left it.
            #[must_use]
            pub const fn state(&self) -> State {
                self.state
            }
            /// Takes up a state that was kept, such as over a reset.
            ///
            /// # Errors
            ///
            /// If a field is outside its range, or an `.invariant` does not hold. Nothing changes then.
            pub const fn restore(
                &mut self,
                state: State,
            ) -> Result<(), RangeError<Self>> {
                self.state.replace(state)
            }
            /// Runs the script once. Every claim that the build proved holds of the result.
            ///
            /// # Errors
            ///
            /// If an input is outside its range, a `.requires` does not hold, or the script prints, reads
            /// or draws, which needs [`call_with`](Self::call_with). The state then stays as it was.
            #[inline]
            pub const fn call(&mut self, inputs: Inputs) -> Result<Outputs, Error> {
                if let Err(error) = inputs.check() {
                    return Err(CallError::Input(error));
                }
                type Value = Word;
                let mut cell_0 = inputs.sample as Value;
                let mut cell_5 = self.state.head as Value;
                let mut cell_6 = (0 as Word) as Value;
                let buffer_1 = &mut self.state.ring;
                let mut seek = 0;
                'leave: {
                    if seek != 0 {
                        match seek {
                            _ => seek = 0,
                        }
                    }
                    let value = buffer_1[0usize
                        + match cell_5 {
                            index @ 0..=3 => index,
                            _ => {
                                return Err(CallError::Fault(FaultKind::IndexOutOfRange));
                            }
                        } as usize];
                    cell_6 = value as _;
                    let value = cell_0 as Word;
                    buffer_1[0usize
                        + match cell_5 {
                            index @ 0..=3 => index,
                            _ => {
                                return Err(CallError::Fault(FaultKind::IndexOutOfRange));
                            }
                        } as usize] = value;
                    let value = (cell_5 as Value).wrapping_add(((1 as Word) as Value));
                    cell_5 = value as _;
                    let value = (cell_5 as Value) & ((3 as Word) as Value);
                    cell_5 = value as _;
                    {
                        break 'leave;
                    }
                }
                let outputs = Outputs {
                    oldest: (cell_6 as Word),
                };
                (self.state.head,) = ((cell_5 as Word),);
                Ok(outputs)
            }
            /// Like [`call`](Self::call), with a host to print to, read from and draw from.
            ///
            /// # Errors
            ///
            /// As for `call`, and if the host fails or has no byte to read.
            pub fn call_with<H: Host + ?Sized>(
                &mut self,
                inputs: Inputs,
                host: &mut H,
            ) -> Result<Outputs, Error> {
                let _ = host;
                self.call(inputs)
            }
        }
        const FIELD_COUNT: usize = 4usize;
        const SIGNATURE: Signature = Signature {
            records: Some(
                b"\x02\x04\0\0\0\0\0\0\x03\0\0head\x04\x06\0\0\0\0\0\0\0\0\xFFoldest\x02\x04\0\x04\0\0\0\0\xFF\0\0ring\x01\x06\0\0\0\0\0\0d\0\0sample",
            ),
            digest: b"\xDE\x11(a\xFB\xE9\xBFG",
        };
        const SHAPES: &[FieldShape<Word>; FIELD_COUNT] = &[
            FieldShape {
                cells: 1,
                initial_range: [0, 3],
            },
            FieldShape {
                cells: 1,
                initial_range: [0, 0],
            },
            FieldShape {
                cells: 4,
                initial_range: [0, 255],
            },
            FieldShape {
                cells: 1,
                initial_range: [0, 0],
            },
        ];
        const ADDRESSES: &[Word; FIELD_COUNT] = &[5, 6, 1, 0];
        #[inline(always)]
        fn checked_call<H: Host + ?Sized>(
            mut runner: impl contract::Runner<Word>,
            kept: &mut State,
            inputs: Inputs,
            host: &mut H,
        ) -> Result<Outputs, Error> {
            if let Err(error) = inputs.check() {
                return Err(CallError::Input(error));
            }
            runner.store(3usize, &[inputs.sample]);
            runner.store(2usize, &kept.ring);
            runner.store(0usize, &[kept.head]);
            contract::finish(runner.run(host))?;
            {
                let words = runner.load::<1usize>(0usize);
                match words[0] {
                    0..=3 => {}
                    _ => return Err(CallError::State(contract::out_of_range(2u16))),
                }
            }
            let state = State {
                ring: runner.load::<4usize>(2usize),
                head: runner.load::<1usize>(0usize)[0],
            };
            let outputs = Outputs {
                oldest: runner.load::<1usize>(1usize)[0],
            };
            *kept = state;
            Ok(outputs)
        }
        /// A [`Script`] that can be replaced at run time by another with the same contract.
        ///
        /// It has room for `WORDS` words of code, and a call has `CELLS` cells on the stack. It
        /// needs no heap. Every script runs on the interpreter, the built-in one too. A [`Translated`]
        /// is faster, and takes more RAM.
        #[derive(Clone, Debug)]
        pub struct Updatable<const WORDS: usize, const CELLS: usize> {
            state: State,
            loaded: LoadedScript<Word, WORDS, FIELD_COUNT>,
        }
        impl<const WORDS: usize, const CELLS: usize> Updatable<WORDS, CELLS> {
            /// One that runs the built-in script, whose state has its initial values.
            #[must_use]
            pub const fn new() -> Self {
                const {
                    ::core::assert!(
                        CELLS >= CELL_COUNT,
                        "the built-in script needs more cells: see `CELL_COUNT`, or run `tiny check`"
                    )
                };
                const {
                    ::core::assert!(
                        MAX_STEPS <= isize::MAX as u64,
                        "the built-in script takes more steps than an `isize` counts"
                    )
                };
                Self {
                    state: State::DEFAULT,
                    loaded: LoadedScript::EMPTY,
                }
            }
            /// Runs the script of an image from now on, if it takes at most `most_steps` steps.
            /// The state carries over, whatever initial values the image has. Bytes after the image are ignored.
            ///
            /// # Errors
            ///
            /// If the image is damaged, has another contract, is too slow or does not fit. Nothing
            /// changes then.
            pub fn load(
                &mut self,
                image: &[u8],
                most_steps: u64,
            ) -> Result<(), LoadError> {
                self.loaded.load::<CELLS>(image, SIGNATURE, SHAPES, most_steps)
            }
            /// Goes back to the built-in script. The state carries over.
            pub const fn revert(&mut self) {
                self.loaded.clear();
            }
            /// Whether it runs a script that was loaded, and not the built-in one.
            #[must_use]
            pub fn is_updated(&self) -> bool {
                self.loaded.is_loaded()
            }
            /// As [`Script::state`].
            #[must_use]
            pub const fn state(&self) -> State {
                self.state
            }
            /// As [`Script::restore`].
            ///
            /// # Errors
            ///
            /// If a field is outside its range, or an `.invariant` does not hold. Nothing changes then.
            pub const fn restore(
                &mut self,
                state: State,
            ) -> Result<(), RangeError<Script>> {
                self.state.replace(state)
            }
            /// As [`Script::call`]. Of a loaded script, only the steps and the contract are certain:
            /// its ranges, each `.invariant` and each `.ensures`.
            ///
            /// # Errors
            ///
            /// As for a `Script`, and if a loaded script faults, takes more steps than it said, or
            /// breaks the contract. The state then stays as it was.
            #[inline]
            pub fn call(&mut self, inputs: Inputs) -> Result<Outputs, Error> {
                self.call_with(inputs, &mut ())
            }
            /// Like [`call`](Self::call), with a host to print to, read from and draw from.
            ///
            /// # Errors
            ///
            /// As for `call`, and if the host fails or has no byte to read.
            pub fn call_with<H: Host + ?Sized>(
                &mut self,
                inputs: Inputs,
                host: &mut H,
            ) -> Result<Outputs, Error> {
                let mut cells = [0 as Word; CELLS];
                let runner = self
                    .loaded
                    .start((&CODE, ADDRESSES, MAX_STEPS as usize), &mut cells);
                checked_call(runner, &mut self.state, inputs, host)
            }
        }
        impl<const WORDS: usize, const CELLS: usize> Default
        for Updatable<WORDS, CELLS> {
            fn default() -> Self {
                Self::new()
            }
        }
        const BUILT_IN: &BuiltIn<Word, FIELD_COUNT> = &BuiltIn {
            code: &CODE,
            addresses: ADDRESSES,
            shapes: SHAPES,
            max_steps: MAX_STEPS as usize,
        };
        /// Room for a [`Translated`] script of up to `WORDS` words of code, `CELLS` cells and `SLOTS` slots.
        pub type Room<'r, const WORDS: usize, const CELLS: usize, const SLOTS: usize> = tiny_vm::Room<
            'r,
            Word,
            WORDS,
            CELLS,
            SLOTS,
        >;
        /// Like an [`Updatable`], but it translates each script as it loads it, and then runs it faster.
        ///
        /// It takes the same images, and makes the same checks. It borrows a [`Room`], and needs no heap.
        #[derive(Debug)]
        pub struct Translated<'r> {
            state: State,
            loaded: TranslatedScript<'r, Word, FIELD_COUNT>,
        }
        impl<'r> Translated<'r> {
            /// How many slots the built-in script takes, or 0 if it cannot be translated.
            pub const SLOT_COUNT: usize = 6usize;
            /// One that runs the built-in script, whose state has its initial values.
            #[must_use]
            pub fn new<const WORDS: usize, const CELLS: usize, const SLOTS: usize>(
                room: &'r mut Room<'r, WORDS, CELLS, SLOTS>,
            ) -> Self {
                const {
                    ::core::assert!(
                        WORDS >= CODE.len(),
                        "the built-in script needs a `Room` of at least 18 words"
                    )
                };
                const {
                    ::core::assert!(
                        CELLS >= CELL_COUNT,
                        "the built-in script needs more cells: see `CELL_COUNT`, or run `tiny check`"
                    )
                };
                const {
                    ::core::assert!(
                        SLOTS >= Self::SLOT_COUNT,
                        "the built-in script needs a `Room` of at least 6 slots"
                    )
                };
                const {
                    let most = TranslatedScript::<Word, FIELD_COUNT>::MOST_STEPS;
                    ::core::assert!(
                        MAX_STEPS <= most,
                        "the built-in script takes more steps than an `isize` counts"
                    );
                };
                let mut script = Self {
                    state: State::DEFAULT,
                    loaded: TranslatedScript::new(room),
                };
                script.revert();
                script
            }
            /// As [`Updatable::load`].
            ///
            /// # Errors
            ///
            /// As for an `Updatable`, and if the image needs more slots or cannot be translated. Nothing
            /// changes then.
            pub fn load(
                &mut self,
                image: &[u8],
                most_steps: u64,
            ) -> Result<(), LoadError> {
                self.loaded.load(image, SIGNATURE, SHAPES, most_steps)
            }
            /// Goes back to the built-in script, which it translates again. The state carries over.
            pub fn revert(&mut self) {
                self.loaded.revert(BUILT_IN);
            }
            /// Whether it runs a script that was loaded, and not the built-in one.
            #[must_use]
            pub fn is_updated(&self) -> bool {
                self.loaded.is_loaded()
            }
            /// As [`Script::state`].
            #[must_use]
            pub const fn state(&self) -> State {
                self.state
            }
            /// As [`Script::restore`].
            ///
            /// # Errors
            ///
            /// If a field is outside its range, or an `.invariant` does not hold. Nothing changes then.
            pub const fn restore(
                &mut self,
                state: State,
            ) -> Result<(), RangeError<Script>> {
                self.state.replace(state)
            }
            /// As [`Script::call`]. Of a loaded script, only the steps and the contract are certain:
            /// its ranges, each `.invariant` and each `.ensures`.
            ///
            /// # Errors
            ///
            /// As for a `Script`, and if a loaded script faults, takes more steps than it said, or
            /// breaks the contract. The state then stays as it was.
            #[inline]
            pub fn call(&mut self, inputs: Inputs) -> Result<Outputs, Error> {
                self.call_with(inputs, &mut ())
            }
            /// Like [`call`](Self::call), with a host to print to, read from and draw from.
            ///
            /// # Errors
            ///
            /// As for `call`, and if the host fails or has no byte to read.
            pub fn call_with<H: Host + ?Sized>(
                &mut self,
                inputs: Inputs,
                host: &mut H,
            ) -> Result<Outputs, Error> {
                checked_call(self.loaded.start(), &mut self.state, inputs, host)
            }
        }
    }
}
