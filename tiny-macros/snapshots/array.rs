// const CODE: &[u8] = &tiny! { MOV [0] { LIMIT + 1 }  DPRINT [0]  HALT };

const CODE: &[u8] = &[
    8u8,
    0u8,
    const {
        match tiny_vm::__private::rust_value::add_multiple(
            ::core::option::Option::Some(0i128),
            1,
            {
                let __tiny_value = { LIMIT + 1 };
                let _ = || {
                    tiny_vm::__private::rust_value::Untyped(__tiny_value)
                        .default_to_i128()
                };
                tiny_vm::__private::rust_value::widen(
                    &__tiny_value,
                    __tiny_value as ::core::primitive::i128,
                )
            },
        ) {
            ::core::option::Option::Some(
                __tiny_word,
            ) if __tiny_word as ::core::primitive::u8 as ::core::primitive::i128
                == __tiny_word => __tiny_word as ::core::primitive::u8,
            _ => {
                ::core::panic!(
                    "this value does not fit a `u8` word, which holds 0 to 255"
                )
            }
        }
    },
    34u8,
    0u8,
    255u8,
];
