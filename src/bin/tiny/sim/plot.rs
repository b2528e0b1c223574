//! Draws a trace as SVG: a panel for each signal, over one axis of ticks.

use std::error::Error;
use std::ops::Range;
use std::path::Path;

use plotters::coord::Shift;
use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::signal::{Kind, Role, Signal};
use super::trace::{Trace, Track};
use crate::exit::Exit;
use crate::load::has_extension;

// In pixels.
const WIDTH: u32 = 880;
const TITLE_HEIGHT: u32 = 34;
const NAME_HEIGHT: u32 = 24;
const AXIS_HEIGHT: u32 = 42;
const NUMBER_HEIGHT: u32 = 104;
const LEVEL_HEIGHT: u32 = 22;
const LETTER_WIDTH: u32 = 8;

/// An enum with more variants is labelled as numbers are, at only some of its values.
const MOST_LEVELS: usize = 12;

const FONT: &str = "sans-serif";
const INK: RGBColor = RGBColor(0x33, 0x33, 0x33);
const GRID: RGBColor = RGBColor(0xe2, 0xe2, 0xe2);

pub fn check_name(path: &Path) -> Result<(), Exit> {
    if has_extension(path, "svg") {
        return Ok(());
    }
    Err(Exit::Usage.because(
        "a plot is written as SVG",
        Some("give `--plot` a file whose name ends in `.svg`"),
    ))
}

/// An axis that is labelled where we say, since plotters would put labels between whole numbers.
struct Axis {
    scale: RangedCoordf64,
    labelled: Vec<f64>,
}

impl Ranged for Axis {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, pixels: (i32, i32)) -> i32 {
        self.scale.map(value, pixels)
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.labelled.clone()
    }

    fn range(&self) -> Range<f64> {
        self.scale.range()
    }
}

struct Panel<'a> {
    signal: &'a Signal,
    track: &'a Track,
    /// Values are drawn as their distance from this one, which keeps an `i64` exact in an `f64`.
    base: i64,
    /// The values that have a label, from the lowest.
    labels: Vec<i64>,
    height: u32,
}

impl<'a> Panel<'a> {
    fn new(signal: &'a Signal, track: &'a Track) -> Self {
        let least = track.spans.iter().map(|span| span.least).min().unwrap_or(0);
        let most = track.spans.iter().map(|span| span.most).max().unwrap_or(0);
        let (labels, height): (Vec<_>, _) = match &signal.kind {
            Kind::Flag => (vec![0, 1], 2 * LEVEL_HEIGHT),
            Kind::Enum(variants) if variants.len() <= MOST_LEVELS => {
                ((0..variants.len() as i64).collect(), variants.len().max(2) as u32 * LEVEL_HEIGHT)
            }
            _ if least == most => (vec![least], 2 * LEVEL_HEIGHT),
            _ => (round_values(least, most, 4), NUMBER_HEIGHT),
        };
        Self { signal, track, base: labels[0], labels, height: height + NAME_HEIGHT }
    }

    fn y(&self, value: i64) -> f64 {
        (i128::from(value) - i128::from(self.base)) as f64
    }

    /// Numbers are joined by straight lines. The others are steps, which hold until the next tick.
    fn points(&self, trace: &Trace) -> Vec<(f64, f64)> {
        let mut points: Vec<(f64, f64)> = Vec::new();
        for (place, span) in self.track.spans.iter().enumerate() {
            let x = (1 + place as u64 * trace.ticks_in_span) as f64;
            if self.signal.kind != Kind::Number {
                points.extend(points.last().map(|&(_, before)| (x, before)));
            }
            points.extend(
                [span.first, span.least, span.most, span.last].map(|value| (x, self.y(value))),
            );
        }
        points.extend(points.last().map(|&(_, last)| (trace.ticks.max(2) as f64, last)));
        points.dedup();
        points
    }
}

/// About so many multiples of 1, 2 or 5 times a power of ten, from at most `least` to at least `most`.
fn round_values(least: i64, most: i64, count: i128) -> Vec<i64> {
    let (least, most) = (i128::from(least), i128::from(most));
    let mut steps = (0..20).flat_map(|power| [1, 2, 5].map(|digit| digit * 10i128.pow(power)));
    let step = steps.find(|step| step * count >= most - least).unwrap_or(1);
    let multiples = least.div_euclid(step)..=(most + step - 1).div_euclid(step);
    multiples
        .map(|multiple| (multiple * step).clamp(i64::MIN.into(), i64::MAX.into()) as i64)
        .collect()
}

