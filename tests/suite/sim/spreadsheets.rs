//! The file of `--inputs`, as spreadsheets and loggers save it.

use crate::support::{directory, success, tiny_in};

const SCRIPT: &[u8] = b".word i32 .enum Mode = Idle, Run
    .input speed -5000..=5000 .input armed: bool .input mode: Mode .output drive
    .if armed && mode == Mode::Run .set drive = speed * 2 .end HALT";
const CLEAN: &str = "speed,armed,mode\n12,1,Run\n-3,0,Idle\n1200,1,Run\n";
const RESULT: &str =
    "tick,armed,drive,mode,speed\n1,1,24,Run,12\n2,0,0,Idle,-3\n3,1,2400,Run,1200\n";

fn replay(log: impl AsRef<[u8]>) -> (i32, String, String) {
    let files = directory(&[("s.tiny", SCRIPT), ("log.csv", log.as_ref())]);
    tiny_in(&files, "sim s.tiny --inputs log.csv", b"")
}

#[test]
fn ordinary_variants_give_the_clean_result() {
    let texts = [
        CLEAN.into(),
        RESULT.into(),
        CLEAN.trim_end().into(),
        CLEAN.to_uppercase(),
        CLEAN.replace(',', ";"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', " , "),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', "\n\n,,\n"),
        CLEAN.replace('\n', ",\n"),
        CLEAN.replace('\n', ",\n").replacen(",\n", "\n", 1),
        CLEAN.replace('\n', ",\"a, b\"\n"),
        CLEAN.replace(",1,", ",TRUE,").replace(",0,", ",false,"),
        CLEAN.replace("12,", "12.0,").replace("1200", "\"1,200.00\""),
        CLEAN.replace(',', ";").replace("12;", "12,0;").replace("1200", "1 200"),
        CLEAN.replace("12,", "0x0C,").replace("1200", "1.200E+3").replace('-', "−"),
        CLEAN.replace("Run", "Mode::Run").replace("Idle", "0"),
        format!("\u{feff}{CLEAN}"),
        format!("Bench run, speed test\n\n{CLEAN}"),
        format!("sep=;\n{}", CLEAN.replace(',', ";")),
    ];
    for text in texts {
        assert_eq!(replay(&text), success(RESULT, ""), "{text}");
    }
    for mark in ["", "\u{feff}"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<_> = format!("{mark}{CLEAN}").encode_utf16().flat_map(order).collect();
            assert_eq!(replay(bytes), success(RESULT, ""));
        }
    }
    assert_eq!(replay([b"Pr\xfcfstand\n", CLEAN.as_bytes()].concat()), success(RESULT, ""));
}

#[test]
fn a_bad_cell_is_named_with_its_cause() {
    for (cell, cause) in [
        ("", "it is empty"),
        ("fast", "`fast` is not a number"),
        ("1.5", "`1.5` is not a whole number"),
        ("1.000", "`1.000` is ambiguous"),
        ("\"1,200\"", "`1,200` is ambiguous"),
        ("1.2E+3", "`1.2E+3` may have lost its last digits"),
        ("5001", "`5001` is outside -5000..=5000"),
        ("TRUE", "`TRUE` is not a number"),
    ] {
        let log = format!("Title\r\n\r\n{}", CLEAN.replace("-3", cell));
        let (status, output, errors) = replay(log);
        assert!(errors.contains(&format!("row 5, column 1 (`speed`): {cause}")), "{errors}");
        assert_eq!((status, output.lines().count()), (1, 2));
    }
}

#[test]
fn a_bad_shape_is_named_with_its_cause() {
    for (log, words) in [
        (String::new(), "it is empty"),
        ("speed,armed,mode\n".into(), "has no rows under its header"),
        (CLEAN.replace("Idle", "Off"), "is not one of the variants, which are Idle, Run"),
        (CLEAN.replace("1200", "1,200"), "row 4: it has 4 cells, and the header has 3"),
        (format!("{},", CLEAN.trim_end()), "remove the separator at its end"),
        (
            CLEAN.replace("mode", "mode,Speed"),
            "column 4 (`Speed`): column 1 (`speed`) is `speed` too",
        ),
        (CLEAN.replace("armed", "other"), "row 1 has no column for `armed`"),
        (
            CLEAN.replace("mode", "mode,note").replace("Idle", "Idle,\"so") + "\"",
            "takes in the rows",
        ),
        (CLEAN.replace("1200,1,Run", "12"), "row 4: it has 1 of the header's 3 cells"),
        (format!("{CLEAN}{RESULT}"), "row 5: this names fields, and so does row 1"),
        ("PK\x03\x04".into(), "save the sheet as CSV"),
    ] {
        let (status, _, errors) = replay(&log);
        assert!(status == 1 && errors.contains(words), "{log}\n{errors}");
    }
}

#[test]
fn a_column_that_is_nearly_a_field_gets_a_warning() {
    for title in ["driev", "drive (rpm)", "expected_drive", "drives"] {
        let (status, output, errors) = replay(CLEAN.replace("mode", &format!("mode,{title}")));
        assert!(errors.contains(&format!("(`{title}`) is ignored; if it is meant for `drive`")));
        assert_eq!((status, output.as_str()), (0, RESULT));
    }
}

#[test]
fn the_first_difference_from_what_is_expected_fails() {
    assert_eq!(replay(RESULT.replace(",24,", ",,")), success(RESULT, ""));
    let (status, _, errors) = replay(RESULT.replace(",0,Idle", ",7,Idle").replace("2400", "1"));
    let message = "error: `log.csv`, row 3, column 3 (`drive`): expected 7, but tick 2 gives 0\n\n";
    assert_eq!((status, errors.as_str()), (1, message));
}
