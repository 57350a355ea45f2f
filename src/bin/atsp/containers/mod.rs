//! Files that hold other files. They need further crates, so the library leaves them to the command.

mod sheet;
mod workbook;

use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Read};

use atsp::{Error, Result};
use flate2::bufread::GzDecoder;

use crate::content::Sheet;

/// Any file may unpack to so many bytes.
const FREE_BYTES: u64 = 8 << 20;
/// Beyond that, to so many times its size. Tables of costs stay far below that.
const LARGEST_RATIO: u64 = 200;

/// Calls `read` with the content of a gzip file, a sheet as a table, or any other file as it is.
pub fn unpack<T>(
    file: &mut dyn Read,
    sheet: Sheet,
    read: impl FnOnce(&mut dyn Read) -> Result<T>,
) -> Result<T> {
    let mut magic = Vec::new();
    file.take(4).read_to_end(&mut magic).map_err(|error| Error::Io(error.to_string()))?;
    let mut file = magic.chain(file);
    match (&magic[..], sheet) {
        (b"PK\x03\x04", _) => read(&mut &workbook::sheet_as_table(&mut file, sheet)?[..]),
        (_, Sheet::Named(_)) => {
            Err(Error::InvalidArgument("--sheet is for a workbook, and this file is none".into()))
        }
        ([0x1F, 0x8B, ..], _) => {
            let packed = Cell::new(0);
            let file = BufReader::new(Counted { source: file, bytes: &packed });
            let source = Members(Some(GzDecoder::new(file)));
            let mut content = Unpacked { source, packed: &packed, bytes: 0 };
            let result = read(&mut content)?;
            // A reader may stop at EOF, and the checksum comes after that.
            io::copy(&mut content, &mut io::sink())
                .map_err(|error| Error::Io(error.to_string()))?;
            Ok(result)
        }
        _ => read(&mut file),
    }
}

fn check_growth(packed: u64, unpacked: u64) -> io::Result<()> {
    if unpacked > FREE_BYTES.max(LARGEST_RATIO.saturating_mul(packed)) {
        return Err(io::Error::other(format!(
            "it unpacks to over {} MiB and over {LARGEST_RATIO} times its size, which is the limit; \
             if that is right, unpack it or save it as CSV first",
            FREE_BYTES >> 20
        )));
    }
    Ok(())
}

/// The members of a gzip file, one after another. Zeros may pad them, as tapes and `tar` do.
struct Members<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(mut member) = self.0.take() {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                self.0 = Some(member);
                return Ok(count);
            }
            let mut rest = member.into_inner();
            while rest.fill_buf()?.first() == Some(&0) {
                rest.consume(1);
            }
            if !rest.fill_buf()?.is_empty() {
                self.0 = Some(GzDecoder::new(rest));
            }
        }
        Ok(0)
    }
}

struct Counted<'a, R> {
    source: R,
    bytes: &'a Cell<u64>,
}

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.source.read(buffer).inspect(|&count| self.bytes.set(self.bytes.get() + count as u64))
    }
}

/// Fails as soon as the content outgrows the part of the file that it came from.
struct Unpacked<'a, R> {
    source: R,
    packed: &'a Cell<u64>,
    bytes: u64,
}

impl<R: Read> Read for Unpacked<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let broken = |error: io::Error| {
            io::Error::new(
                error.kind(),
                format!("the compressed data is damaged or cut off ({error})"),
            )
        };
        let count = self.source.read(buffer).map_err(broken)?;
        self.bytes += count as u64;
        check_growth(self.packed.get(), self.bytes).map(|()| count)
    }
}
