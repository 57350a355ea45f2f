//! `atsp solve`.

use std::io::Write;
use std::path::{Path, PathBuf};

use atsp::formats::{Contents, Coverage};
use atsp::{Error, Result, Solution};

use crate::answer::Answer;
use crate::flags::{AllFlags, Flags};
use crate::input::{self, Input, is_standard};
use crate::rule_flags::RuleFlags;
use crate::tour_file::Format;
use crate::{output, plot, progress, signals, summary};

#[derive(clap::Args)]
pub struct Args {
    /// Start from this tour; the result is never longer
    #[arg(long, value_name = "FILE")]
    start_tour: Option<PathBuf>,
    /// Start from an earlier tour that lacks some cities, or has some that are gone
    #[arg(long, value_name = "FILE")]
    partial_tour: Option<PathBuf>,
    /// Write the tour to this file; - writes it to standard output, in place of the summary
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format of that file [default: json for .json, csv for .csv, else tsplib]
    #[arg(long, value_name = "FORMAT", requires = "output")]
    output_format: Option<Format>,
    /// Draw the result: the route, a timeline, or the cost of each step
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print the phases of the search to standard error
    #[arg(long, short)]
    verbose: bool,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    rules: RuleFlags,
    #[command(flatten)]
    flags: Flags<AllFlags>,
}

pub fn run(args: &Args) -> Result<()> {
    args.check_outputs()?;
    let contents = args.input.read_with_rules(&args.rules)?;
    let solution = args.solve(&contents)?;
    let answer =
        Answer { contents: &contents, solution: &solution, objective: args.flags.objective() };
    let source = &args.input.file;
    let saved = args.output.as_ref().map(|path| {
        let format = args.output_format.unwrap_or_else(|| Format::of(path));
        output::save(path, |out| format.write(out, &answer, source))
    });
    let drawn = args.plot.as_ref().map(|path| {
        let name = source.file_name().unwrap_or_default().to_string_lossy();
        output::save(path, |out| out.write_all(plot::draw(&answer, &name).as_bytes()))
    });
    // If the file failed, the tour is still printed in full, so that the work is not lost.
    if args.input.json {
        output::print(|out| Format::Json.write(out, &answer, source))?;
    } else if !args.outputs().any(|(_, path)| is_standard(path)) {
        output::print(|out| summary::write(out, &answer, matches!(saved, Some(Ok(())))))?;
    }
    saved.into_iter().chain(drawn).collect()
}

impl Args {
    fn solve(&self, contents: &Contents) -> Result<Solution> {
        let mut options = self.flags.options()?;
        if let Some(path) = &self.start_tour {
            let coverage = if contents.has_choices() { Coverage::Some } else { Coverage::All };
            options.set_start_tour(&input::read_tour(path, contents, coverage)?);
        }
        if let Some(path) = &self.partial_tour {
            options.add_partial_tour(&input::read_cities(path, contents, Coverage::Outdated)?);
        }
        signals::stop_at_signal(&mut options);
        if self.verbose {
            options.on_log(|line| drop(writeln!(std::io::stderr(), "{line}")));
        } else {
            let [seconds, iterations] =
                ["time_limit", "iterations"].map(|it| self.flags.number(it));
            progress::show(&mut options, seconds, iterations);
        }
        atsp::solve(&contents.instance, &options)
    }

    fn outputs(&self) -> impl Iterator<Item = (&str, &Path)> {
        let both = [("--output", &self.output), ("--plot", &self.plot)];
        both.into_iter().filter_map(|(flag, path)| Some((flag, path.as_deref()?)))
    }

    fn check_outputs(&self) -> Result<()> {
        let refuse = |cause: String| Err(Error::InvalidArgument(cause));
        if let (Some(tour), Some(plot)) = (&self.output, &self.plot)
            && (tour == plot || output::is_same_file(tour, plot))
        {
            return refuse("--output and --plot cannot write to one place".into());
        }
        let is_other_picture = |ending: &&std::ffi::OsStr| {
            ["png", "jpg", "jpeg", "pdf"].iter().any(|other| ending.eq_ignore_ascii_case(other))
        };
        if let Some(ending) =
            self.plot.as_ref().and_then(|it| it.extension()).filter(is_other_picture)
        {
            return refuse(format!("--plot writes SVG, and not {}", ending.display()));
        }
        for (flag, path) in self.outputs() {
            if is_standard(path) && self.input.json {
                return refuse(format!("--json and {flag} - cannot both have standard output"));
            }
            self.input.check_output(&self.rules, flag, path)?;
        }
        Ok(())
    }
}
