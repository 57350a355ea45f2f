//! An Excel workbook, and which of its sheets to read.

use std::cell::Cell;
use std::fmt::Display;
use std::io::{self, Cursor, Read, Write};

use atsp::formats::{self, RuleTable};
use atsp::{Error, ReadOptions, Result};
use calamine::{Reader, SheetType, SheetVisible, Xlsx};

use super::sheet::{self, Table};
use super::{Sheet, Unpacked};

pub struct Workbook<'a> {
    pub file: Xlsx<Cursor<&'a [u8]>>,
    /// The size of the file.
    pub bytes: u64,
    pub has_merges: bool,
    /// Whether it asks to have all formulas computed when it is opened.
    pub awaits_computing: bool,
}

pub fn sheet_as_table(file: &mut dyn Read, sheet: Sheet) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes).map_err(unreadable)?;
    let table = Workbook::open(&bytes)?.choose(sheet)?;
    table.notes.iter().for_each(|note| crate::tell("note", note));
    Ok(table.text)
}

impl<'a> Workbook<'a> {
    /// Unpacks each part once beforehand, since the sizes that an archive declares may be false.
    fn open(bytes: &'a [u8]) -> Result<Self> {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(no_workbook)?;
        let (packed, mut total, mut marks) = (Cell::new(bytes.len() as u64), 0, Marks::default());
        for index in 0..archive.len() {
            let source = archive.by_index(index).map_err(no_workbook)?;
            let mut part = Unpacked { source, packed: &packed, bytes: total };
            total += io::copy(&mut part, &mut marks).map_err(unreadable)?;
        }
        let file = Xlsx::new(Cursor::new(bytes)).map_err(no_workbook)?;
        let Marks { has_merges, awaits_computing, .. } = marks;
        Ok(Self { file, bytes: packed.get(), has_merges, awaits_computing })
    }

    fn choose(&mut self, wanted: Sheet) -> Result<Table> {
        let sheets = self.file.sheets_metadata().iter().filter(|it| it.typ == SheetType::WorkSheet);
        let sheets: Vec<_> = sheets.cloned().collect();
        let listed: Vec<_> = sheets.iter().take(10).map(|it| format!("{:?}", it.name)).collect();
        let (listed, name) = (listed.join(", "), wanted.name());
        if let Some(found) = sheets.iter().find(|it| it.name.eq_ignore_ascii_case(name)) {
            return sheet::read(self, &found.name);
        } else if matches!(wanted, Sheet::Named(_)) {
            return Err(Error::Parse(format!("no sheet is named {name:?}; there are {listed}")));
        }
        let (mut chosen, mut unpacked) = (None, 0);
        for visible in sheets.iter().filter(|it| it.visible == SheetVisible::Visible) {
            let table = sheet::read(self, &visible.name)?;
            // Many sheets may be one part of the file.
            unpacked += table.text.len() as u64;
            super::check_growth(self.bytes, unpacked).map_err(unreadable)?;
            let fits = !table.text.is_empty() && fits(wanted, &table.text, chosen.is_none());
            if fits || (chosen.is_none() && !table.text.is_empty()) {
                chosen = Some((&visible.name, table));
            }
            if fits {
                break;
            }
        }
        let (found, mut table) =
            chosen.ok_or_else(|| Error::Parse("the workbook is empty".into()))?;
        if sheets.len() > 1 {
            let flag = if matches!(wanted, Sheet::Costs) { "--sheet or " } else { "" };
            let how = format!("{flag}the name {name:?} chooses another");
            table.notes.push(format!("of the sheets {listed}, {found:?} is read; {how}"));
        }
        Ok(table)
    }
}

/// Whether a sheet holds what is wanted. Costs are on the first sheet, unless that holds rules.
fn fits(wanted: Sheet, table: &[u8], is_first: bool) -> bool {
    let is_table_of = |kind: RuleTable| kind.recognises(table);
    match wanted {
        Sheet::Rules(kind) => is_table_of(kind),
        Sheet::Costs if [RuleTable::Stops, RuleTable::Vehicles].into_iter().any(is_table_of) => {
            false
        }
        Sheet::Costs => is_first || formats::read(&mut { table }, &ReadOptions::default()).is_ok(),
        _ => true,
    }
}

/// Looks through the XML for what the workbook's reader would find only slowly, or not at all.
#[derive(Default)]
struct Marks {
    has_merges: bool,
    awaits_computing: bool,
    /// The end of the last piece, in which a mark may have begun.
    recent: Vec<u8>,
}

impl Write for Marks {
    fn write(&mut self, piece: &[u8]) -> io::Result<usize> {
        const LONGEST_MARK: usize = 20;
        self.recent.extend_from_slice(piece);
        let text = String::from_utf8_lossy(&self.recent);
        self.has_merges |= text.contains("mergeCell ");
        let marks = ["fullCalcOnLoad=\"1", "fullCalcOnLoad=\"true"];
        self.awaits_computing |= marks.iter().any(|mark| text.contains(mark));
        self.recent.drain(..self.recent.len().saturating_sub(LONGEST_MARK));
        Ok(piece.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn no_workbook(cause: impl Display) -> Error {
    Error::Parse(format!(
        "this zip archive is no readable .xlsx workbook ({cause}); unpack it, or save the table as CSV"
    ))
}

pub fn unreadable(cause: io::Error) -> Error {
    Error::Io(cause.to_string())
}
