//! The calendar against a clock that ticks. All data are whole numbers, and a tick is a half.

use super::*;
use crate::base::Random;

/// Later than any break or window.
const HORIZON: i32 = 200;

struct Case {
    breaks: Vec<Break>,
    /// Travel to a stop, its service, and its windows.
    stops: Vec<(f64, f64, Vec<Window>)>,
}

impl Case {
    fn random(random: &mut Random) -> Self {
        let mut below = |limit: usize| random.below(limit) as f64;
        let breaks = Vec::from_iter((0..below(5) as usize).map(|_| {
            let from = below(50) - 3.0;
            Break { from, to: from + below(7), may_split_service: below(2) == 0.0 }
        }));
        let stops = Vec::from_iter((0..1 + below(4) as usize).map(|_| {
            let mut latest = -1.0;
            let mut windows = Vec::from_iter((0..below(4) as usize).map(|_| {
                let earliest = latest + 1.0 + below(20);
                latest = earliest + below(12);
                Window { earliest, latest }
            }));
            if windows.is_empty() {
                windows.push(Window::ALWAYS);
            }
            (below(5), below(6), windows)
        }));
        Self { breaks, stops }
    }

    fn is_paused(&self, time: f64) -> bool {
        self.breaks.iter().any(|given| (given.from..given.to).contains(&time))
    }

    fn finish(&self, mut time: f64, mut left: f64) -> f64 {
        while left > 0.0 {
            left -= if self.is_paused(time) { 0.0 } else { 0.5 };
            time += 0.5;
        }
        time
    }

    fn may_start(&self, time: f64, duration: f64, windows: &[Window]) -> bool {
        let end = self.finish(time, duration);
        let splits = |it: &Break| !it.may_split_service && it.from.max(time) < it.to.min(end);
        let is_clear = !self.is_paused(time) || duration == 0.0 && !self.is_paused(time - 0.5);
        is_clear
            && !self.breaks.iter().any(splits)
            && windows.iter().any(|window| (window.earliest..=window.latest).contains(&time))
    }

    fn earliest_service(&self, time: f64, duration: f64, windows: &[Window]) -> Option<f64> {
        ticks().find(|&start| start >= time && self.may_start(start, duration, windows))
    }

    /// The first stop has no travel.
    fn end_from(&self, start: f64) -> Option<f64> {
        self.stops.iter().enumerate().try_fold(start, |time, (at, (travel, service, windows))| {
            let arrival = self.finish(time, if at == 0 { 0.0 } else { *travel });
            Some(self.finish(self.earliest_service(arrival, *service, windows)?, *service))
        })
    }

    fn activities(&self) -> impl Iterator<Item = Activity<'_>> {
        let stops = self.stops.iter();
        let all = stops.flat_map(|it| [Activity::Travel(it.0), Activity::Service(it.1, &it.2)]);
        all.skip(1)
    }

    /// The same case in other units, from another zero.
    fn scaled(&self, unit: f64, zero: f64) -> Self {
        let moment = |time: f64| zero + time * unit;
        let scale_break = |it: &Break| Break { from: moment(it.from), to: moment(it.to), ..*it };
        let scale_window =
            |it: &Window| Window { earliest: moment(it.earliest), latest: moment(it.latest) };
        let stops = self.stops.iter().map(|(travel, service, windows)| {
            (travel * unit, service * unit, windows.iter().map(scale_window).collect())
        });
        Self { breaks: self.breaks.iter().map(scale_break).collect(), stops: stops.collect() }
    }

    fn calendar(&self) -> Calendar {
        Calendar::new(self.breaks.iter(), Leeway::for_cities(self.stops.len())).unwrap()
    }
}

fn ticks() -> impl DoubleEndedIterator<Item = f64> {
    (0..2 * HORIZON).map(|tick| f64::from(tick) / 2.0)
}

#[test]
fn steps_forwards_and_backwards_agree_with_the_clock() {
    let mut random = Random::new(1);
    for _ in 0..3000 {
        let case = Case::random(&mut random);
        let (calendar, time) = (case.calendar(), random.below(60) as f64);
        let (_, duration, ref windows) = case.stops[0];
        assert_eq!(calendar.finish(time, duration), case.finish(time, duration));
        let earliest = calendar.earliest_service(time, duration, windows);
        assert_eq!(earliest, case.earliest_service(time, duration, windows));

        let mut in_time =
            ticks().rev().filter(|&it| it <= time && case.finish(it, duration) <= time);
        let begin = calendar.begin_by(time, duration);
        assert_eq!((begin >= 0.0).then_some(begin), in_time.next());
    }
}

#[test]
fn the_best_start_is_the_earliest_of_the_shortest_in_any_unit() {
    const NEAR: f64 = 0.01;
    let (mut random, mut starts, mut delayed) = (Random::new(2), Starts::default(), 0);
    for _ in 0..1500 {
        let case = Case::random(&mut random);
        let shift =
            Window { earliest: random.below(8) as f64, latest: 30.0 + random.below(60) as f64 };
        let allowed = ticks().filter(|start| (shift.earliest..=shift.latest).contains(start));
        let routes = allowed.map_while(|start| Some((start, case.end_from(start)?)));
        let routes = routes.filter(|route| route.1 <= shift.latest);
        let best =
            routes.map(|(start, end)| (start, end - start)).min_by(|a, b| a.1.total_cmp(&b.1));
        delayed += usize::from(best.is_some_and(|best| best.0 > shift.earliest));

        for (unit, zero) in
            [(1.0, 0.0), (0.1, 0.0), (1e-9, 0.0), (0.7, 1.7e9), (1.0 / 1440.0, 2461400.25)]
        {
            let scaled = case.scaled(unit, zero);
            let shift = Window {
                earliest: zero + shift.earliest * unit,
                latest: zero + shift.latest * unit,
            };
            let found =
                scaled.calendar().best_start(shift, scaled.activities(), &mut starts).unwrap();
            assert_eq!(found.is_some(), best.is_some(), "in units of {unit}");
            let Some((found, best)) = found.zip(best) else { continue };
            // A start at a half is best only if any later one short of the next tick is better still.
            let gain = best.0.fract();
            let (start, duration) = ((found.0 - zero) / unit, found.1 / unit);
            assert!((duration - (best.1 - gain)).abs() < NEAR, "{duration} for {best:?} in {unit}");
            assert!(gain > 0.0 || (start - best.0).abs() < NEAR, "{start} for {best:?} in {unit}");
        }
    }
    assert!(delayed > 500);
}
