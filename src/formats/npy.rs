//! NumPy's `.npy`: a header that is a Python dictionary, then the numbers as they lie in memory.

use std::io::{ErrorKind, Read};

use super::costs::Costs;
use super::entries::Entries;
use super::errors::{io_error, unreadable};
use super::limits::{MAX_CITIES, MAX_MATRIX_CITIES};
use super::number::{Number, parse_index};
use super::structured::node::Node;
use super::text::{Text, quote};
use super::{Contents, ReadOptions, structured, table};
use crate::Result;

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

/// NumPy itself reads no longer one.
const LONGEST_HEADER: usize = 10_000;
const CHUNK: usize = 1 << 16;

struct ArrayHeader {
    /// `i`, `u`, `b` or `f`.
    kind: u8,
    bytes: usize,
    is_big_endian: bool,
    is_by_columns: bool,
    shape: [usize; 2],
}

/// Reads what follows the magic string.
pub(super) fn read(reader: &mut dyn Read, options: &ReadOptions) -> Result<Contents> {
    let header = ArrayHeader::read(reader)?;
    let [rows, columns] = header.shape;
    let is_narrow = table::is_narrow(header.shape, options) && rows <= MAX_CITIES;
    if !is_narrow && (rows != columns || !(1..=MAX_MATRIX_CITIES).contains(&rows)) {
        return Err(unreadable(format!(
            "an array of {rows} by {columns} is neither coordinates nor a square matrix of 1 to \
             {MAX_MATRIX_CITIES} cities"
        )));
    }
    let count = rows.saturating_mul(columns);
    let (mut entries, mut chunk) = (Entries::expecting(count), vec![0; CHUNK]);
    while entries.len() < count {
        let chunk = &mut chunk[..(count - entries.len()).min(CHUNK / 8) * header.bytes];
        fill(reader, chunk, &format!("an array of {rows} by {columns}"))?;
        for bytes in chunk.chunks_exact(header.bytes) {
            let (row, column) = (entries.len() / columns, entries.len() % columns);
            entries.push(match header.number(bytes) {
                _ if row == column && !is_narrow => Number::NO_ARC,
                Number::Real(value) if value.is_nan() && options.is_word_for_no_arc("nan") => {
                    Number::NO_ARC
                }
                Number::Real(value) if value.is_nan() || value == f64::NEG_INFINITY => {
                    let [row, column] = if header.is_by_columns {
                        [entries.len() % rows, entries.len() / rows]
                    } else {
                        [row, column]
                    };
                    let advice = if value.is_nan() {
                        "; if it means \"no such arc\", use --no-arc NaN"
                    } else {
                        ""
                    };
                    let (row, column) = (row + 1, column + 1);
                    return Err(unreadable(format!(
                        "{value} in row {row}, column {column} is not a cost{advice}"
                    )));
                }
                number => number,
            })?;
        }
    }
    if reader.read(&mut chunk[..1]).map_err(io_error)? > 0 {
        return Err(unreadable(
            "more data follows the array; save each array to a file of its own",
        ));
    }
    if is_narrow {
        let strides = if header.is_by_columns { [1, rows] } else { [columns, 1] };
        let cell = |row: usize, column: usize| {
            entries.number(row * strides[0] + column * strides[1]).to_string()
        };
        return table::read_cells(header.shape, cell, options);
    }
    if header.is_by_columns {
        entries.transpose(rows);
    }
    Costs::Matrix(rows, entries).finish(Vec::new(), options)
}

fn fill(reader: &mut dyn Read, bytes: &mut [u8], what: &str) -> Result<()> {
    reader.read_exact(bytes).map_err(|error| match error.kind() {
        ErrorKind::UnexpectedEof => unreadable(format!("the file is too short for {what}")),
        _ => io_error(error),
    })
}

impl ArrayHeader {
    fn read(reader: &mut dyn Read) -> Result<Self> {
        let (mut version, mut length) = ([0; 2], [0; 4]);
        fill(reader, &mut version, "its header")?;
        fill(reader, &mut length[..if version[0] == 1 { 2 } else { 4 }], "its header")?;
        let length = u32::from_le_bytes(length) as usize;
        if length > LONGEST_HEADER {
            return Err(unreadable(format!(
                "the header claims {length} bytes: the limit is {LONGEST_HEADER}"
            )));
        }
        let mut bytes = vec![0; length];
        fill(reader, &mut bytes, "its header")?;
        let header = structured::parse(&mut Text::new(&mut &bytes[..])?)?;

        let description = header.get("descr").and_then(Node::scalar).unwrap_or("a structure");
        let (&[order, kind @ (b'i' | b'u' | b'b'), bytes @ (b'1' | b'2' | b'4' | b'8')]
        | &[order, kind @ b'f', bytes @ (b'4' | b'8')]) = description.as_bytes()
        else {
            let cause = "convert it with astype(float)";
            return Err(unreadable(format!("the array holds {}; {cause}", quote(description))));
        };
        let shape = header.get("shape").and_then(Node::words).unwrap_or_default();
        let shape: Vec<_> = shape.iter().map(|(_, length)| parse_index(length)).collect();
        let [Some(rows), Some(columns)] = shape[..] else {
            return Err(unreadable(format!("the array has {} dimensions, and not 2", shape.len())));
        };
        let is_by_columns = header.get("fortran_order").and_then(Node::scalar) == Some("True");
        let (bytes, is_big_endian) = (usize::from(bytes - b'0'), order == b'>');
        Ok(Self { kind, bytes, is_big_endian, is_by_columns, shape: [rows, columns] })
    }

    fn number(&self, bytes: &[u8]) -> Number {
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits = if self.is_big_endian {
            bytes.iter().fold(0, append)
        } else {
            bytes.iter().rfold(0, append)
        };
        let unused = 64 - 8 * self.bytes;
        let whole = match (self.kind, self.bytes) {
            (b'f', 4) => return Number::from_f64(f32::from_bits(bits as u32).into()),
            (b'f', _) => return Number::from_f64(f64::from_bits(bits)),
            (b'i', _) => ((bits << unused) as i64) >> unused,
            _ => i64::try_from(bits).unwrap_or(i64::MAX),
        };
        // As in a matrix that the library is given, the largest value means "no such arc".
        let largest = if (self.kind, self.bytes) == (b'i', 4) { i32::MAX.into() } else { i64::MAX };
        if whole == largest { Number::NO_ARC } else { Number::Whole(whole) }
    }
}
