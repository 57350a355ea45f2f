//! Zones as sets of cities, and the costs between them.

use crate::problem::{LONGEST, NO_LIMIT, strong_components};
use crate::{City, Cost, Result, memory};

/// Each item's part, and each part's items.
pub(super) struct Partition {
    pub of: Vec<u32>,
    pub members: Vec<Vec<City>>,
}

impl Partition {
    pub fn new(of: Vec<u32>) -> Self {
        let mut members = vec![Vec::new(); of.iter().max().map_or(0, |&last| last as usize + 1)];
        (0..).zip(&of).for_each(|(item, &part)| members[part as usize].push(item));
        Self { of, members }
    }

    pub fn count(&self) -> usize {
        self.members.len()
    }

    /// With its parts put together as in `parts`.
    pub fn merged(&self, parts: &Self) -> Self {
        Self::new(self.of.iter().map(|&part| parts.of[part as usize]).collect())
    }
}

/// A number for each two zones.
pub(super) struct ZoneMatrix {
    size: usize,
    cells: Vec<Cost>,
}

impl ZoneMatrix {
    pub fn filled(size: usize, value: Cost) -> Result<Self> {
        Ok(Self { size, cells: memory::filled(value, size * size)? })
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { size: self.size, cells: memory::collect(self.cells.iter().copied())? })
    }

    /// Keeps the prices of all levels together from overflowing. A lower cost leaves bounds valid.
    pub fn cut_off(&mut self, cities: usize) {
        let most = LONGEST / 64 / cities as Cost;
        self.cells.iter_mut().for_each(|cost| *cost = most.min(*cost));
    }

    #[inline]
    pub fn row(&self, zone: u32) -> &[Cost] {
        &self.cells[zone as usize * self.size..][..self.size]
    }

    pub fn row_mut(&mut self, zone: u32) -> &mut [Cost] {
        &mut self.cells[zone as usize * self.size..][..self.size]
    }

    /// The strong components of the cheap arcs. The zones in `lone`, which is sorted, join no others.
    pub fn components(&self, cheap: Cost, lone: &[u32]) -> Result<Partition> {
        let heads = |from| {
            let row = if lone.binary_search(&from).is_ok() { &[] } else { self.row(from) };
            (0..).zip(row).filter(move |cell| *cell.1 <= cheap).map(|cell| cell.0)
        };
        strong_components(self.size, heads).map(Partition::new)
    }

    /// The least cost from each part to each other.
    pub fn contract(&self, parts: &Partition) -> Result<Self> {
        let mut least = Self::filled(parts.count(), NO_LIMIT)?;
        for (from, &part) in (0..).zip(&parts.of) {
            let out = least.row_mut(part);
            for (&cost, &other) in self.row(from).iter().zip(&parts.of) {
                out[other as usize] = out[other as usize].min(cost);
            }
        }
        Ok(least)
    }
}
