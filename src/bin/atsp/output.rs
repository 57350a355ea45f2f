//! Writing to standard output, and to files all at once or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use atsp::{Error, Result};

use crate::input::is_standard;

/// Writes to standard output. A reader that has had enough, such as `head`, is no error.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    match write_all(io::stdout().lock(), write) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(failed(Path::new("standard output"), &error))
        }
        _ => Ok(()),
    }
}

/// Fails now if [`save`] is bound to fail, before a long solve is spent on it.
pub fn check_writable(path: &Path) -> Result<()> {
    if is_standard(path) || is_stream(path) {
        return Ok(());
    }
    Draft::beside(path).map(drop).map_err(|error| failed(path, &error))
}

/// Writes a file. An older one stays whole until the new one is complete and on disk.
pub fn save(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    if is_standard(path) {
        return print(write);
    }
    let saved = if is_stream(path) {
        File::options().write(true).open(path).and_then(|stream| write_all(stream, write))
    } else {
        Draft::beside(path)
            .and_then(|draft| write_all(&draft.file, write).and_then(|()| draft.publish()))
    };
    saved.map_err(|error| failed(path, &error))
}

/// A pipe or a device, which is written to and never replaced.
fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

fn write_all(
    sink: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut sink = BufWriter::with_capacity(1 << 16, sink);
    write(&mut sink)?;
    sink.flush()
}

fn failed(path: &Path, error: &io::Error) -> Error {
    Error::Io(format!("cannot write {}: {error}", path.display()))
}

/// A temporary file that takes the place of its target, or else is removed.
struct Draft {
    file: File,
    path: PathBuf,
    target: PathBuf,
}

impl Draft {
    fn beside(target: &Path) -> io::Result<Self> {
        // Past a limit on file sizes, a write then fails, where the signal would end the process.
        // SAFETY: ignoring a signal runs no code of ours.
        #[cfg(unix)]
        unsafe {
            libc::signal(libc::SIGXFSZ, libc::SIG_IGN)
        };
        // A link keeps pointing at the file.
        let target = fs::canonicalize(target).unwrap_or_else(|_| target.to_owned());
        // Renaming would replace even a file that may not be written.
        let older = match File::options().append(true).open(&target) {
            Ok(older) => Some(older.metadata()?),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let stamp = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().subsec_nanos();
        let path = target.with_file_name(format!(".atsp-{}-{stamp}.tmp", std::process::id()));
        let draft = Self { file: File::create_new(&path)?, path, target };
        if let Some(older) = older {
            draft.file.set_permissions(older.permissions())?;
        }
        Ok(draft)
    }

    fn publish(&self) -> io::Result<()> {
        self.file.sync_all()?;
        fs::rename(&self.path, &self.target)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        fs::remove_file(&self.path).ok();
    }
}