pub fn draw(trace: &Trace, signals: &[Signal], title: &str) -> Result<String, Exit> {
    let panels: Vec<_> =
        trace.tracks.iter().map(|track| Panel::new(&signals[track.signal], track)).collect();
    let mut svg = String::new();
    let drawn = draw_panels(&mut svg, trace, &panels, title);
    drawn
        .map_err(|error| Exit::BadFile.because(&format!("cannot draw the plot: {error}"), None))?;
    Ok(svg)
}

fn draw_panels(
    svg: &mut String,
    trace: &Trace,
    panels: &[Panel<'_>],
    title: &str,
) -> Result<(), Box<dyn Error>> {
    let height = TITLE_HEIGHT + panels.iter().map(|panel| panel.height).sum::<u32>() + AXIS_HEIGHT;
    let page = SVGBackend::with_string(svg, (WIDTH, height)).into_drawing_area();
    page.fill(&WHITE)?;
    let centred = Pos::new(HPos::Center, VPos::Center);
    page.draw_text(
        title,
        &(FONT, 20).into_font().color(&INK).pos(centred),
        (WIDTH as i32 / 2, 20),
    )?;

    let labels =
        panels.iter().flat_map(|panel| panel.labels.iter().map(|&value| panel.signal.spell(value)));
    let longest = labels.map(|label| label.chars().count()).max().unwrap_or(0);
    let label_width = (longest as u32 * LETTER_WIDTH + 20).min(WIDTH / 3);
    let mut rest = page.margin(TITLE_HEIGHT, 0, 4, 32);
    for (place, panel) in panels.iter().enumerate() {
        let axis_height = if place + 1 == panels.len() { AXIS_HEIGHT } else { 0 };
        let (area, below) = rest.split_vertically(panel.height + axis_height);
        draw_panel(&area, trace, panel, label_width, axis_height)?;
        rest = below;
    }
    Ok(page.present()?)
}

/// Only the last panel has an `axis_height`, for the numbers of the ticks.
fn draw_panel(
    area: &DrawingArea<SVGBackend<'_>, Shift>,
    trace: &Trace,
    panel: &Panel<'_>,
    label_width: u32,
    axis_height: u32,
) -> Result<(), Box<dyn Error>> {
    let (role, colour) = match panel.signal.role {
        Role::Input | Role::Held => ("input", RGBColor(0x66, 0x66, 0x66)),
        Role::State => ("state", RGBColor(0x00, 0x72, 0xb2)),
        Role::Output => ("output", RGBColor(0xd5, 0x5e, 0x00)),
    };
    let name = format!("{} ({role})", panel.signal.name);
    area.draw_text(&name, &(FONT, 16).into_font().color(&colour), (label_width as i32, 8))?;

    let last_tick = i64::try_from(trace.ticks.max(2))?;
    let mut ticks = round_values(0, last_tick, 8);
    ticks[0] = 1;
    ticks.dedup();
    let ticks = ticks.into_iter().filter(|&tick| tick <= last_tick).map(|tick| tick as f64);
    let heights: Vec<_> = panel.labels.iter().map(|&value| panel.y(value)).collect();
    let top = heights[heights.len() - 1];
    let room = if panel.signal.kind == Kind::Number && top > 0.0 { top / 20.0 } else { 0.25 };
    let mut chart = ChartBuilder::on(area)
        .margin_top(NAME_HEIGHT)
        .y_label_area_size(label_width)
        .x_label_area_size(axis_height)
        .build_cartesian_2d(
            Axis { scale: (1.0..last_tick as f64).into(), labelled: ticks.collect() },
            Axis { scale: (-room..top + room).into(), labelled: heights.clone() },
        )?;

    let y_label = |y: &f64| {
        let place = heights.iter().position(|height| height == y);
        place.map_or(String::new(), |place| panel.signal.spell(panel.labels[place]))
    };
    chart
        .configure_mesh()
        .bold_line_style(GRID)
        .light_line_style(TRANSPARENT)
        .axis_style(INK)
        .label_style((FONT, 15).into_font().color(&INK))
        .x_label_formatter(&|tick| format!("{tick}"))
        .y_label_formatter(&y_label)
        .x_desc("tick")
        .draw()?;
    chart.draw_series([PathElement::new(panel.points(trace), colour.stroke_width(2))])?;
    Ok(())
}
