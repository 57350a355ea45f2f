//! What stands between the cells of a row.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::formats) enum Separator {
    Byte(u8),
    /// Any run of white space.
    Spaces,
    /// Two spaces or more, or a tab: aligned columns whose names hold single spaces.
    Gaps,
}
