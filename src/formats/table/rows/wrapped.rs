//! A count, then the costs wrapped into lines in any way, then perhaps a time window for each city.

use crate::formats::costs::Costs;
use crate::formats::errors::{at_line, on_line};
use crate::formats::text::Text;
use crate::formats::tsplib::weights;
use crate::formats::tsplib::weights::WeightFormat;
use crate::formats::{Contents, ReadOptions};
use crate::{Result, memory};

pub(super) fn read(text: &mut Text, size: usize, options: &ReadOptions) -> Result<Contents> {
    let entries = weights::take(text, size, WeightFormat::Full, options)?;
    let (line, times) = weights::surplus(text)?;
    if ![0, 2 * size].contains(&times.len()) {
        return Err(weights::miscount(line, size, entries.len(), entries.len() + times.len()));
    }
    let mut contents = Costs::Matrix(size, entries).finish(Vec::new(), options)?;
    if times.len() > 0 {
        let window = |city| (line, [times.get(2 * city), times.get(2 * city + 1)]);
        set_windows(&mut contents, line, &memory::collect((0..size).map(window))?)?;
    }
    Ok(contents)
}

/// `windows` start on `line`, and each has its own line too.
pub(super) fn set_windows(
    contents: &mut Contents,
    line: usize,
    windows: &[(usize, [f64; 2])],
) -> Result<()> {
    let (size, found) = (contents.instance.size(), windows.len());
    if found != size {
        return Err(at_line(line, format!("expected {size} time windows, but found {found}")));
    }
    contents.instance.set_depot(0)?;
    windows.iter().enumerate().try_for_each(|(city, &(line, [earliest, latest]))| {
        on_line(line, contents.instance.set_window(city, earliest, latest))
    })
}
