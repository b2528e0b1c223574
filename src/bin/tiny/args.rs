//! The command line.

use std::num::NonZeroU64;
use std::path::PathBuf;
use std::str::FromStr;

use clap::{Args, Parser, Subcommand, ValueEnum};
use tiny_vm::WordSize;

/// Assembles, checks and runs Tiny programs
#[derive(Parser)]
#[command(
    name = "tiny",
    version,
    after_help = "Exit status: 0 halted, 1 bad source, file or proof, 2 usage, 3 fault, 4 out of fuel"
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a program on standard input and output
    Run(Run),
    /// Assemble a program, and print its words
    Asm(Asm),
    /// Print source that assembles to the same words
    Disasm(ProgramFile),
    /// Report errors, warnings and the verdicts of proofs
    Check(Check),
    /// Call a script once a tick, and print its fields as CSV
    Sim(Sim),
    /// Sign an image, so that a device can tell that it is yours and is new
    Sign(Sign),
    /// Print a key's public half as a Rust array, for firmware to `include!`
    PublicKey {
        /// An Ed25519 key in PEM, private or public; `-` is standard input
        #[arg(allow_hyphen_values = true)]
        key: PathBuf,
    },
    /// Print the flow graph, for Graphviz or Mermaid to draw
    Graph(Graph),
    /// Compile a Turing machine, run it, and print the final tape
    Turing(Turing),
}

