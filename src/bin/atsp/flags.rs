//! The library's table of options as flags: `time_limit` is `--time-limit`.

use std::marker::PhantomData;

use atsp::{OptionInfo, OptionKind, Options, Result};
use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgMatches, Command};

/// Which options a subcommand takes.
pub trait Selection {
    fn has(option: &str) -> bool;
}

pub struct AllFlags;
pub struct BoundFlags;
pub struct CheckFlags;

impl Selection for AllFlags {
    fn has(_: &str) -> bool {
        true
    }
}

impl Selection for BoundFlags {
    fn has(option: &str) -> bool {
        ["bound", "objective", "time_limit", "work_limit", "seed", "threads", "vector_unit"]
            .contains(&option)
    }
}

impl Selection for CheckFlags {
    fn has(option: &str) -> bool {
        option == "objective"
    }
}

/// The options that were given, with their values as typed.
pub struct Flags<S> {
    given: Vec<(&'static str, String)>,
    selection: PhantomData<S>,
}

impl<S> Flags<S> {
    pub fn options<'a>(&self) -> Result<Options<'a>> {
        let mut options = Options::new();
        for (name, value) in &self.given {
            options.set(name, value.as_str())?;
        }
        Ok(options)
    }

    pub fn text(&self, option: &str) -> Option<&str> {
        self.given.iter().find(|(name, _)| *name == option).map(|(_, value)| value.as_str())
    }

    /// What a tour's value is called.
    pub fn objective(&self) -> &str {
        self.text("objective").unwrap_or("length")
    }

    pub fn number(&self, option: &str) -> Option<f64> {
        self.text(option)?.trim().parse().ok()
    }
}

fn selected<S: Selection>() -> impl Iterator<Item = &'static OptionInfo> {
    Options::list().iter().filter(|option| S::has(option.name()))
}

fn flag(option: &'static OptionInfo) -> Arg {
    let help = match option.default() {
        "none" => option.help().to_owned(),
        default => format!("{} [default: {default}]", option.help()),
    };
    let flag = Arg::new(option.name())
        .long(option.name().replace('_', "-"))
        .help(help)
        .help_heading("Solver options");
    let check = |value: &str| match Options::new().set(option.name(), value) {
        Ok(_) => Ok(value.to_owned()),
        Err(_) => Err(format!("it must be {}", option.kind())),
    };
    match option.kind() {
        OptionKind::Choice(names) => {
            flag.value_name("NAME").value_parser(PossibleValuesParser::new(names))
        }
        OptionKind::Int { .. } => {
            flag.value_name("N").allow_negative_numbers(true).value_parser(check)
        }
        _ => flag.value_name("X").allow_negative_numbers(true).value_parser(check),
    }
}

impl<S: Selection> clap::Args for Flags<S> {
    fn augment_args(command: Command) -> Command {
        command.args(selected::<S>().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<S: Selection> clap::FromArgMatches for Flags<S> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let value = |name| Some((name, matches.get_one::<String>(name)?.clone()));
        let given = selected::<S>().filter_map(|option| value(option.name())).collect();
        Ok(Self { given, selection: PhantomData })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
