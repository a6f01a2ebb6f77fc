//! The options that look inside a run: `--profile` and `--trace`.

use std::fs::File;
use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::Args;
use cogbox::support::grouped;
use cogbox::{Diagnostic, Error, Machine, Profiler, TraceOptions, Tracer};

use crate::files::{self, has_extension};
use crate::profile;
use crate::shared::streams::is_standard;
use crate::shared::terminal;

#[derive(Args)]
#[command(next_help_heading = "Results")]
pub struct Instruments {
    /// Write each line's count of steps to this file: text, .json, .html or .folded
    #[arg(long, value_name = "FILE")]
    profile: Option<PathBuf>,
    /// Write what each step does to this file: text or .jsonl
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Trace only these: registers, structures, calls, arguments, io, instructions
    #[arg(long, value_name = "LIST", value_delimiter = ',', requires = "trace")]
    trace_only: Vec<String>,
    /// Trace only these steps, as in 100..200, 100.. or ..200
    #[arg(long, value_name = "RANGE", value_parser = step_range, requires = "trace")]
    trace_steps: Option<RangeInclusive<u64>>,
    /// End the trace at this size [default: 100000000]
    #[arg(long, value_name = "BYTES", requires = "trace")]
    max_trace: Option<u64>,
}

impl Instruments {
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.profile.iter().chain(&self.trace).map(PathBuf::as_path)
    }

    pub fn profiler(&self, machine: &Machine) -> Option<Profiler> {
        self.profile.is_some().then(|| Profiler::new(machine))
    }

    pub fn tracer(&self) -> Result<Option<Tracer>, Error> {
        let Some(path) = &self.trace else { return Ok(None) };
        let mut options = TraceOptions::default();
        if !self.trace_only.is_empty() {
            options.categories = self.trace_only.iter().map(|name| name.trim().parse()).collect::<Result<_, _>>()?;
        }
        options.steps = self.trace_steps.clone().unwrap_or(options.steps);
        options.max_bytes = self.max_trace.unwrap_or(options.max_bytes);
        options.json = has_extension(path, "jsonl") || has_extension(path, "json");
        let writer: Box<dyn Write + Send> = match is_standard(path) {
            true => Box::new(io::stdout()),
            false => Box::new(File::create(path).map_err(|cause| Diagnostic::io("write", path.display(), &cause))?),
        };
        Ok(Some(Tracer::new(writer, options)))
    }

    pub fn finish(&self, machine: &Machine, profiler: Option<&Profiler>, tracer: Option<&Tracer>) -> Result<(), Error> {
        if let Some(step) = tracer.and_then(Tracer::cut_after) {
            let advice = "narrow it with --trace-only or --trace-steps, or raise --max-trace";
            terminal::tell(format_args!(
                "note: the trace reached its size limit after step {}; {advice}",
                grouped(step)
            ));
        }
        self.profile
            .as_ref()
            .zip(profiler)
            .map_or(Ok(()), |(path, profiler)| files::save(path, profile::render(profiler, machine, path)))
    }
}

fn step_range(text: &str) -> Result<RangeInclusive<u64>, &'static str> {
    let (first, last) = text.split_once("..").or(text.split_once('-')).unwrap_or((text, text));
    let bound = |text: &str, default| if text.is_empty() { Ok(default) } else { text.parse() };
    let range = bound(first, 1).ok().zip(bound(last, u64::MAX).ok()).map(|(first, last)| first..=last);
    range.filter(|range| !range.is_empty()).ok_or("write it as FIRST..LAST, where both are included")
}
