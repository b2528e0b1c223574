//! The values that a plot shows, in memory that does not grow with the ticks.

use tiny_vm::__private::command::escaped;

use super::signal::Signal;
use crate::exit::Exit;
use crate::render;

/// A track has up to so many spans, which is finer than the plot's pixels.
const MOST_SPANS: usize = 2048;
const MOST_TRACKS: usize = 32;
/// How many there are at most, unless they are asked for.
const USUAL_TRACKS: usize = 12;

/// What a signal did over some ticks in a row.
#[derive(Clone, Copy)]
pub struct Span {
    pub first: i64,
    pub least: i64,
    pub most: i64,
    pub last: i64,
}

impl Span {
    fn then(self, later: Self) -> Self {
        Self {
            first: self.first,
            least: self.least.min(later.least),
            most: self.most.max(later.most),
            last: later.last,
        }
    }
}

pub struct Track {
    pub signal: usize,
    pub spans: Vec<Span>,
}

pub struct Trace {
    pub tracks: Vec<Track>,
    pub ticks: u64,
    pub ticks_in_span: u64,
}

impl Trace {
    /// Of the signals with these names, or else of those that are not elements of a buffer.
    pub fn new(signals: &[Signal], names: &[String]) -> Result<Self, Exit> {
        let mut chosen = Vec::new();
        for name in names {
            let count = chosen.len();
            chosen
                .extend((0..signals.len()).filter(|&place| signals[place].is_within(name.trim())));
            if chosen.len() == count {
                let message = escaped(format_args!("`--show`: there is no field `{name}`"));
                let mut fields: Vec<_> =
                    signals.iter().filter_map(|signal| signal.name.split('[').next()).collect();
                fields.dedup();
                let help = format!("the fields are {}", fields.join(", "));
                return Err(Exit::Usage.because(&message, Some(&help)));
            }
        }
        if chosen.len() > MOST_TRACKS {
            let message = format!(
                "`--show` names {} values, and a plot has room for {MOST_TRACKS}",
                chosen.len()
            );
            return Err(
                Exit::Usage.because(&message, Some("name single elements, such as `ring[0]`"))
            );
        } else if names.is_empty() {
            chosen.extend(0..signals.len());
            if chosen.len() > USUAL_TRACKS {
                chosen.sort_by_key(|&place| signals[place].name.contains('['));
                let single = signals.iter().filter(|signal| !signal.name.contains('[')).count();
                chosen.truncate(if single == 0 { USUAL_TRACKS } else { single.min(USUAL_TRACKS) });
                render::note(&format!(
                    "the plot shows {} of {} values; `--show` chooses others",
                    chosen.len(),
                    signals.len()
                ));
            }
        }
        let tracks = chosen.into_iter().map(|signal| Track { signal, spans: Vec::new() });
        Ok(Self { tracks: tracks.collect(), ticks: 0, ticks_in_span: 1 })
    }

    pub fn add(&mut self, values: &[i64]) {
        if self.ticks == self.ticks_in_span * MOST_SPANS as u64 {
            self.ticks_in_span *= 2;
            for Track { spans, .. } in &mut self.tracks {
                *spans = spans.chunks_exact(2).map(|pair| pair[0].then(pair[1])).collect();
            }
        }
        let starts_span = self.ticks.is_multiple_of(self.ticks_in_span);
        for Track { signal, spans } in &mut self.tracks {
            let value = values[*signal];
            let now = Span { first: value, least: value, most: value, last: value };
            match spans.last_mut() {
                Some(last) if !starts_span => *last = last.then(now),
                _ => spans.push(now),
            }
        }
        self.ticks += 1;
    }
}
