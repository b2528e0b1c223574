//! A program's code, in words of its own size.

/// Evaluates `$body` with `$code` bound to a program's code, in words of its own size.
macro_rules! with_code {
    ($program:expr, |$code:ident| $body:expr) => {
        if let Some($code) = $program.code::<u8>() {
            $body
        } else if let Some($code) = $program.code::<u16>() {
            $body
        } else if let Some($code) = $program.code::<u32>() {
            $body
        } else if let Some($code) = $program.code::<i16>() {
            $body
        } else if let Some($code) = $program.code::<i32>() {
            $body
        } else if let Some($code) = $program.code::<i64>() {
            $body
        } else {
            let $code = $program.code::<tiny_vm::BigInt>().unwrap_or_default();
            $body
        }
    };
}
pub(crate) use with_code;
