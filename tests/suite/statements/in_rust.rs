//! Statements and enums in the macros.

use tiny_vm::{CallError, Vm, include_tiny, tiny, tiny_module};

use crate::support::read;

macro_rules! crossing {
    ($name:ident, $ticks:expr, $first:path, $($extra:tt)*) => {
        tiny_module! {
            mod $name {
                $($extra)*
                .enum Lamp = Red, Amber, Green, Error
                .input pressed: bool
                .input wishes[2]: Lamp 0..=2
                .state main: Lamp = $first
                .state waited 0..=9
                .output main
                .output seen[2]: Lamp

                .for i in 0..len(seen)
                    .set seen[i] = wishes[1 - i]
                .end
                .if !(pressed || waited >= min($ticks, 9))
                    .set waited = waited + 1
                .else if main == Lamp::Green
                    .set main = Lamp::Amber
                .else
                    .set main = Lamp::Red
                .end
                HALT
            }
        }
    };
}

crossing!(interpreted, 1 + 1, Lamp::Green,);
crossing!(native, 1 + 1, Lamp::Green, .native);

macro_rules! assert_crossing {
    ($module:ident) => {{
        use $module::{Inputs, Lamp, Script};
        let mut script = Script::new();
        let inputs = Inputs { pressed: false, wishes: [Lamp::Red, Lamp::Green] };
        let outputs = [(); 4].map(|()| script.call(inputs).unwrap());
        assert_eq!(
            outputs.map(|tick| tick.main),
            [Lamp::Green, Lamp::Green, Lamp::Amber, Lamp::Red]
        );
        assert_eq!(outputs[0].seen, [Lamp::Green, Lamp::Red]);
        let wrong = Inputs { wishes: [Lamp::Error; 2], ..inputs };
        assert!(matches!(script.call(wrong), Err(CallError::Input(_))));
        assert_eq!($module::Updatable::<0, 16>::new().call(inputs).unwrap(), outputs[0]);
    }};
}

#[test]
fn a_field_has_its_enum_as_its_type() {
    assert_crossing!(interpreted);
    assert_crossing!(native);
}

#[test]
fn an_enum_converts_to_numbers_and_back() {
    use native::Lamp;
    assert_eq!(Lamp::Green as u8, 2);
    assert_eq!((Lamp::try_from(1), Lamp::try_from(3u64)), (Ok(Lamp::Amber), Ok(Lamp::Error)));
    assert!(Lamp::try_from(4u8).is_err() && Lamp::try_from(-1).is_err());
    assert!(Lamp::try_from(1u64 << 32).is_err());
    assert!(u8::from(Lamp::Amber) == 1 && Lamp::Amber < Lamp::Error);
}

#[test]
fn an_enum_may_have_a_name_that_rust_uses() {
    tiny_module! { mod odd {
        .enum Result = Ok, Err, match
        .enum Word = None
        .output answer: Result  .output word: Word
        .set answer = Result::match  .set word = Word::None
        HALT
    } }
    let outputs = odd::Script::new().call(odd::Inputs {}).unwrap();
    assert_eq!((outputs.answer, outputs.word), (odd::Result::r#match, odd::Word::None));
}

#[test]
fn rust_values_stand_in_formulas() {
    const SCALE: u8 = 3;
    const CODE: &[u8] = &tiny! {
        .let total = 0
        .for i in { SCALE - 2 }..={ SCALE }
            .if i != { SCALE - 1 }
                .set total = total + i * { SCALE } + min(i, { SCALE } - 1)
            .end
        .end
        DPRINT [total]
        HALT
    };
    let mut output = Vec::new();
    Vm::new(CODE).run_for(100, &mut output).unwrap();
    assert_eq!(output, b"15");
}

#[test]
fn a_file_gives_the_same_words_in_a_macro_and_at_run_time() {
    let program = tiny_vm::asm::assemble(&read("examples/programs/scripts/pid.tiny")).unwrap();
    assert_eq!(program.code::<i32>().unwrap(), include_tiny!("examples/programs/scripts/pid.tiny"));
}
