//! Words that meant nothing to this release are good names, wherever it took a name.

use tiny_vm::asm::assemble;
use tiny_vm::{tiny, tiny_module};

/// The macro and the run-time assembler both give these words.
macro_rules! assert_words {
    ({ $($program:tt)* } $words:expr) => {
        let source = concat!($(stringify!($program), " "),*);
        assert_eq!(tiny! { $($program)* }[..], $words, "{source}");
        let program = assemble(source).unwrap();
        assert_eq!((&program.code::<u8>().unwrap()[..], program.warnings()), (&$words[..], &[][..]));
    };
}

macro_rules! check_names {
    ($($name:tt)*) => {$({
        // A label.
        assert_words!({
            .unchecked .cell curve
            $name: JMP $name  JZ $name [1]  JZ $name (1)  JZ $name (curve)  JZ $name 1
            JEQ $name [1] 2  JLS $name (curve) (1)  JGT $name, (curve), $name  JZ 0 + $name (curve)
            MOV [1] $name  DPRINT $name + 1  JZ [1] $name
            .data $name  .data 7 $name  .data $name $name 7, $name 'a'  HALT
        } LABEL);
        // A label straight after each thing whose end is open.
        assert_words!({ .allow unused .cell n .input [n] $name: HALT } [255]);
        assert_words!({ .allow unused .cell n .state [n] 0..=1 $name: HALT } [255]);
        assert_words!({ .allow unused .cell n[2] .output n[..] $name: HALT } [255]);
        assert_words!({ .allow unused .expect halts $name: HALT } [255]);
        assert_words!({ .allow unused .const K = 1 $name: HALT .data 1 other: } [255, 1]);
        // A constant.
        assert_words!({
            .const $name = 3  .const NEXT = $name + 1  .const LESS = -$name + 9 - $name
            .cell row[$name]  .cell far = $name  .cell a  .cell b  .cell c  .cell d
            .input [a] $name..=NEXT  .input [b] 0..$name  .state [c] $name..9 = $name
            .output [d] $name - 3..=$name  .budget 1_000_000 + $name
            .expect $name == 3  .expect $name - 1 < $name  .expect [d] == $name && [c] >= $name
            .expect -$name < $name * ([b] + $name)  .expect !($name != 3)  .expect steps <= $name + 9
            .expect [$name] == old[row + $name - 1]
            MOV [d] $name  ADD [row] LESS  MOV [$name] 0  JEQ end [a] $name  NOT [row + $name - 2]
            MOV [far] 0
            end: HALT
            .data $name 1 $name $name, $name - 1 $name
        } CONSTANT);
        // A cell.
        assert_words!({
            .cell $name  .cell other  .cell beside = &$name + 9
            .input [$name] 0..=5  .output [$name] 0..=9
            .expect [$name] == old[$name] + 1 && ($name) > 0 && &$name == 0
            ADD [$name] 1  MOV [other] &$name  MOV [beside] ($name)  JZ end [$name]
            end: HALT  .data &$name
        } CELL);
        // A buffer, with each kind of bracket.
        assert_words!({
            .cell $name[2]  .state $name[..] 0..=3 = 1  .output $name[..]
            MOV [$name] [$name + 1]  HALT
        } [7, 0, 1, 255]);
        assert_words!({ .cell $name(2)  .input $name[..] 0..=1  NOT [$name + 1]  HALT } [6, 1, 255]);
        // A subroutine, and a name within one.
        assert_words!({
            .sub $name  NOT [0]  .end
            .sub outer  .cell $name  NOT [$name]  .end
            CALL $name  CALL outer  HALT
        } SUBROUTINE);
    })*};
}

const LABEL: [u8; 46] = [
    15, 0, 18, 0, 1, 18, 0, 1, 18, 0, 0, 19, 0, 1, 23, 0, 1, 2, 25, 0, 0, 1, 31, 0, 0, 0, 18, 0, 0,
    8, 1, 0, 35, 1, 17, 1, 0, 0, 7, 0, 0, 0, 7, 0, 97, 255,
];
const CONSTANT: [u8; 25] =
    [8, 7, 3, 11, 0, 3, 8, 3, 0, 23, 18, 4, 3, 6, 1, 8, 3, 0, 255, 3, 1, 3, 3, 2, 3];
const CELL: [u8; 14] = [11, 0, 1, 8, 1, 0, 7, 9, 0, 18, 12, 0, 255, 0];
const SUBROUTINE: [u8; 19] = [8, 2, 5, 15, 11, 8, 3, 10, 15, 15, 255, 6, 0, 14, 2, 6, 1, 14, 3];

#[test]
fn new_words_are_good_names() {
    check_names!(mul div mod shl shr load store len min max abs no_wrap except bool i16 table);
}

#[test]
fn new_words_are_good_names_in_upper_case() {
    check_names!(MUL DIV MOD SHL SHR LOAD STORE LEN MIN MAX ABS NO_WRAP EXCEPT BOOL I16 TABLE);
}

#[test]
fn new_words_are_good_names_beside_each_other() {
    assert_words!({
        .const store = 1  .const load = 2  .const no_wrap = 3  .const min = 4  .const max = 5
        .cell len  .cell bool  .cell abs[2]
        .input [bool] min..=max  .input abs[..] no_wrap..min  .expect no_wrap < min
        .expect [len] == load  except: MOV [len] load
        JZ i16 (abs)
        i16: HALT
        .data 0 store load store no_wrap 6 load 'a' except
    } [8, 0, 2, 18, 6, 2, 255, 0, 1, 2, 1, 3, 6, 2, 97, 0]);
}

tiny_module! {
    mod fields {
        .native
        .const MIN = 1  .const MAX = 9
        .cell mul  .cell mod  .cell len[2]  .cell bool  .cell i16  .cell min
        .input [mul] MIN..=MAX  .input len[..] 0..=1  .state [bool] 0..=1  .input [i16] 0..=0
        .output [mod]  .output [min]
        load: MOV [mod] [mul]  MOV [min] [len + 1]  store: HALT
    }
}

#[test]
fn new_words_are_good_names_in_rust() {
    let outputs = fields::Script::new().call(fields::Inputs { mul: 7, len: [0, 1], i16: 0 });
    assert_eq!(outputs, Ok(fields::Outputs { r#mod: 7, min: 1 }));
    assert_eq!(fields::State::default(), fields::State { bool: 0 });
    assert_eq!((fields::cells::LEN, fields::labels::STORE, fields::MAX), (2, 6, 9));

    // A lone name from `macro_rules!` is Rust's, unless the program defines it.
    const MUL: u8 = 6;
    macro_rules! printing {
        ($value:expr, $own:expr) => {
            tiny! { .const len = 2  DPRINT $value  DPRINT $own  HALT  .data 0 $value $own }
        };
    }
    assert_eq!(printing!(MUL, len), [35, 6, 35, 2, 255, 0, 6, 2]);
}
