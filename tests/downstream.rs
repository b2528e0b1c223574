//! What only a real `cargo build` of another crate can show.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

struct Crate(PathBuf);

impl Crate {
    /// `ROOT` in `dependencies` stands for the checkout.
    fn new(name: &str, dependencies: &str) -> Self {
        let made = Self(Path::new(env!("CARGO_TARGET_TMPDIR")).join("downstream").join(name));
        let _ = fs::remove_dir_all(&made.0);
        let dependencies = dependencies.replace("ROOT", ROOT);
        made.write("Cargo.toml", &format!("[package]\nname = '{name}'\nedition = '2021'\n[workspace]\n[dependencies]\n{dependencies}"));
        fs::copy(Path::new(ROOT).join("Cargo.lock"), made.0.join("Cargo.lock")).unwrap();
        made
    }

    fn user(name: &str, main: &str) -> Self {
        let made = Self::new(name, "tiny-vm = { path = 'ROOT' }");
        made.write("src/main.rs", main);
        made
    }

    fn in_edition(self, edition: &str) -> Self {
        let manifest = fs::read_to_string(self.0.join("Cargo.toml")).unwrap();
        self.write("Cargo.toml", &manifest.replace("2021", edition));
        self
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.0.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    /// Standard output and error if it succeeds, and standard error if not.
    fn cargo(&self, command: &str) -> Result<(String, String), String> {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args([command, "--quiet", "--offline", "--color=never"]).current_dir(&self.0);
        let ended =
            cargo.env("CARGO_TARGET_DIR", self.0.with_file_name("target")).output().unwrap();
        let [output, errors] =
            [ended.stdout, ended.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        if ended.status.success() { Ok((output, errors)) } else { Err(errors) }
    }
}

#[test]
fn the_macros_work_without_std_renamed_and_re_exported() {
    let library = Crate::new("library", "renamed = { package = 'tiny-vm', path = 'ROOT' }");
    library.write(
        "src/lib.rs",
        "//! Strict.
        #![no_std]
        #![forbid(unsafe_code, warnings, missing_docs, unused, missing_debug_implementations)]
        pub use renamed::{tiny, tiny_module};
        /// Code.
        pub static CODE: [u8; 3] = tiny! { DPRINT { 1 + 1 } HALT };
        tiny_module! {
            /// A module.
            pub mod one { .native .cell n .const K = { 3 } .expect halts top: ADD [n] K  HALT }
        }",
    );
    let user = Crate::new("indirect", "library = { path = '../library' }");
    user.write(
        "src/main.rs",
        r#"const N: u8 = 7;
        library::tiny_module! { mod two { .native  MOV [0] { N }  HALT } }
        fn main() {
            let mut vm = two::vm();
            vm.run(&mut ()).unwrap();
            print!("{:?} {:?} {}", library::CODE, library::tiny! { DPRINT { N } HALT }, vm.memory()[0]);
        }"#,
    );
    assert_eq!(user.cargo("run"), Ok(("[35, 2, 255] [35, 7, 255] 7".into(), String::new())));
}

#[test]
fn expansions_need_nothing_of_the_callers_edition_or_prelude() {
    const MAIN: &str = r#"
        extern crate tiny_vm;
        #[allow(unused_macros)] macro_rules! panic { () => {} }
        #[allow(unused_macros)] macro_rules! compile_error { ($text:tt) => { 0 } }
        #[allow(dead_code, non_camel_case_types)] struct u8;
        const N: usize = 3;
        ::tiny_vm::tiny_module! {
            mod all {
                .native .word u16 .const K = { N } .cell far = { 300 } .cell n[4]
                a: MMOV [n] [n + { 1 }]  AREAD [n + 2]  ADD [n + 3] 1  JLS a [n + 3] 2
                DPRINT K  MOV [n] end  JMP [n]  end: HALT
            }
        }
        fn main() {
            let inline = ::tiny_vm::tiny! { .cell n[2] MOV [n + { 1 }] [{ N }]  HALT };
            let (file, mut sum) = (::tiny_vm::include_tiny!("halt.tiny"), 0);
            let mut add = |byte| sum += byte;
            all::vm().run(&mut ::tiny_vm::Io::new(&mut add).input(&mut &b"ab"[..])).unwrap();
            ::std::print!("{:?} {:?} {}", inline, file, sum);
        }"#;
    for (edition, header) in [
        ("2015", ""),
        ("2018", ""),
        ("2018", "#![no_implicit_prelude]"),
        ("2024", "#![no_implicit_prelude]"),
    ] {
        let name = format!("edition-{edition}-{}", header.len());
        let user = Crate::user(&name, &format!("{header}{MAIN}")).in_edition(edition);
        user.write("halt.tiny", "HALT");
        assert_eq!(user.cargo("run"), Ok(("[7, 1, 3, 255] [255] 51".into(), String::new())));

        let broken =
            MAIN.replace("MMOV", "MOVE").replace("  HALT };", " };").replace("\"halt.tiny\"", "1");
        user.write("src/main.rs", &format!("{header}{broken}::tiny_vm::tiny_module! {{ 1 }}"));
        let errors = user.cargo("check").unwrap_err();
        for words in [
            "instruction `MOVE`",
            "runs off its end",
            "one path in quotes",
            "one module",
            "4 previous",
        ] {
            assert!(errors.contains(words), "{errors}");
        }
    }
}

#[test]
fn a_rust_value_out_of_range_fails_the_build() {
    for (name, value) in [
        ("large", "{ 256 }"),
        ("negative", "{ -1 }"),
        ("sum", "{ 255u8 } + 1"),
        ("wrapped", "{ u128::MAX } + 1"),
        ("cancelled", "{ u128::MAX } - { u128::MAX - 1 }"),
    ] {
        let user = Crate::user(
            name,
            &format!("fn main() {{ let _ = tiny_vm::tiny! {{ MOV [0] {value} HALT }}; }}"),
        );
        let errors = user.cargo("build").unwrap_err();
        assert!(
            errors.contains("does not fit a `u8` word") && errors.contains("src/main.rs:1:46"),
            "{errors}"
        );
    }
}

#[test]
fn a_rust_value_cannot_name_a_placed_cell_unnoticed() {
    let user = Crate::user(
        "overlap",
        "fn main() { let _ = tiny_vm::tiny! { .cell mine[3]  MOV [mine] [{ 2 }]  HALT }; }",
    );
    assert!(user.cargo("build").unwrap_err().contains("one that the assembler placed"));
}

#[test]
fn a_rust_value_that_leaves_its_cells_is_a_warning() {
    let program = ".word u32 .cell a .cell _b MOV [a + { 1 }] [a + { 0 }] NOT [{ 1 << 20 }] HALT";
    let module =
        |name, allow| format!("tiny_vm::tiny_module! {{ mod {name} {{ {program} {allow} }} }}\n");
    let main = module("warned", "")
        + &module("allowed", ".allow out_of_bounds")
        + &format!("fn main() {{ _ = tiny_vm::tiny! {{ {program} }}; }}");
    let (_, warnings) = Crate::user("bounds", &main).cargo("build").unwrap();
    let counts = ["outside `a`", "needs `vm_with_memory`", "main.rs:1:"];
    assert_eq!(counts.map(|words| warnings.matches(words).count()), [2, 1, 2], "{warnings}");
}

#[test]
fn editing_an_included_file_rebuilds() {
    let user = Crate::user(
        "files",
        r#"fn main() { print!("{:?}", tiny_vm::include_tiny!("programs/outer.tiny")); }"#,
    );
    user.write("programs/outer.tiny", ".include \"inner.tiny\"\nDPRINT N\nHALT\n");
    let run_with = |inner| {
        user.write("programs/inner.tiny", inner);
        user.cargo("run")
    };
    assert_eq!(run_with(".const N = 1"), Ok(("[35, 1, 255]".into(), String::new())));
    assert_eq!(run_with(".const N = 2"), Ok(("[35, 2, 255]".into(), String::new())));

    let errors = run_with("\n.const N = 2  MOVE [0] 1").unwrap_err();
    assert!(
        errors.contains("programs/inner.tiny:2:15")
            && errors.contains("2 | .const N = 2  MOVE [0] 1"),
        "{errors}"
    );
    let (output, warnings) = run_with(".const N = 3  9:").unwrap();
    assert!(
        output == "[35, 3, 255]"
            && warnings.starts_with("warning")
            && warnings.contains("offset 0, not 9"),
        "{warnings}"
    );
}

#[test]
fn a_missing_file_is_an_error_at_its_path() {
    let user =
        Crate::user("missing", r#"fn main() { let _ = tiny_vm::include_tiny!("nowhere.tiny"); }"#);
    let errors = user.cargo("build").unwrap_err();
    assert!(
        errors.contains("cannot read `nowhere.tiny`") && errors.contains("src/main.rs:1:44"),
        "{errors}"
    );
}

#[test]
fn firmware_builds_nothing_that_it_does_not_need() {
    let built = |name, dependency| {
        let user = Crate::new(name, dependency);
        user.write("src/lib.rs", "");
        let (tree, _) = user.cargo("tree").unwrap();
        ["heapless", "syn", "num-bigint", "clap", "annotate-snippets"]
            .map(|package| tree.contains(&format!(" {package} v")))
    };
    assert_eq!(
        built("core-alone", "tiny-core = { path = 'ROOT/tiny-core' }"),
        [true, false, false, false, false]
    );
    assert_eq!(built("facade", "tiny-vm = { path = 'ROOT' }"), [true, true, false, false, false]);
}
