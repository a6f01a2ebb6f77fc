//! Steps against size, on logarithmic axes, where a power of n is a straight line.

use askama::Template;

use super::series::{MAX_PROGRAMS, Series};
use crate::text::printable;
use crate::tools::{Point, describe_steps};

pub const MARKS: [char; MAX_PROGRAMS] = ['A', 'B', 'C', 'D', 'E', 'F', 'G', 'H'];
/// These stay apart under the common kinds of colour blindness.
const COLOURS: [&str; MAX_PROGRAMS] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8a7f00"];

/// From one power of ten to another.
struct Axis {
    low: f64,
    high: f64,
}

impl Axis {
    fn over(all: &[Series], value: fn(&Point) -> u64) -> Self {
        let logs =
            || all.iter().flat_map(|series| &series.growth.points).map(|point| (value(point).max(1) as f64).log10());
        let low = logs().reduce(f64::min).unwrap_or(0.0).floor();
        Self { low, high: logs().fold(low + 1.0, f64::max).ceil() }
    }

    /// From 0 to 1.
    fn position(&self, value: u64) -> f64 {
        ((value.max(1) as f64).log10() - self.low) / (self.high - self.low)
    }

    fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let label =
            |power: usize| format!("{}{}", [1, 10, 100][power % 3], ["", "k", "M", "G", "T", "P", "E"][power / 3]);
        (self.low as usize..=self.high as usize)
            .map(move |power| ((power as f64 - self.low) / (self.high - self.low), label(power)))
    }
}

fn axes(all: &[Series]) -> (Axis, Axis) {
    (Axis::over(all, |point| point.n), Axis::over(all, |point| point.steps))
}

pub fn text(all: &[Series]) -> String {
    const WIDTH: usize = 64;
    let (across, up) = axes(all);
    let decades = (up.high - up.low) as usize;
    let height = decades * (16 / decades).clamp(1, 6);
    let cell = |position: f64, size: usize| (position * size as f64).round() as usize;
    let mut grid = vec![[' '; WIDTH + 1]; height + 1];
    for (series, mark) in all.iter().zip(MARKS) {
        for point in &series.growth.points {
            let slot = &mut grid[cell(up.position(point.steps), height)][cell(across.position(point.n), WIDTH)];
            *slot = if *slot == ' ' || *slot == mark { mark } else { '*' };
        }
    }
    let mut text = "steps\n".to_owned();
    for (row, marks) in grid.iter().enumerate().rev() {
        let label =
            up.ticks().find(|(position, _)| cell(*position, height) == row).map(|(_, label)| label).unwrap_or_default();
        text += format!("{label:>5} |{}", String::from_iter(marks)).trim_end();
        text.push('\n');
    }
    let labels = across
        .ticks()
        .fold(String::new(), |line, (position, label)| format!("{line:0$}{label}", cell(position, WIDTH)));
    format!("{text}      +{}\n    n  {labels}\n", "-".repeat(WIDTH + 1))
}

#[derive(Template)]
#[template(path = "growth.svg")]
struct Plot {
    across: Vec<(f64, String)>,
    up: Vec<(f64, String)>,
    lines: Vec<Line>,
}

struct Line {
    label: String,
    class: String,
    colour: &'static str,
    points: Vec<(f64, f64)>,
}

impl Plot {
    const LEFT: f64 = 70.0;
    const RIGHT: f64 = 730.0;
    const TOP: f64 = 50.0;
    const BOTTOM: f64 = 400.0;
}

/// The picture for `--plot`.
pub fn svg(all: &[Series]) -> String {
    let (across, up) = axes(all);
    let between = |from: f64, to: f64, position: f64| ((from + (to - from) * position) * 10.0).round() / 10.0;
    let x = |position| between(Plot::LEFT, Plot::RIGHT, position);
    let y = |position| between(Plot::BOTTOM, Plot::TOP, position);
    let line = |(Series { name, growth }, colour): (&Series, &'static str)| Line {
        label: printable(name).into_owned(),
        class: describe_steps(growth),
        colour,
        points: growth.points.iter().map(|point| (x(across.position(point.n)), y(up.position(point.steps)))).collect(),
    };
    let plot = Plot {
        across: across.ticks().map(|(position, label)| (x(position), label)).collect(),
        up: up.ticks().map(|(position, label)| (y(position), label)).collect(),
        lines: all.iter().zip(COLOURS).map(line).collect(),
    };
    plot.to_string()
}
