//! A table of breaks, in which nothing happens.

use super::titled::{Column, TitledTable, column_of};
use super::values::{Meaning, Values};
use crate::Result;
use crate::formats::errors::{at_line, on_line};
use crate::formats::titles::Role;
use crate::formats::{Contents, ReadOptions};

const FROM: Role = Role::named("break_from");
const TO: Role = Role::named("break_to");
pub(super) const MAY_SPLIT: Role = Role::named("may_split_service");
pub(super) const ROLES: [Role; 3] = [FROM, TO, MAY_SPLIT];

pub(super) fn add(table: &TitledTable, contents: &mut Contents) -> Result<()> {
    let (columns, others) = table.columns(&ROLES)?;
    let [from, to, may_split] = ROLES.map(|role| column_of(&columns, role));
    let times: Vec<_> = [from, to].into_iter().flatten().collect();
    let meaning = |it: Column| Some(if it.role == TO { Meaning::End } else { Meaning::Start });
    let options = ReadOptions::default();
    let mut values = Values::new(table, &times, meaning, &mut contents.timescale, &options)?;
    for row in table.plain_rows() {
        let row = row?;
        let (Some(from), Some(to)) = (values.time(row, from)?, values.time(row, to)?) else {
            return Err(at_line(row.line, "a break needs a time under \"from\" and under \"to\""));
        };
        let may_split = row.switch(may_split)?.unwrap_or(true);
        on_line(row.line, contents.instance.add_break(from, to, may_split))?;
    }
    contents.notes.extend(values.finish()?);
    contents.notes.extend(table.notes_on_left_out(&others, "breaks"));
    Ok(())
}
