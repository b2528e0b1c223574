//! The command's ways of showing what a program does.

use std::fs;

use tempfile::TempDir;

use crate::support::{assert_fails, directory, read, success, tiny, tiny_in};

const BUMP: &str = ".cell n .cell buf[2] .cell draw .cell byte
.input [n] 0..=9  .input buf[..] 0..=3
      RANDOM [draw]  AREAD [byte]
      JLS out [draw] 200
      JGT out [byte] 'x'
      JLS out [buf + 1] 2
      CALL bump
out:  HALT
.sub bump
again: ADD [n] 4
       JLS again [n] 17
.end
";

/// The status and standard error of the last line of `errors`, as a shell runs it.
#[cfg(unix)]
fn replay(files: &TempDir, errors: &str) -> (i32, String) {
    let line = errors.lines().last().unwrap().strip_prefix("tiny run ").expect(errors);
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", &format!("\"$0\" run {line}"), env!("CARGO_BIN_EXE_tiny")]);
    let ended = shell.current_dir(files).output().unwrap();
    (ended.status.code().unwrap(), String::from_utf8(ended.stderr).unwrap())
}

#[test]
#[cfg(unix)]
fn a_refutation_ends_with_a_line_that_replays_it() {
    let cases = [
        (format!(".expect [n] != 20 {BUMP}"), "", 0, "\n[n] = 20\n"),
        (
            ".input [3] 1..=9 .expect halts MOV [4] 200 JEQ [4] [3] 7 HALT .unchecked".into(),
            "",
            3,
            "outside the code",
        ),
        (".expect halts a: RANDOM [0] JZ a [0] HALT".into(), "", 4, "out of fuel"),
        (
            ".cell s .state [s] 0..=300 = 9 JZ 4 [s] HALT ADD [s] 0 HALT .expect [s] > 0".into(),
            " --word u16",
            0,
            "steps: 3\n",
        ),
        (
            ".input [0] -3..=-1 .expect [0] < -1 JMP 1 HALT".into(),
            " --word unbounded --jumps index",
            0,
            "[0] = -1\n",
        ),
    ];
    for ((source, flags, status, shown), name) in
        cases.iter().zip(["it's $x*", "-dash", "e\x1b[2J", "a", "a"])
    {
        let files = directory(&[(name, source.as_bytes())]);
        let (refused, _, errors) =
            tiny_in(&files, &format!("check{flags} -- {}", name.replace(' ', "~")), b"");
        assert!(refused == 1 && !errors.contains('\x1b'), "{errors}");
        let replayed = replay(&files, &errors);
        assert!(replayed.0 == *status && replayed.1.contains(shown), "{errors}\n{replayed:?}");
    }
}

#[test]
fn a_trace_and_a_dump_can_use_names() {
    let source = b".cell n[2]\ntop: MOV  [n + 1] 5\nHALT .allow unused";
    let shown = "<stdin>:2    top:       MOV [n + 1] 5            [n + 1] = 5\n<stdin>:3               HALT\nsteps: 2\n[n + 1] = 5\n";
    assert_eq!(tiny("run - --fuel 9 --trace --dump --names", source), success("", shown));
}

