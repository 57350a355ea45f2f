//! What a file cannot say for itself.

use super::number::{Number, is_one_of};
use super::text::quote;
use crate::base::refuse;
use crate::{Metric, Result};

/// How to read a file that can mean several things. Each field is a flag of the command, and the
/// readers' notes name it where it may be needed.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The cost of the arcs that a list leaves out. Without it, they are missing.
    pub other_cost: Option<f64>,
    /// The key, variable or column that holds the costs, or `time` or `distance`.
    pub costs: Option<String>,
    /// Numbers or words that stand for a missing arc, such as `-1` or `NA`.
    pub no_arc: Vec<String>,
    /// A cost that is given in one direction holds in both.
    pub symmetric: bool,
    /// Columns are where an arc starts, and rows where it ends.
    pub transpose: bool,
    /// The distance between coordinates, in place of the one that the file implies.
    pub metric: Option<Metric>,
    /// A stroke may be drawn from either end.
    pub either_way: bool,
    /// Keeps the costs that a routing service only estimated.
    pub keep_estimates: bool,
    /// No line of a table is a comment.
    pub no_comments: bool,
    /// The pickups and deliveries of OR-Tools have no rule beyond their order, and need no note.
    pub pickups_first: bool,
    /// The command reads the same file as its table of stops too.
    #[doc(hidden)]
    pub has_own_stops: bool,
}

impl ReadOptions {
    /// Sets a field by its name, from text. `no_arc` adds to its list.
    ///
    /// ```
    /// let mut options = atsp::ReadOptions::default();
    /// options.set("symmetric", "true")?.set("no_arc", "-1")?;
    /// assert!(options.symmetric);
    /// # Ok::<(), atsp::Error>(())
    /// ```
    pub fn set(&mut self, name: &str, value: &str) -> Result<&mut Self> {
        let switch = || match value {
            _ if is_one_of(value, &["true", "1"]) => Ok(true),
            _ if is_one_of(value, &["false", "0"]) => Ok(false),
            _ => refuse!("\"{name}\" must be true or false, not \"{value}\""),
        };
        match name {
            "other_cost" => match Number::parse_cost(value).filter(|_| !value.is_empty()) {
                Some(cost) => self.other_cost = Some(cost.to_f64()),
                None => refuse!("\"other_cost\" must be a number or inf, not \"{value}\""),
            },
            "costs" => self.costs = Some(value.to_owned()),
            "no_arc" => self.no_arc.push(value.to_owned()),
            "metric" => self.metric = Some(value.parse()?),
            "symmetric" => self.symmetric = switch()?,
            "transpose" => self.transpose = switch()?,
            "either_way" => self.either_way = switch()?,
            "keep_estimates" => self.keep_estimates = switch()?,
            "no_comments" => self.no_comments = switch()?,
            "pickups_first" => self.pickups_first = switch()?,
            _ => refuse!(
                "\"{name}\" is no option for reading; there are other_cost, costs, no_arc, metric, \
                 symmetric, transpose, either_way, keep_estimates, no_comments and pickups_first"
            ),
        }
        Ok(self)
    }

    /// Whether `no_arc` has this word. Its numbers are removed once all costs are read.
    pub(super) fn is_word_for_no_arc(&self, word: &str) -> bool {
        self.no_arc.iter().any(|it| it.eq_ignore_ascii_case(word) && Number::parse(it).is_none())
    }

    /// The cost that a word stands for, written with a decimal point.
    pub(super) fn cost(&self, word: &str) -> Option<Number> {
        Number::parse_cost(word).or_else(|| self.is_word_for_no_arc(word).then_some(Number::NO_ARC))
    }

    /// A note on a rule that stands beside coordinates, unless it is going to be read.
    pub(super) fn advice_on_stops(&self, what: &str, title: &str) -> Option<String> {
        let advice = "counts only if this file is given with --stops too";
        (!self.has_own_stops).then(|| format!("{what} {} {advice}", quote(title)))
    }

    pub(super) fn changes_costs(&self) -> bool {
        let has_choice = self.other_cost.is_some() || self.costs.is_some() || self.metric.is_some();
        has_choice || !self.no_arc.is_empty() || self.symmetric || self.transpose || self.either_way
    }

    pub(super) fn refuse_choice_of_costs(&self) -> Result<()> {
        if self.costs.is_some() {
            refuse!("--costs chooses among named costs, and this file has only one kind");
        }
        Ok(())
    }
}