#[derive(Args, Clone, Default)]
pub struct ProgramFile {
    /// Source, or bytecode if it ends in .hex, .bin, .tvm or .signed; `-` is standard input
    pub file: PathBuf,
    /// What the file holds, whatever it is called
    #[arg(long, value_name = "KIND")]
    pub from: Option<FileKind>,
    /// The word size: u8, u16, u32, i16, i32, i64 or unbounded
    #[arg(long, value_name = "W")]
    pub word: Option<WordSize>,
    /// What numeric jump targets count
    #[arg(long, value_name = "MODE")]
    pub jumps: Option<JumpMode>,
    /// Skip the flow checks and the proofs
    #[arg(long)]
    pub no_check: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum FileKind {
    Source,
    Hex,
    Bin,
    Image,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum JumpMode {
    /// Words from the start of the code
    Offset,
    /// Instructions from the start of the code
    Index,
}

#[derive(Args)]
pub struct Limits {
    /// Stop after this many steps
    #[arg(long, value_name = "N")]
    pub fuel: Option<u64>,
    /// The most memory that the cells of a u32, i32, i64 or unbounded program may take
    #[arg(long, value_name = "MiB", default_value_t = Self::default().memory_limit)]
    memory_limit: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { fuel: None, memory_limit: 256 }
    }
}

impl Limits {
    pub fn memory_bytes(&self) -> usize {
        self.memory_limit.saturating_mul(1 << 20)
    }
}

#[derive(Args, Default)]
pub struct Run {
    #[command(flatten)]
    pub program: ProgramFile,
    #[command(flatten)]
    pub limits: Limits,
    /// Make RANDOM repeatable
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Narrow RANDOM to 0..=N
    #[arg(long, value_name = "N", default_value_t = u8::MAX)]
    pub random_max: u8,
    /// Set a cell, by name or address, before the run; may be repeated
    #[arg(long, value_name = "CELL=VALUE", allow_hyphen_values = true)]
    pub set: Vec<String>,
    /// Write each step to standard error
    #[arg(long)]
    pub trace: bool,
    /// Write the step count and the non-zero cells to standard error at the end
    #[arg(long)]
    pub dump: bool,
    /// Use source lines, labels and cell names in --trace and --dump
    #[arg(long)]
    pub names: bool,
    /// Write the steps of each line and subroutine to standard error at the end
    #[arg(long)]
    pub profile: bool,
    /// The values of the first RANDOMs, such as 7,0,255
    #[arg(long, value_name = "BYTES", value_delimiter = ',')]
    pub draws: Vec<u8>,
    /// The bytes for AREAD, such as 104,105, in place of standard input
    #[arg(long, value_name = "BYTES", value_delimiter = ',')]
    pub input: Option<Vec<u8>>,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub program: ProgramFile,
    /// More files to check in the same way
    #[arg(value_name = "FILE")]
    pub more: Vec<PathBuf>,
    /// Fail if there is any warning
    #[arg(long)]
    pub deny_warnings: bool,
    /// How errors and warnings are written
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    pub message_format: MessageFormat,
    /// Show the inputs of the longest run, and where it spends its steps
    #[arg(long, conflicts_with = "no_check")]
    pub profile: bool,
    /// Say whether a device built with this source or image would load FILE, and name each difference.
    /// The other options do not apply to OLD
    #[arg(long, value_name = "OLD", conflicts_with = "no_check")]
    pub fits: Option<PathBuf>,
    /// Let a proof do this much work, as `.budget` does; the default is 200000000
    #[arg(long, value_name = "N", conflicts_with = "no_check", value_parser = grouped::<u64>)]
    pub budget: Option<u64>,
    /// Fail unless FILE is signed with this Ed25519 key, which is in PEM
    #[arg(long, value_name = "PEM", allow_hyphen_values = true)]
    pub key: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum MessageFormat {
    /// With the source, and with notes
    Human,
    /// One line for each, and no other report
    Short,
    /// One object a line on standard output, in the shape that cargo gives rustc's
    Json,
}

#[derive(Args)]
pub struct Sim {
    #[command(flatten)]
    pub program: ProgramFile,
    /// A CSV file with a row for each tick. A column named after an output or a state is what is expected
    #[arg(long, value_name = "CSV")]
    pub inputs: Option<PathBuf>,
    /// Hold an input, or give a state its first value; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    pub set: Vec<String>,
    /// How many ticks to run [default: one for each row of --inputs]
    #[arg(long, value_name = "N", required_unless_present = "inputs", value_parser = grouped::<NonZeroU64>)]
    pub ticks: Option<NonZeroU64>,
    /// A second script, which runs first on each tick. Each one's inputs take the other's outputs of the same name
    #[arg(long, value_name = "FILE")]
    pub plant: Option<PathBuf>,
    /// Draw the fields against the ticks, in an SVG file
    #[arg(long, value_name = "OUT")]
    pub plot: Option<PathBuf>,
    /// The fields to draw, such as temperature,power
    #[arg(long, value_name = "NAMES", value_delimiter = ',', requires = "plot")]
    pub show: Vec<String>,
    /// Choose another series of values for RANDOM
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

#[derive(Args)]
pub struct Sign {
    /// An image; `-` is standard input
    pub file: PathBuf,
    /// An Ed25519 private key in PEM, as `openssl genpkey` writes it; `-` is standard input
    #[arg(long, value_name = "PEM", allow_hyphen_values = true)]
    pub key: PathBuf,
    /// A device takes the update only if this is higher than that of every earlier one
    #[arg(long, value_name = "N", value_parser = grouped::<NonZeroU64>)]
    pub serial: NonZeroU64,
    /// Write to this file, which is replaced whole or not at all
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
}

/// Takes `800_000_000` too, which is how the errors write a budget.
fn grouped<N: FromStr>(text: &str) -> Result<N, N::Err> {
    text.replace('_', "").parse()
}

#[derive(Args)]
pub struct Graph {
    #[command(flatten)]
    pub program: ProgramFile,
    /// What to write
    #[arg(long, default_value = "dot")]
    pub format: GraphFormat,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum GraphFormat {
    /// For Graphviz: pipe it to `dot -Tsvg`
    Dot,
    /// For a code block in Markdown
    Mermaid,
}

#[derive(Args)]
pub struct Asm {
    #[command(flatten)]
    pub program: ProgramFile,
    /// What to write [default: bin if OUT ends in .bin, image if in .tvm, else hex]
    #[arg(long)]
    pub format: Option<Format>,
    /// Write the smallest image, which has only a digest of the contract
    #[arg(long)]
    pub compact: bool,
    /// Write to this file, which is replaced whole or not at all
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    /// Words such as 0x08, on one line
    Hex,
    /// Little-endian words
    Bin,
    /// One instruction a line, after its offset
    Listing,
    /// What a device loads: the words with their size, contract and worst case, and a CRC
    Image,
}

#[derive(Args)]
pub struct Turing {
    /// A .tm file; `-` is standard input
    pub file: PathBuf,
    /// The starting tape, as symbols between spaces
    #[arg(long, default_value = "", hide_default_value = true, allow_hyphen_values = true)]
    pub tape: String,
    /// How the machine is turned into Tiny
    #[arg(long, value_name = "L", default_value = "compact")]
    pub layout: LayoutName,
    /// Print the Tiny program instead of running it
    #[arg(long, value_name = "FORM")]
    pub emit: Option<Emit>,
    /// Draw the run in a PNG file: the tape across, and time downwards
    #[arg(long, value_name = "OUT", conflicts_with = "emit")]
    pub picture: Option<PathBuf>,
    /// The word size: u8, u16, u32 or unbounded [default: the narrowest that is enough]
    #[arg(long, value_name = "W")]
    pub word: Option<WordSize>,
    /// The length of the tape [default: all that the word can address]
    #[arg(long, value_name = "N")]
    pub tape_cells: Option<usize>,
    #[command(flatten)]
    pub limits: Limits,
    /// Write the counts of Tiny steps and of the machine's steps, and its last state, to standard error
    #[arg(long)]
    pub dump: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum LayoutName {
    /// The state is the program counter, and the tape runs both ways
    Compact,
    /// The construction of Verkamp's article
    Classic,
    /// Each half of the tape is one number
    MmovFree,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Emit {
    Source,
    Hex,
}
