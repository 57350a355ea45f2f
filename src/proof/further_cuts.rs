//! How branch and cut learns of rules that only some tours keep.

use super::cut::Inequality;
use super::live_arcs::LiveArcs;
use crate::base::bits::Bits;
use crate::bounds::held_karp::Share;
use crate::lp::Effort;
use crate::run::Run;

pub(crate) trait FurtherCuts: Sync {
    /// Offers the run the solution, if it is a tour that keeps the rules.
    fn offer(&self, shares: &[Share], run: &mut Run);

    /// Violated inequalities, of which there is one for any tour that breaks a rule.
    fn separate(
        &self,
        shares: &[Share],
        graph: &LiveArcs,
        alive: &Bits,
        effort: &mut Effort,
    ) -> Vec<Inequality>;
}
