//! `tiny sim`.

mod examples;
mod spreadsheets;

use std::collections::BTreeMap;
use std::fs;

use tempfile::TempDir;

use crate::support::{assert_fails, directory, read, success, tiny_in};

const STEP_RESPONSE: &str = "--set target=2100 --set outside=500 --ticks 300";

/// The cells of each row, by the names of their columns.
fn rows(table: &str) -> Vec<BTreeMap<String, String>> {
    let mut lines = table.lines().map(|line| line.split(',').map(String::from));
    let header = lines.next().unwrap();
    lines.map(|cells| header.clone().zip(cells).collect()).collect()
}

fn examples() -> TempDir {
    let files = directory(&[]);
    for name in ["thermostat.tiny", "room.tiny", "crossing.tiny"] {
        let source = read(&format!("examples/programs/contracts/{name}"));
        fs::write(files.path().join(name), source).unwrap();
    }
    files
}

fn sim(script: &str, arguments: &str, log: &str) -> (i32, String, String) {
    let files = directory(&[("s.tiny", script.as_bytes())]);
    tiny_in(&files, &format!("sim s.tiny {arguments}"), log.as_bytes())
}

#[test]
fn a_thermostat_warms_a_room_from_source_and_from_images() {
    let files = examples();
    let run = |kind| {
        tiny_in(&files, &format!("sim thermostat.{kind} --plant room.{kind} {STEP_RESPONSE}"), b"")
    };
    let from_source = run("tiny");
    let table = rows(&from_source.1);
    let column = |name: &str| {
        [1, 2, 10, 30, 35, 50, 100, 300].map(|tick| table[tick - 1][name].parse::<i32>().unwrap())
    };
    assert_eq!(column("temperature"), [1179, 1170, 1358, 2084, 2110, 2051, 2075, 2099]);
    assert_eq!(column("power"), [100, 100, 100, 45, 41, 51, 54, 54]);

    for name in ["thermostat", "room"] {
        assert_eq!(tiny_in(&files, &format!("asm {name}.tiny -o {name}.tvm"), b"").0, 0);
    }
    assert_eq!(run("tvm"), from_source);
    let replay = "sim thermostat.tiny --plant room.tiny --inputs -";
    assert_eq!(tiny_in(&files, replay, from_source.1.as_bytes()), from_source);
}

#[test]
fn settings_hold_inputs_and_start_states() {
    let script =
        ".input step[2] 0..=9 .state count .set count = wrap(count + step[0] * step[1]) HALT";
    let table = "tick,count,step[0],step[1]\n1,253,3,1\n2,0,3,1\n";
    let arguments = "--set step=3 --set step[1]=1 --set count=250 --ticks 2";
    assert_eq!(sim(script, arguments, ""), success(table, ""));
    assert_fails(sim(script, "--ticks 2", ""), 2, "no value is given for `step[0]`, `step[1]`");
    assert_fails(sim(script, "--set step=10 --ticks 2", ""), 2, "is outside 0..=9");
    assert_fails(sim(script, "--set stop=1 --ticks 2", ""), 2, "there is no field `stop`");
    let misspelt = "--set step=1 --ticks 2 --plot out.svg --show cont";
    assert_fails(sim(script, misspelt, ""), 2, "the fields are count, step\n");
}

#[test]
fn a_field_that_goes_in_and_out_has_two_columns() {
    let script = ".input x 0..=9 .output x .set x = x + 1 HALT";
    let table = "tick,old(x),x\n1,4,5\n";
    assert_eq!(sim(script, "--inputs -", "x\n4\n"), success(table, ""));
    assert_eq!(sim(script, "--inputs -", table), success(table, ""));
    assert_eq!(sim(script, "--inputs - --set x=4", "x\n7\n").1, table);
}

#[test]
fn a_missing_sample_is_not_passed_over() {
    let script = ".input x .output y .set y = x HALT";
    let (status, _, errors) = sim(script, "--inputs -", "x\n1\n\"\"\n2\n");
    assert!(status == 1 && errors.contains("row 3, column 1 (`x`): it is empty"), "{errors}");
    let (status, _, errors) = sim(script, "--inputs -", "tick,x\n1,1\n5,1\n");
    assert!(status == 0 && errors.contains("`tick` goes from 1 to 5"), "{errors}");
}

