//! Times every engine beside wasmi, Lua and hand-written Rust, and checks every result.
//!
//! The one argument is the number of rounds. Each round runs everything once, so that a change in
//! the machine's load falls on all alike, and the best time counts.

mod by_hand;
#[expect(dead_code, reason = "the command lists its cells")]
#[path = "../../../../src/bin/tiny/paged_memory.rs"]
mod paged_memory;
mod peers;
mod sweep;
mod text;
mod workloads;

use std::time::Instant;

use workloads::Fuel::{self, Ample, Sliced};
use workloads::Runner::{self, Interpreter, Lua, Native, Predecoded, Rust, Wasmi};
use workloads::WORKLOADS;

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;
type Run = Box<dyn FnMut() -> Outcome<Vec<u32>>>;

const RUNNERS: [(&str, Runner); 10] = [
    ("interpreter", Interpreter(Ample)),
    ("interpreter, slices of 10,000", Interpreter(Sliced)),
    ("predecoded", Predecoded(Ample)),
    ("predecoded, slices of 10,000", Predecoded(Sliced)),
    ("native", Native(Ample)),
    ("native, slices of 10,000", Native(Sliced)),
    ("native, no fuel", Native(Fuel::None)),
    ("wasmi", Wasmi),
    ("Lua 5.4, no fuel", Lua),
    ("hand-written Rust, no fuel", Rust),
];

fn main() -> Outcome<()> {
    let rounds = std::env::args()
        .nth(1)
        .map_or(Ok(9), |rounds| rounds.parse::<std::num::NonZeroU32>().map(u32::from))?;
    let times = measure(rounds)?;
    let of = |wanted| {
        RUNNERS
            .iter()
            .zip(&times)
            .find(|((_, runner), _)| *runner == wanted)
            .map_or(&[][..], |(_, times)| times)
    };

    heading(&format!("milliseconds, best of {rounds}"), &[]);
    for ((name, _), times) in RUNNERS.iter().zip(&times) {
        row(name, times.iter().map(|time| format!("{time:.1}")));
    }

    heading("ratio of times", &["geometric mean"]);
    for (name, top, bottom) in [
        ("interpreter / wasmi", Interpreter(Ample), Wasmi),
        ("predecoded / wasmi", Predecoded(Ample), Wasmi),
        ("predecoded / Lua", Predecoded(Ample), Lua),
        ("predecoded / interpreter", Predecoded(Ample), Interpreter(Ample)),
        ("wasmi / native", Wasmi, Native(Ample)),
        ("native, no fuel / Rust", Native(Fuel::None), Rust),
    ] {
        let ratios: Vec<_> =
            of(top).iter().zip(of(bottom)).map(|(top, bottom)| top / bottom).collect();
        let mean = geometric_mean(&ratios);
        row(name, ratios.iter().chain([&mean]).map(|ratio| format!("{ratio:.2}")));
    }
    sweep::sweep(rounds)
}

/// Milliseconds, by runner and then by workload.
fn measure(rounds: u32) -> Outcome<Vec<Vec<f64>>> {
    let mut best = vec![vec![f64::INFINITY; WORKLOADS.len()]; RUNNERS.len()];
    for _ in 0..rounds {
        for (column, workload) in WORKLOADS.iter().enumerate() {
            for (&(name, runner), best) in RUNNERS.iter().zip(&mut best) {
                let mut run = (workload.prepare)(runner)?;
                let start = Instant::now();
                let results = run()?;
                best[column] = best[column].min(start.elapsed().as_secs_f64() * 1e3);
                if results != workload.expected {
                    return Err(format!(
                        "{name} gave {results:?} for {}, not {:?}",
                        workload.name, workload.expected
                    )
                    .into());
                }
            }
        }
    }
    Ok(best)
}

fn geometric_mean(values: &[f64]) -> f64 {
    values.iter().product::<f64>().powf(1.0 / values.len() as f64)
}

fn heading(corner: &str, extra: &[&str]) {
    let columns = || WORKLOADS.iter().map(|workload| workload.name).chain(extra.iter().copied());
    println!();
    row(corner, columns().map(String::from));
    println!("|---|{}", "--:|".repeat(columns().count()));
}

fn row(name: &str, cells: impl Iterator<Item = String>) {
    println!("| {name:<29} |{}", cells.map(|cell| format!(" {cell:>6} |")).collect::<String>());
}
