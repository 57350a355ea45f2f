//! An instance with all its rules and names, as JSON with a version. `docs/formats.md` lists the keys.
//!
//! Numbers are written so that they read back bit for bit, and `null` is infinity. The reader goes
//! through the instance's own setters, so a file that was edited gets their checks.

mod object;
pub(super) mod read;
mod words;
mod write;

use std::fs;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use self::read::from_tree;
use self::words::FORMAT;
pub use self::write::write_instance;
use super::errors::{io_error, unreadable};
use super::text::{Text, is_space};
use super::{Contents, ReadOptions, structured};
use crate::{Error, Instance, Result};

impl Instance<'_> {
    /// Saves the instance with all its rules, vehicles and names, as JSON that
    /// [`read_file`](Instance::read_file) reads. A cost function is saved as its matrix.
    ///
    /// An older file is replaced only once the new one is complete.
    pub fn write_file(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let saved = match fs::metadata(path) {
            Ok(found) if !found.is_file() => {
                File::create(path).map_err(io_error).and_then(|stream| self.write_to(&stream))
            }
            _ => self.replace(&fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())),
        };
        saved.map_err(|error| match error {
            Error::Io(cause) => Error::Io(format!("cannot write {}: {cause}", path.display())),
            other => other,
        })
    }

    fn write_to(&self, file: &File) -> Result<()> {
        let mut out = BufWriter::with_capacity(1 << 16, file);
        write_instance(self, &mut out)?;
        out.flush().map_err(io_error)
    }

    fn replace(&self, target: &Path) -> Result<()> {
        static DRAFTS: AtomicUsize = AtomicUsize::new(0);
        // Renaming would replace even a file that may not be written.
        let older = target.exists().then(|| File::options().append(true).open(target)?.metadata());
        let older = older.transpose().map_err(io_error)?;
        let stamp = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().subsec_nanos();
        let (process, number) = (std::process::id(), DRAFTS.fetch_add(1, Ordering::Relaxed));
        let draft = target.with_file_name(format!(".atsp-{process}-{number}-{stamp}.tmp"));
        let file = File::create_new(&draft).map_err(io_error)?;
        let finish = || {
            older.map_or(Ok(()), |it| file.set_permissions(it.permissions())).map_err(io_error)?;
            self.write_to(&file)?;
            file.sync_all().and_then(|()| fs::rename(&draft, target)).map_err(io_error)
        };
        finish().inspect_err(|_| drop(fs::remove_file(&draft)))
    }
}

/// Whether a file starts as we write it. One whose keys were sorted is told by its tree.
pub(super) fn recognises(start: &[u8]) -> bool {
    let letters = |text: &[u8]| -> Vec<u8> {
        text.iter().copied().filter(|&byte| !is_space(byte)).take(64).collect()
    };
    letters(start).starts_with(&letters(format!("{{\"format\":\"{FORMAT}\"").as_bytes()))
}

pub(super) fn read(text: &mut Text, options: &ReadOptions) -> Result<Contents> {
    match structured::parse_whole(text) {
        Err(Error::Parse(cause)) => {
            Err(unreadable(format!("the saved instance is cut off or damaged: {cause}")))
        }
        root => from_tree(root?, options),
    }
}