#[test]
fn what_the_proof_assumes_is_checked() {
    let script = ".input a .input b .state low .state high .requires a <= b .invariant low <= high
        .set low = a .set high = b HALT";
    let (status, _, errors) = sim(script, "--inputs -", "a,b\n1,2\n3,2\n");
    assert!(status == 1 && errors.contains("at tick 2 (`<stdin>`, row 3)"), "{errors}");
    assert_fails(sim(script, "--inputs - --set low=1", ""), 2, "breaks `.invariant");
}

#[test]
fn a_script_is_proved_first_or_else_watched() {
    let script = ".input a .output b 0..=9 .set b = 20 / a HALT";
    assert_fails(sim(script, "--set a=5 --ticks 1", ""), 1, "refuted");
    for (a, status, words) in [(5, 0, ""), (1, 3, "leaves `b` = 20"), (0, 3, "faults")] {
        let ended = sim(script, &format!("--set a={a} --ticks 1 --no-check"), "");
        assert!(ended.0 == status && ended.2.contains(words), "{ended:?}");
    }
    assert_fails(sim("HALT", "--ticks 1", ""), 1, "has no contract");
}

#[test]
fn a_plant_may_not_leave_the_range_of_an_input() {
    let files = directory(&[
        ("s.tiny", b".input level 0..=2 .output seen .set seen = level HALT"),
        ("p.tiny", b".state level .output level .set level = wrap(level + 1) HALT"),
    ]);
    let (status, output, errors) = tiny_in(&files, "sim s.tiny --plant p.tiny --ticks 9", b"");
    assert_eq!((status, output.as_str()), (1, "tick,level,seen\n1,1,1\n2,2,2\n"));
    assert!(errors.contains("at tick 3: `s.tiny` is given `level` = 3"), "{errors}");
}

/// The text of the plot that a call of `sim` draws.
fn plot(files: &TempDir, arguments: &str) -> String {
    let (status, _, errors) = tiny_in(files, &format!("sim {arguments} --plot out.svg"), b"");
    assert_eq!(status, 0, "{errors}");
    fs::read_to_string(files.path().join("out.svg")).unwrap()
}

/// The points of the line with the most.
fn curve(svg: &str) -> Vec<[i32; 2]> {
    let lines = svg.split("points=\"").skip(1).map(|rest| rest.split('"').next().unwrap());
    let points = lines.max_by_key(|points| points.len()).unwrap().split_whitespace();
    points
        .map(|point| <[_; 2]>::from(point.split_once(',').unwrap()).map(|n| n.parse().unwrap()))
        .collect()
}

#[test]
fn the_manual_shows_the_real_plot() {
    let arguments =
        format!("thermostat.tiny --plant room.tiny {STEP_RESPONSE} --show temperature,power");
    assert!(plot(&examples(), &arguments) == read("docs/step.svg"));
}

#[test]
fn an_enum_is_drawn_in_steps_between_its_variants() {
    let arguments = "crossing.tiny --set car_on_main=0 --set car_on_side=1 --ticks 40 --show main";
    let svg = plot(&examples(), arguments);
    assert!(["Red", "Amber", "Green", "tick"].iter().all(|label| svg.contains(label)));
    let points = curve(&svg);
    assert!(points.windows(2).all(|pair| pair[0][0] == pair[1][0] || pair[0][1] == pair[1][1]));
    assert!(points[0][1] < points[points.len() - 1][1]);
}

#[test]
fn a_long_plot_is_small_and_keeps_a_spike() {
    let script = b".word u32 .state now .output spike .set now = wrap(now + 1)
        .if now == 33333 .set spike = 1000 .end HALT";
    let svg = plot(&directory(&[("s.tiny", script)]), "s.tiny --ticks 100000 --show spike");
    let points = curve(&svg);
    assert_eq!(points.iter().filter(|point| point[1] < points[0][1]).count(), 1);
    assert!(svg.len() < 100_000);
}

#[test]
fn the_ends_of_the_widest_word_are_drawn() {
    let script = b".word i64 .state x = -9223372036854775808 .set x = !x HALT";
    let svg = plot(&directory(&[("s.tiny", script)]), "s.tiny --ticks 4");
    assert!(svg.contains(&i64::MIN.to_string()) && svg.contains(&i64::MAX.to_string()));
}
