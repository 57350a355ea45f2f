//! Tables that add rules to an instance: of its vehicles, of its stops and of its breaks.
//!
//! [`titled`] finds the columns by their titles, and [`values`] gives the cells their values.

mod breaks;
mod cities;
mod links;
mod loads;
mod stamp;
mod stops;
pub(super) mod timescale;
mod titled;
mod values;
mod vehicles;

use std::io::Read;

use self::titled::TitledTable;
use super::Contents;
use super::text::Text;
use super::titles::{RULES_OF_STOPS, Role};
use crate::Result;

/// A kind of table, in the order in which they are to be read: a shift says best where time starts.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum RuleTable {
    /// A row for each kind of vehicle.
    Vehicles,
    /// A row for each city that has a rule.
    Stops,
    /// A row for each break.
    Breaks,
}

impl RuleTable {
    /// What its flag and its sheet are called.
    pub fn name(self) -> &'static str {
        match self {
            Self::Vehicles => "vehicles",
            Self::Stops => "stops",
            Self::Breaks => "breaks",
        }
    }

    /// Adds the rules in a table to what was read, with any notes.
    pub fn read(self, reader: &mut dyn Read, contents: &mut Contents) -> Result<()> {
        let table = TitledTable::read(&mut Text::new(reader)?, self.roles())?;
        match self {
            Self::Vehicles => vehicles::add(&table, contents),
            Self::Stops => stops::add(&table, contents),
            Self::Breaks => breaks::add(&table, contents),
        }
    }

    /// Whether a table has a header of this kind. In a matrix, a city may be called "Service" or
    /// "Depot", but then it has a row too.
    pub fn recognises(self, mut table: &[u8]) -> bool {
        // The other titles of vehicles are also those of stops or of arcs.
        let roles = if self == Self::Vehicles { &vehicles::TELLING_ROLES } else { self.roles() };
        let table = Text::new(&mut table).and_then(|mut text| TitledTable::read(&mut text, roles));
        table.is_ok_and(|table| {
            let is_repeated =
                |title: &str| table.rows.iter().any(|row| row.cells.iter().any(|it| it == title));
            let columns = table.columns(roles).map(|(columns, _)| columns).unwrap_or_default();
            columns.iter().any(|column| !is_repeated(column.title))
        })
    }

    fn roles(self) -> &'static [Role] {
        match self {
            Self::Vehicles => &vehicles::ROLES,
            Self::Stops => &RULES_OF_STOPS,
            Self::Breaks => &breaks::ROLES,
        }
    }
}
