//! A line that shows that long work goes on: after a second, on a terminal only, and gone when done.

use std::io::{self, IsTerminal};
use std::sync::Mutex;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use tiny_vm::__private::command::ProofProgress;

const PATIENCE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

/// What the work last said. It is global because the prover takes a plain function.
static NEWS: Mutex<String> = Mutex::new(String::new());

pub fn tell(news: String) {
    if let Ok(mut latest) = NEWS.lock() {
        *latest = news;
    }
}

pub fn tell_of_proof(progress: ProofProgress) {
    tell(match progress {
        ProofProgress::Trying { done, of } if of < 1e15 => {
            format!("proving: tried {done} of {of} inputs")
        }
        ProofProgress::Trying { done, of } => format!("proving: tried {done} of {of:.0e} inputs"),
        ProofProgress::Solving => "proving: solving for all inputs at once".into(),
    });
}

/// Shows what `work` tells, if it takes long.
pub fn showing<T>(work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    tell(String::new());
    let (running, ended) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let style = ProgressStyle::with_template("{spinner} {elapsed:>3} {wide_msg}");
            let bar = ProgressBar::new_spinner()
                .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
            let mut pause = PATIENCE;
            while ended.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                if let Some(news) =
                    NEWS.lock().ok().map(|news| news.clone()).filter(|news| !news.is_empty())
                {
                    bar.set_message(news);
                    bar.tick();
                }
                pause = TICK;
            }
            bar.finish_and_clear();
        });
        let _running = running;
        work()
    })
}