/// The lines of a table, with their spaces squeezed.
fn rows(table: &str) -> Vec<String> {
    table.lines().map(|row| row.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn a_profile_counts_lines_and_subroutines() {
    let files = directory(&[("p", format!("{BUMP}.expect halts").as_bytes())]);
    let (status, _, table) =
        tiny_in(&files, "run p --fuel 99 --profile --set buf+1=2 --draws 200 --input 9", b"");
    assert_eq!((status, &*rows(&table)[1]), (0, "5 26.3% p:10 again: ADD [n] 4"));
    assert!(
        rows(&table).ends_with(&["11 57.9% 11 1 bump".into(), "8 42.1% 19 1 (main)".into()]),
        "{table}"
    );

    let checked = tiny_in(&files, "check p --profile", b"").2;
    assert!(
        checked.contains("worst case: 19 steps\nthe longest run: tiny run p ")
            && checked.ends_with(&table),
        "{checked}"
    );
    assert!(checked.contains("--set n=0") && checked.contains("--fuel 19\n"), "{checked}");
    assert_fails(tiny("check - --profile", b"HALT"), 1, "nothing is proved");

    let (status, _, errors) = tiny("run - --from hex --fuel 5 --profile", b"06 00 0f 00");
    assert_eq!((status, &*rows(&errors)[1]), (4, "3 60.0% offset 0 NOT [0]"));
}

#[test]
fn a_graph_has_blocks_conditions_and_clusters() {
    let dot = tiny("graph -", BUMP.as_bytes()).1;
    for part in [
        "subgraph cluster_1 {\n    label=\"bump\"\n    at22 [label=\"again:\\l  ADD [n] 4\\l  JLS again [n] 17\\l\"]",
        "at8 -> at21 [label=\" [byte] > 'x'\"]",
        "at8 -> at12 [label=\" [byte] <= 'x'\"]",
        "at16 -> at22 [label=\" call\"]",
    ] {
        assert!(dot.contains(part), "no {part} in {dot}");
    }
    let bytecode = tiny("graph - --from hex", tiny("asm -", BUMP.as_bytes()).1.as_bytes()).1;
    assert!(
        bytecode.contains("the subroutine at 22") && bytecode.contains("[4] > 120"),
        "{bytecode}"
    );
    let astray = tiny("graph - --format mermaid", b"AREAD [0] JZ 99 [0] JMP [0]").1;
    assert!(astray.contains("| outside\n") && astray.contains("-.-> unknown\n"), "{astray}");
    assert_fails(tiny("graph - --from hex", b""), 1, "holds no code");
}

#[test]
fn text_in_a_graph_stays_text() {
    let source = br#"APRINT "\"]<b>&lt;\\N" HALT"#;
    assert!(tiny("graph -", source).1.contains(r#"APRINT \"\\\"]<b>&amp;lt;\\\\N\"\l"#));
    assert!(
        tiny("graph - --format mermaid", source)
            .1
            .contains("APRINT#32;#34;#92;#34;#93;#60;b#62;#38;lt#59;")
    );
}

/// The status, and the picture's rows of pixels.
fn picture(machine: &str, flags: &str) -> (i32, Vec<Vec<[u8; 3]>>) {
    let files = directory(&[]);
    let status =
        tiny_in(&files, &format!("turing - --picture out.png {flags}"), machine.as_bytes()).0;
    let file = std::io::Cursor::new(fs::read(files.path().join("out.png")).unwrap());
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut bytes).unwrap().width as usize;
    (status, bytes.as_chunks().0.chunks(width).map(<[_]>::to_vec).collect())
}

#[test]
fn a_picture_shows_each_step_of_a_short_run() {
    for layout in ["compact", "mmov-free"] {
        let (status, pixels) = picture("1RB1LB_1LA1RZ", &format!("--fuel 9999 --layout {layout}"));
        let square = |lines: &[Vec<[u8; 3]>], left: usize| match (
            lines[0][left] == [255; 3],
            lines[0][left] == lines[8][left + 8],
        ) {
            (true, true) => '0',
            (false, true) => '1',
            (true, false) => 'o',
            (false, false) => 'i',
        };
        let drawn: Vec<String> = pixels
            .chunks(16)
            .map(|lines| (0..lines[0].len()).step_by(16).map(|left| square(lines, left)).collect())
            .collect();
        assert_eq!(
            (status, drawn.join(" ")),
            (0, "00o0 001o 00i1 0o11 o111 1i11 1i11".into()),
            "{layout}"
        );
    }
    let increment = read("examples/programs/increment.tm");
    let [classic, compact] = ["classic", "compact"].map(|layout| {
        picture(&increment, &format!("--fuel 9999 --tape 1~0~1 --layout {layout}")).1
    });
    assert_eq!((classic.len(), &classic[..64]), (compact.len(), &compact[..64]));
}

#[test]
fn a_run_that_never_ends_gets_a_bounded_picture() {
    let (status, pixels) = picture("1RA1RA", "--fuel 300000 --word u32");
    assert!(
        status == 4
            && (513..=1024).contains(&pixels.len())
            && (513..=1024).contains(&pixels[0].len())
    );
    let middle = &pixels[pixels.len() / 2];
    assert!(middle[middle.len() / 4] != [255; 3] && middle[middle.len() * 3 / 4] == [255; 3]);
}
