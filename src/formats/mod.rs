//! Reading instances and tours. The format is told from the content, never from the file's name.
//!
//! An ordinary file gives the same instance as a clean one, a doubtful one a note, and a broken one
//! an error with its line. Each reader delivers `costs` in one of three forms, and then adds the
//! file's rules. The module is public only for the command and the fuzz targets; callers use
//! [`Instance::read_file_with`].

mod bad_costs;
mod batch;
mod contents;
mod costs;
mod doubts;
mod entries;
mod entry;
mod errors;
mod gpx;
mod graph;
mod limits;
mod names;
mod npy;
mod number;
mod options;
mod rules;
mod run;
mod saved;
mod structured;
mod table;
mod text;
mod titles;
mod tour;
mod tsplib;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use self::errors::io_error;
use crate::{Error, Instance, Result};
pub use contents::{Contents, Map};
pub use limits::{MAX_MATRIX_CITIES, MAX_VEHICLES};
pub use names::Names;
pub use options::ReadOptions;
pub use rules::RuleTable;
pub use saved::write_instance;
pub use table::decimals::has_decimal_comma;
use text::Text;
pub use tour::{Coverage, read_tour};

impl Instance<'static> {
    /// Reads a file of costs or coordinates, with the rules that it states.
    ///
    /// The format is told from the content. A broken file is [`Error::Parse`], with the line and
    /// the cause. For files that people make, prefer [`read_file_with`](Self::read_file_with),
    /// which also tells of doubts.
    pub fn read_file(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::read_file_with(path, &ReadOptions::default())?.0)
    }

    /// Reads a file, and returns notes for a person: what the reader chose or left out, and where
    /// the file may mean something else, such as -1 for a missing arc.
    pub fn read_file_with(
        path: impl AsRef<Path>,
        options: &ReadOptions,
    ) -> Result<(Self, Vec<String>)> {
        let contents = with_file(path.as_ref(), |file| read(file, options))?;
        Ok((contents.instance, contents.notes))
    }
}

/// Reads an instance in any format.
pub fn read(reader: &mut dyn Read, options: &ReadOptions) -> Result<Contents> {
    let mut magic = Vec::new();
    reader.take(npy::MAGIC.len() as u64).read_to_end(&mut magic).map_err(io_error)?;
    let mut contents = if magic == npy::MAGIC {
        options.refuse_choice_of_costs()?;
        npy::read(reader, options)?
    } else {
        read_text(&mut Text::new(&mut magic.chain(reader))?, options)?
    };
    contents.instance.first_number = 0;
    contents.notes.extend(doubts::about(&contents.instance, options));
    Ok(contents)
}

fn read_text(text: &mut Text, options: &ReadOptions) -> Result<Contents> {
    let format = Format::of(text)?;
    if !matches!(format, Format::Structured | Format::Table) {
        options.refuse_choice_of_costs()?;
    }
    match format {
        Format::Tsplib => tsplib::read(text, options),
        Format::MatrixMarket => graph::read_matrix_market(text, options),
        Format::Dimacs => graph::read_dimacs(text, options),
        Format::Gpx => gpx::read(text, options),
        Format::Saved => saved::read(text, options),
        Format::Structured => structured::read(text, options),
        Format::Table => table::read(text, options),
    }
}

/// Opens a file for `read`, and puts its path before any message about it.
pub fn with_file<T>(path: &Path, read: impl FnOnce(&mut dyn Read) -> Result<T>) -> Result<T> {
    let result = File::open(path).map_err(io_error).and_then(|mut file| read(&mut file));
    result.map_err(|error| match error {
        Error::Io(cause) => Error::Io(format!("cannot read {}: {cause}", path.display())),
        Error::Parse(cause) => Error::Parse(format!("{}: {cause}", path.display())),
        other => other,
    })
}

enum Format {
    Tsplib,
    MatrixMarket,
    Dimacs,
    Gpx,
    Saved,
    Structured,
    Table,
}

impl Format {
    fn of(text: &mut Text) -> Result<Self> {
        /// Room for a TSPLIB header with many comments.
        const START: usize = 1 << 14;
        let start = text.peek(START)?;
        let start = &start[..start.len().min(START)];
        Ok(match start {
            _ if saved::recognises(start) => Self::Saved,
            _ if gpx::recognises(start) => Self::Gpx,
            _ if structured::code::is_json(start) => Self::Structured,
            _ if graph::is_matrix_market(start) => Self::MatrixMarket,
            _ if graph::is_dimacs(start) => Self::Dimacs,
            _ if tsplib::recognises(start) => Self::Tsplib,
            _ if structured::code::has_matrix(start) => Self::Structured,
            _ => Self::Table,
        })
    }
}
