//! Costs that are known to be distances, and so are no travel times.

use std::ffi::CStr;
use std::sync::Arc;

use super::{Instance, Metric, Rounding, Source};
use crate::Result;
use crate::base::refuse;

impl Instance<'_> {
    /// Like [`set_travel_times`](Self::set_travel_times), with no copy.
    pub(crate) fn take_travel_times(&mut self, times: Instance<'static>) -> Result<()> {
        let n = self.size();
        if times.size() != n {
            refuse!("the travel times are for {} cities, but the instance has {n}", times.size());
        }
        self.check_travel_times(&times)?;
        self.rules.times.travel_times = Some(Arc::new(times));
        self.rules.times.are_spare = false;
        Ok(())
    }

    /// Keeps the times that a file has beside its costs, for when a rule or an objective needs any.
    pub(crate) fn keep_spare_times(&mut self, times: Instance<'static>) -> Result<()> {
        self.take_travel_times(times)?;
        self.rules.times.are_spare = true;
        Ok(())
    }

    /// A warning, if distances count as travel times beside other times.
    pub(crate) fn note_on_times(&self) -> Option<&'static CStr> {
        let (times, kinds) = (&self.rules.times, &self.rules.fleet.kinds);
        let is_in_metres = matches!(&self.source, Source::Points(points)
            if (points.distance.metric, points.distance.rounding) == (Metric::GreatCircle, Rounding::None));
        let by_costs = || kinds.iter().map(|it| &it.vehicle).filter(|it| it.travel_times.is_none());
        let lacks_times = times.speed.is_none()
            && times.travel_times.is_none()
            && (kinds.is_empty() || by_costs().next().is_some());
        let has_others =
            || times.can_delay() || times.has_dues() || by_costs().any(|it| it.is_timed());
        ((is_in_metres || times.costs_are_distances) && lacks_times && has_others()).then_some(
            c"the costs are distances, and count as travel times too: a metre, or a unit of the \
              coordinates, takes one unit of time. Give a speed (--speed) or travel times",
        )
    }
}
