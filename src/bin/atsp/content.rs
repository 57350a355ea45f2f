//! What the command wants of a file. In a workbook, that chooses the sheet.

use atsp::formats::RuleTable;

#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "containers"), expect(dead_code))]
pub enum Sheet<'a> {
    Named(&'a str),
    Costs,
    Rules(RuleTable),
    Tour,
}

#[cfg(feature = "containers")]
impl<'a> Sheet<'a> {
    /// The name of the sheet that is read before any other.
    pub fn name(self) -> &'a str {
        match self {
            Self::Named(name) => name,
            Self::Costs => "costs",
            Self::Rules(kind) => kind.name(),
            Self::Tour => "tour",
        }
    }
}
