//! The options that look inside a run: `--profile` and `--trace`.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::Args;
use cogbox::support::render_profile;
use cogbox::support::{grouped, has_extension};
use cogbox::{Error, Machine, Profiler, Runner, TraceOptions, Tracer};

use super::files::{self, Draft};
use super::outcome::Status;
use super::terminal;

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

    /// Finds what speaks against writing the files, which is better known before a long run.
    pub fn check_destinations(&self) -> Result<(), Error> {
        self.files().try_for_each(files::check_destination)
    }

    pub fn start(&self, machine: &Machine) -> Result<Recording<'_>, Error> {
        let profile = self.profile.as_deref().map(|path| (Profiler::new(machine), path));
        Ok(Recording { profile, trace: self.trace()? })
    }

    fn trace(&self) -> Result<Option<(Tracer, Draft)>, Error> {
        let Some(path) = &self.trace else { return Ok(None) };
        let mut options = TraceOptions::default();
        if !self.trace_only.is_empty() {
            options.categories = self.trace_only.iter().map(|name| name.trim().parse()).collect::<Result<_, _>>()?;
        }
        options.steps = self.trace_steps.clone().unwrap_or(options.steps);
        options.max_bytes = self.max_trace.unwrap_or(options.max_bytes);
        options.json = has_extension(path, "jsonl") || has_extension(path, "json");
        let (draft, stream) = Draft::start(path)?;
        Ok(Some((Tracer::new(stream, options), draft)))
    }
}

/// The instruments that watch one run.
pub struct Recording<'a> {
    profile: Option<(Profiler, &'a Path)>,
    trace: Option<(Tracer, Draft)>,
}

impl Recording<'_> {
    pub fn runner(&mut self) -> Runner<'_> {
        let mut runner = Runner::new();
        if let Some((profiler, _)) = &mut self.profile {
            runner = runner.profiler(profiler);
        }
        if let Some((tracer, _)) = &mut self.trace {
            runner = runner.tracer(tracer);
        }
        runner
    }

    pub fn finish(self, machine: &Machine, status: Status) -> Result<(), Error> {
        if let Some(step) = self.trace.as_ref().and_then(|(tracer, _)| tracer.cut_after()) {
            let advice = "narrow it with --trace-only or --trace-steps, or raise --max-trace";
            terminal::tell(format_args!(
                "note: the trace reached its size limit after step {}; {advice}",
                grouped(step)
            ));
        }
        // A run is invalid when one of its streams has failed, and that may be the trace.
        if let Some((tracer, draft)) = self.trace.filter(|_| status != Status::Invalid) {
            drop(tracer);
            draft.finish()?;
        }
        self.profile.map_or(Ok(()), |(profiler, path)| files::save(path, render_profile(&profiler, machine, path)))
    }
}

fn step_range(text: &str) -> Result<RangeInclusive<u64>, &'static str> {
    let (first, last) = text.split_once("..").or(text.split_once('-')).unwrap_or((text, text));
    let bound = |text: &str, default| if text.is_empty() { Ok(default) } else { text.parse() };
    let range = bound(first, 1).ok().zip(bound(last, u64::MAX).ok()).map(|(first, last)| first..=last);
    range.filter(|range| !range.is_empty()).ok_or("write it as FIRST..LAST, where both are included")
}
