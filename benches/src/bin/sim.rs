//! Times `tiny sim` from CSV to CSV, beside awk doing the same, and checks that they agree.

use std::error::Error;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;

const ROUNDS: usize = 3;

/// `pid.tiny`, with the same columns.
const AWK: &str = r#"
BEGIN { FS = OFS = ","; print "tick,duty,integral,kd,ki,kp,measured,previous,setpoint" }
function clamp(x, low, high) { return x < low ? low : x > high ? high : x }
NR > 1 {
    error = $1 - $2
    integral = clamp(integral + error, -20000, 20000)
    duty = clamp(int(($3 * error + $4 * integral + $5 * (error - previous)) / 256), 0, 1023)
    previous = error
    print NR - 1, duty + 0, integral, $5, $4, $3, $2, previous, $1
}"#;

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> Outcome<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().ok_or("no checkout")?;
    std::env::set_current_dir(root)?;
    let build = ["build", "--quiet", "--release", "--features", "cli"];
    if !Command::new(env!("CARGO")).args(build).status()?.success() {
        return Err("the command does not build".into());
    }
    let [log, ours, theirs] = ["target/log.csv", "target/sim.csv", "target/awk.csv"];
    let sim = ["target/release/tiny", "sim", "examples/programs/scripts/pid.tiny", "--inputs", log];
    println!("| ticks | seconds, best of {ROUNDS} | peak MB | awk's seconds |\n|--:|--:|--:|--:|");
    for ticks in [100_000, 1_000_000, 4_000_000] {
        write_log(log, ticks)?;
        let (seconds, megabytes) = best(&sim, ours)?;
        let (peer, _) = best(&["awk", AWK, log], theirs)?;
        if fs::read(ours)? != fs::read(theirs)? {
            return Err(format!("{ours} and {theirs} differ").into());
        }
        println!("| {ticks} | {seconds:.2} | {megabytes:.1} | {peer:.2} |");
    }
    Ok(())
}

fn write_log(path: &str, ticks: u64) -> Outcome<()> {
    let mut log = BufWriter::new(File::create(path)?);
    writeln!(log, "setpoint,measured,kp,ki,kd")?;
    for tick in 0..ticks {
        writeln!(log, "{},{},40,2,15", tick / 500 * 1237 % 4096, tick * 2_654_435_761 % 4096)?;
    }
    Ok(log.flush()?)
}

/// The seconds and the peak memory of the quickest run, as GNU `time` measures them.
fn best(command: &[&str], output: &str) -> Outcome<(f64, f64)> {
    let mut best = (f64::INFINITY, 0.0);
    for _ in 0..ROUNDS {
        let run = Command::new("time")
            .args(["-f", "%e %M"])
            .args(command)
            .stdout(File::create(output)?)
            .output()?;
        let report = String::from_utf8(run.stderr)?;
        if !run.status.success() {
            return Err(report.into());
        }
        let (seconds, kilobytes) = report.trim().split_once(' ').ok_or("`time` gave no figures")?;
        let seconds = seconds.parse()?;
        if seconds < best.0 {
            best = (seconds, kilobytes.parse::<f64>()? / 1000.0);
        }
    }
    Ok(best)
}
