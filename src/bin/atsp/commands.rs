//! The subcommands that fit on a screen.

use std::io::{self, Write};
use std::path::Path;
use std::time::Instant;

use atsp::formats::{self, Coverage};
use atsp::{BoundKind, Error, Length, Result};
use clap::CommandFactory;
use serde_json::json;

use crate::answer::Answer;
use crate::flags::{BoundFlags, CheckFlags, Flags};
use crate::input::{self, Input};
use crate::report::{self, json_length, json_number, number};
use crate::rule_flags::RuleFlags;
use crate::{Cli, output, signals, summary, tell};

pub fn bound(input: &Input, rules: &RuleFlags, flags: &Flags<BoundFlags>) -> Result<()> {
    let instance = input.read_with_rules(rules)?.instance;
    let mut options = flags.options()?;
    let interrupt = signals::stop_at_signal(&mut options);
    let start = Instant::now();
    let time_left =
        || flags.number("time_limit").map(|limit| limit - start.elapsed().as_secs_f64());

    let ap = atsp::bound(&instance, BoundKind::Assignment, &options)?;
    if let Some(seconds) = time_left() {
        options.set("time_limit", seconds.max(0.0))?;
    }
    let choice = flags.text("bound").unwrap_or("auto");
    let hk = match (choice != "ap").then(|| atsp::bound(&instance, BoundKind::HeldKarp, &options)) {
        Some(Err(Error::InvalidArgument(cause))) if choice == "auto" => {
            tell("note", &cause);
            None
        }
        // Held-Karp's is never the lower one, unless it was stopped early.
        hk => hk.transpose()?.map(|hk| hk.max(ap)),
    };
    if interrupt.is_set() || time_left().is_some_and(|seconds| seconds <= 0.0) {
        tell("note", "stopped early: the bounds hold, but may be below their full values");
    }
    let mut lines = vec![("assignment", number(ap))];
    lines.extend(hk.map(|hk| ("Held-Karp", number(hk))));
    report::print(input.json, &json!({ "ap": json_number(ap), "hk": hk.map(json_number) }), &lines)
}

pub fn info(input: &Input) -> Result<()> {
    let instance = input.read()?.instance;
    let (asymmetry, triangle) = (atsp::asymmetry(&instance)?, atsp::triangle(&instance)?);
    let object = json!({ "n": instance.size(), "asymmetry": asymmetry, "triangle": triangle });
    let lines = [
        ("cities", instance.size().to_string()),
        ("asymmetry", format!("{asymmetry:.4} (0 if each arc costs what its reverse does)")),
        ("triangle", format!("{triangle:.4} (0 if no detour beats a direct arc)")),
    ];
    report::print(input.json, &object, &lines)
}

pub fn generate(class: &str, n: usize, seed: u64) -> Result<()> {
    let instance = atsp::generate(class, n, seed)?;
    output::print(|out| {
        writeln!(out, "NAME : {class}{n}.{seed}\nTYPE : ATSP")?;
        writeln!(out, "COMMENT : atsp generate {class} {n} --seed {seed}\nDIMENSION : {n}")?;
        writeln!(out, "EDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : FULL_MATRIX")?;
        writeln!(out, "EDGE_WEIGHT_SECTION")?;
        let mut row = Vec::new();
        for from in 0..n {
            row.clear();
            for to in 0..n {
                let cost = instance.cost(from, to).map_err(io::Error::other)?;
                serde_json::to_writer(&mut row, &json_length(cost.unwrap_or(Length::Int(0))))?;
                row.push(if to + 1 < n { b' ' } else { b'\n' });
            }
            out.write_all(&row)?;
        }
        writeln!(out, "EOF")
    })
}

pub fn check(
    input: &Input,
    tour: &Path,
    rules: &RuleFlags,
    flags: &Flags<CheckFlags>,
) -> Result<()> {
    let contents = input.read_with_rules(rules)?;
    let tour = input::read_tour(tour, &contents, Coverage::Unchecked)?;
    let solution = atsp::evaluate(&contents.instance, &tour, &flags.options()?)?;
    let answer = Answer { contents: &contents, solution: &solution, objective: flags.objective() };
    let mut lines = summary::objective(&answer);
    let broken = solution.violations();
    lines.extend(broken.iter().map(|it| ("violation".to_owned(), report::printable(it.message()))));
    report::print(input.json, &crate::json::of_check(&answer), &lines)?;
    match broken {
        [] => Ok(()),
        [only] => Err(Error::InvalidArgument(only.message().to_owned())),
        [first, ..] => {
            let (count, first) = (broken.len(), first.message());
            Err(Error::InvalidArgument(format!("there are {count} violations; the first: {first}")))
        }
    }
}

pub fn save(input: &Input, rules: &RuleFlags, path: &Path) -> Result<()> {
    input.check_output(rules, "--output", path)?;
    let instance = input.read_with_rules(rules)?.instance;
    output::save(path, |out| formats::write_instance(&instance, out).map_err(io::Error::other))
}

pub fn completions(shell: clap_complete::Shell) -> Result<()> {
    // The generator panics if a write fails, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "atsp", &mut script);
    output::print(|out| out.write_all(&script))
}

/// One page for the whole command, with a section for each subcommand.
pub fn man() -> Result<()> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    output::print(|out| {
        let page = clap_mangen::Man::new(command.clone());
        page.render_title(out)?;
        page.render_name_section(out)?;
        page.render_synopsis_section(out)?;
        writeln!(out, ".SH DESCRIPTION\n{}", crate::EPILOGUE.replace('-', "\\-"))?;
        command.get_subcommands().try_for_each(|subcommand| man_section(out, subcommand))?;
        page.render_version_section(out)
    })
}

fn man_section(out: &mut dyn Write, subcommand: &clap::Command) -> io::Result<()> {
    let page = clap_mangen::Man::new(subcommand.clone());
    let mut roff = Vec::new();
    page.render_synopsis_section(&mut roff)?;
    page.render_description_section(&mut roff)?;
    page.render_options_section(&mut roff)?;
    writeln!(out, ".SH \"ATSP {}\"", subcommand.get_name().to_uppercase())?;
    let roff = String::from_utf8_lossy(&roff).replace(".SH SYNOPSIS\n", "");
    out.write_all(roff.replace(".SH DESCRIPTION", ".PP").replace(".SH ", ".SS ").as_bytes())
}
