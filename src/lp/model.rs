//! A linear program with its last basis: minimise `c x` with bounds on `x` and on the rows `A x`.
//!
//! Every bound is finite. Any basis then becomes dual feasible by moving each nonbasic variable to
//! the right bound, so the dual simplex method alone can follow any change.

/// Costs are perturbed by about this share of their unit. Ties break, and the basis that is optimal
/// with the perturbation is, but for the rarest cases, optimal without.
pub(super) const PERTURBATION: f64 = 1e-6;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum BasisState {
    Basic,
    AtLower,
    AtUpper,
}

/// What a warm start needs to know of a variable.
#[derive(Clone, Copy)]
pub(crate) struct WarmStart {
    pub state: BasisState,
    /// The perturbation of the cost, in multiples of [`PERTURBATION`].
    pub(super) shift: f32,
    /// The steepest edge weight of a basic variable, or zero until it is known.
    pub(super) weight: f32,
}

impl WarmStart {
    pub const BASIC: Self = Self { state: BasisState::Basic, shift: 0.0, weight: 0.0 };

    /// A new nonbasic variable, whose cost is perturbed by a hash of `key`.
    pub fn at_lower(key: u64) -> Self {
        let mixed = key.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let hash = (mixed ^ mixed >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 40;
        Self {
            state: BasisState::AtLower,
            shift: 1.0 + hash as f32 / (1 << 24) as f32,
            weight: 0.0,
        }
    }

    pub fn is_at_lower(self) -> bool {
        self.state == BasisState::AtLower
    }

    pub fn is_basic(self) -> bool {
        self.state == BasisState::Basic
    }
}

/// A column, or the value of a row.
#[derive(Clone, Copy)]
pub(crate) struct BoundedVariable {
    pub lower: f64,
    pub upper: f64,
    pub cost: f64,
    pub warm_start: WarmStart,
    /// As of the last solve.
    pub value: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Nonzero {
    pub row: u32,
    pub column: u32,
    pub value: f32,
}

/// As many variables as there are rows must be basic.
#[derive(Default)]
pub(crate) struct Model {
    pub columns: Vec<BoundedVariable>,
    pub rows: Vec<BoundedVariable>,
    /// The multiplier of each row for the unperturbed costs, as of the last solve.
    pub duals: Vec<f64>,
    pub(super) elements: Vec<Nonzero>,
}

impl Model {
    pub fn with_capacity(rows: usize, columns: usize) -> Self {
        Self {
            columns: Vec::with_capacity(columns),
            rows: Vec::with_capacity(rows),
            duals: Vec::with_capacity(rows),
            elements: Vec::with_capacity(4 * columns),
        }
    }

    pub fn clear(&mut self) {
        self.columns.clear();
        self.rows.clear();
        self.elements.clear();
    }

    pub fn nonzeros(&self) -> usize {
        self.elements.len()
    }

    /// Adds a variable between 0 and 1, and returns its number.
    pub fn add_column(&mut self, cost: f64, warm_start: WarmStart) -> usize {
        self.columns.push(BoundedVariable { lower: 0.0, upper: 1.0, cost, warm_start, value: 0.0 });
        self.columns.len() - 1
    }

    pub fn add_row(&mut self, lower: f64, upper: f64, warm_start: WarmStart) -> usize {
        self.rows.push(BoundedVariable { lower, upper, cost: 0.0, warm_start, value: 0.0 });
        self.rows.len() - 1
    }

    /// Sets an element that was zero.
    #[inline]
    pub fn set(&mut self, row: usize, column: usize, value: i32) {
        self.elements.push(Nonzero { row: row as u32, column: column as u32, value: value as f32 });
    }

    /// Of the columns, by the last solve's duals. Any row that is newer counts as slack.
    pub fn reduced_costs(&self) -> Vec<f64> {
        let mut costs: Vec<f64> = self.columns.iter().map(|column| column.cost).collect();
        for element in &self.elements {
            let dual = self.duals.get(element.row as usize).unwrap_or(&0.0);
            costs[element.column as usize] -= dual * f64::from(element.value);
        }
        costs
    }

    /// Removes basic rows and nonbasic columns. The rest keep their order.
    pub fn retain(
        &mut self,
        keep_row: impl Fn(usize) -> bool,
        keep_column: impl Fn(usize) -> bool,
    ) {
        let rows = compact(&mut self.rows, keep_row);
        let columns = compact(&mut self.columns, keep_column);
        self.elements.retain_mut(|element| {
            element.row = rows[element.row as usize];
            element.column = columns[element.column as usize];
            element.row != REMOVED && element.column != REMOVED
        });
    }
}

const REMOVED: u32 = u32::MAX;

/// Returns the new number of each variable.
fn compact(variables: &mut Vec<BoundedVariable>, keep: impl Fn(usize) -> bool) -> Vec<u32> {
    let mut numbers = vec![REMOVED; variables.len()];
    let mut kept = 0;
    for old in (0..variables.len()).filter(|&old| keep(old)) {
        variables[kept] = variables[old];
        numbers[old] = kept as u32;
        kept += 1;
    }
    variables.truncate(kept);
    numbers
}
