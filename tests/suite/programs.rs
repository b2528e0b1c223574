//! The programs in `examples/programs`.

use tiny_vm::asm::Assembler;
use tiny_vm::rand_core::SeedableRng;
use tiny_vm::{Io, Vm, Word, tiny_module};

use crate::support::path;

fn run<W: Word + Copy>(name: &str, input: &str) -> String {
    let program =
        Assembler::new().assemble_file(path(&format!("examples/programs/{name}.tiny"))).unwrap();
    assert_eq!(program.warnings(), []);
    let (code, mut output, mut rng) =
        (program.code::<W>().unwrap(), Vec::new(), rand_pcg::Pcg32::seed_from_u64(1));
    Vm::new(&code)
        .run(&mut Io::new(&mut output).input(&mut input.as_bytes()).random(&mut rng))
        .unwrap();
    String::from_utf8(output).unwrap()
}

#[test]
fn fizzbuzz() {
    let line = |number: u32| match (number % 3, number % 5) {
        (0, 0) => "FizzBuzz\n".into(),
        (0, _) => "Fizz\n".into(),
        (_, 0) => "Buzz\n".into(),
        _ => format!("{number}\n"),
    };
    assert_eq!(run::<u8>("fizzbuzz", ""), (1..=100).map(line).collect::<String>());
}

#[test]
fn primes() {
    let primes = (2..100u32).filter(|&number| (2..number).all(|divisor| number % divisor != 0));
    assert_eq!(
        run::<u8>("primes", ""),
        primes.map(|prime| prime.to_string()).collect::<Vec<_>>().join(" ") + "\n"
    );
}

#[test]
fn sort() {
    assert_eq!(run::<u8>("sort", "tiny assembly\n"), " abeilmnsstyy\n");
    assert_eq!(run::<u8>("sort", "\n"), "\n");
    assert_eq!(
        run::<u8>("sort", &("ba".repeat(100) + "\n")),
        "a".repeat(100) + &"b".repeat(100) + "\n"
    );
    assert_eq!(run::<u8>("sort", &"x".repeat(201)), "too long\n");
}

#[test]
fn pi() {
    // Four standard deviations, and the digit that is cut off.
    assert!(
        (run::<u32>("pi", "").trim().parse::<f64>().unwrap() - std::f64::consts::PI).abs() < 0.045
    );
}

#[test]
fn rot13() {
    assert_eq!(run::<u8>("rot13", "Hello, AMNZ amnz @[`{ é"), "Uryyb, NZAM nzam @[`{ é");
}

macro_rules! math {
    ($($routine:ident: $expected:expr;)*) => {$(
        #[test]
        fn $routine() {
            tiny_module! { mod math { .native  .include "examples/programs/math.tiny"  CALL $routine  HALT } }
            let expected: fn(u8, u8) -> (u8, u8) = $expected;
            for (lhs, rhs) in (0..=u8::MAX).flat_map(|lhs| (0..=u8::MAX).map(move |rhs| (lhs, rhs))) {
                let mut vm = math::vm();
                (vm.memory_mut()[math::cells::LHS], vm.memory_mut()[math::cells::RHS]) = (lhs, rhs);
                vm.run(&mut ()).unwrap();
                let found = [math::cells::RESULT, math::cells::REMAINDER, math::cells::LHS, math::cells::RHS].map(|cell| vm.memory()[cell]);
                assert_eq!(found, [expected(lhs, rhs).0, expected(lhs, rhs).1, lhs, rhs]);
            }
        }
    )*};
}

math! {
    multiply: |lhs, rhs| (lhs.wrapping_mul(rhs), 0);
    divide: |lhs, rhs| lhs.checked_div(rhs).zip(lhs.checked_rem(rhs)).unwrap_or((0, lhs));
    shift_left: |lhs, rhs| (lhs.unbounded_shl(rhs.into()), 0);
    shift_right: |lhs, rhs| (lhs.unbounded_shr(rhs.into()), 0);
}
