// tiny_module! { pub mod countdown {
//     .const START = 3
//     .cell left
//           MOV [left] START
//     next: SUB [left] 1
//           JGT next [left] 0
//           HALT
// } }

pub mod countdown {
    /// The assembled program.
    pub const CODE: [::core::primitive::u8; 11usize] = [
        8u8, 0u8, 3u8, 13u8, 0u8, 1u8, 31u8, 3u8, 0u8, 0u8, 255u8,
    ];
    ///The constant `START`.
    pub const START: ::core::primitive::u8 = 3;
    /// The address of each named cell.
    pub mod cells {
        ///The address of the cell `left`.
        pub const LEFT: ::core::primitive::usize = 0;
    }
    /// The offset of each label and subroutine.
    pub mod labels {
        ///The offset of `next`.
        pub const NEXT: ::core::primitive::usize = 3;
    }
    /// A machine for this program, with its cells in `M`.
    pub type Vm<M = [::core::primitive::u8; 256]> = tiny_vm::Vm<
        'static,
        ::core::primitive::u8,
        M,
        tiny_vm::Interpreter,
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
        tiny_vm::Vm::with_memory(&CODE, memory)
    }
}
