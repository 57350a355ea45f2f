//! The `atsp` command: a thin shell over the library, which counts cities from 1.

mod answer;
mod bench;
mod commands;
#[cfg(feature = "containers")]
mod containers;
mod content;
mod flags;
mod input;
mod json;
mod output;
mod plot;
mod progress;
mod report;
mod rule_flags;
mod signals;
mod solve;
mod summary;
mod tour_file;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use atsp::Error;
use atsp::formats::MAX_MATRIX_CITIES;
use clap::builder::PossibleValuesParser;
use clap::{Parser, Subcommand, value_parser};

use crate::flags::{BoundFlags, CheckFlags, Flags};
use crate::input::Input;
use crate::rule_flags::RuleFlags;

const EPILOGUE: &str = "\
A file may be a table of costs or coordinates, TSPLIB, a routing service's JSON, a pasted matrix, \
a workbook and more; its content tells which. - is standard input. \
Cities count from 1, or go by their names.

Exit codes: 0 done, 1 out of memory or a defect, 2 bad input or usage, 3 no tour.";

/// Finds short tours for the asymmetric travelling salesman problem
#[derive(Parser)]
#[command(name = "atsp", version, after_help = EPILOGUE, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Find a short tour, and a bound on how short any tour can be
    Solve(solve::Args),
    /// Compute the assignment and Held-Karp lower bounds
    Bound {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        rules: RuleFlags,
        #[command(flatten)]
        flags: Flags<BoundFlags>,
    },
    /// Print the size of an instance, and how far it is from symmetric and from metric
    Info {
        #[command(flatten)]
        input: Input,
    },
    /// Print a tour's length, and every rule that it breaks
    Check {
        #[command(flatten)]
        input: Input,
        /// The tour: TSPLIB, JSON, CSV, or a list of names or numbers
        #[arg(help_heading = None)]
        tour: PathBuf,
        #[command(flatten)]
        rules: RuleFlags,
        #[command(flatten)]
        flags: Flags<CheckFlags>,
    },
    /// Write an instance with all its rules as one JSON file, which every command and binding reads
    #[command(mut_arg("json", |flag| flag.hide(true)))]
    Save {
        /// Write to this file, and not to standard output
        #[arg(long, short, value_name = "FILE", default_value = "-", hide_default_value = true)]
        output: PathBuf,
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        rules: RuleFlags,
    },
    /// Write a random instance to standard output, as TSPLIB
    Generate {
        /// The class of the instance
        #[arg(value_parser = PossibleValuesParser::new(atsp::CLASSES))]
        class: String,
        /// The number of cities
        #[arg(value_parser = value_parser!(u32).range(1..=MAX_MATRIX_CITIES as i64))]
        n: u32,
        /// The same class, size and seed always give the same instance
        #[arg(long, value_name = "N", default_value_t = 0)]
        seed: u64,
    },
    /// Compare algorithms on random classes or files, in quality and time
    Bench(bench::Args),
    /// Print a script that completes this command in a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, in roff
    Man,
}

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Solve(args) => solve::run(&args),
        Command::Bound { input, rules, flags } => commands::bound(&input, &rules, &flags),
        Command::Info { input } => commands::info(&input),
        Command::Generate { class, n, seed } => commands::generate(&class, n as usize, seed),
        Command::Check { input, tour, rules, flags } => {
            commands::check(&input, &tour, &rules, &flags)
        }
        Command::Save { output, input, rules } => commands::save(&input, &rules, &output),
        Command::Bench(args) => bench::run(&args),
        Command::Completions { shell } => commands::completions(shell),
        Command::Man => commands::man(),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    tell("error", &error.to_string());
    ExitCode::from(match error {
        Error::InvalidArgument(_) | Error::Io(_) | Error::Parse(_) => 2,
        Error::Infeasible(_) | Error::NoTourFound(_) => 3,
        _ => 1,
    })
}

/// Writes a line to standard error. If that is closed, there is nobody left to tell.
fn tell(kind: &str, message: &str) {
    writeln!(std::io::stderr(), "{kind}: {}", report::printable(message)).ok();
}
