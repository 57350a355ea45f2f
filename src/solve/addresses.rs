//! Stops at one address belong together: of two plans that are worth the same, a courier wants the
//! one that does not call at a door twice.
//!
//! Two stops share an address if the way between them costs nothing. Such pairs are sought only
//! among stops that cost the same from and to a few others, which takes a sort and no matrix.

use std::ops::Range;

use super::judge::{Judge, Judged};
use super::tuning::{self, PROBES};
use crate::{Instance, NEXT_ROUTE, Result, memory};

/// Two calls at one address, as stretches of the plan.
type Calls = [Range<usize>; 2];

/// The plan, or one that is no worse and makes fewer calls.
pub(super) fn gather(judge: Judge, judged: Judged) -> Judged {
    // This is a courtesy, so a failure such as lack of memory must not lose the plan.
    let gathered = judge.gathers_stops.then(|| with_fewer_calls(judge, &judged));
    gathered.and_then(Result::ok).flatten().unwrap_or(judged)
}

fn with_fewer_calls(judge: Judge, judged: &Judged) -> Result<Option<Judged>> {
    let mut repeated = repeated_calls(judge.instance, &judged.plan)?;
    if repeated.is_empty() {
        return Ok(None);
    }
    let try_moving = |from: &Judged, moves: &[Calls]| -> Result<Option<Judged>> {
        let moved = judge.assess(&with_moves(&from.plan, moves)?).ok();
        Ok(moved.filter(|moved| moved.is_as_good_as(from)))
    };
    if let Some(gathered) = try_moving(judged, &repeated)? {
        return Ok(Some(gathered));
    }
    let (mut best, mut refused) = (None, 0);
    for _ in 0..tuning::single_trials(judged.plan.len()) {
        let Some([first, later]) = repeated.get(refused).cloned() else { break };
        let present = best.as_ref().unwrap_or(judged);
        let moved = match try_moving(present, &[[first.clone(), later.clone()]])? {
            None => try_moving(present, &[[later, first]])?,
            moved => moved,
        };
        match moved {
            Some(moved) => repeated = repeated_calls(judge.instance, &best.insert(moved).plan)?,
            None => refused += 1,
        }
    }
    Ok(best)
}

/// The plan with the second call of each pair joined to the first, on the side that it comes from.
fn with_moves(plan: &[usize], moves: &[Calls]) -> Result<Vec<usize>> {
    let mut places = memory::collect((0..plan.len() as u64).map(|place| place << 32 | place))?;
    for [staying, moving] in moves {
        let anchor = if staying.start < moving.start { staying.end - 1 } else { staying.start };
        moving.clone().for_each(|place| places[place] = (anchor as u64) << 32 | place as u64);
    }
    places.sort_unstable();
    memory::collect(places.iter().map(|&place| plan[place as u32 as usize]))
}

/// Each call at an address that its route has called at before, after the first such call.
fn repeated_calls(instance: &Instance, plan: &[usize]) -> Result<Vec<Calls>> {
    let cost = |from: usize, to: usize| -> Result<f64> {
        let absent = if from == to { 0.0 } else { f64::INFINITY };
        Ok(instance.cost(from, to)?.map_or(absent, |cost| cost.to_f64()))
    };
    let (mut repeated, mut offset) = (Vec::new(), 0);
    for route in plan.split(|&city| city == NEXT_ROUTE) {
        for alike in look_alikes(route, &cost)?.chunk_by(|one, next| one >> 32 == next >> 32) {
            let place = |key: &u64| *key as u32 as usize;
            let door = route[place(&alike[0])];
            let mut first = None;
            for keys in alike.chunk_by(|one, next| one + 1 == *next) {
                let (start, city) = (offset + place(&keys[0]), route[place(&keys[0])]);
                let call = start..start + keys.len();
                match first.clone() {
                    None => first = Some(call),
                    Some(first) if cost(door, city)? == 0.0 && cost(city, door)? == 0.0 => {
                        memory::push(&mut repeated, [first, call])?;
                    }
                    Some(_) => {}
                }
            }
        }
        offset += route.len() + 1;
    }
    Ok(repeated)
}

/// The places of the stops that no probe tells from some other, each under a hash of its costs in
/// the upper half. They are sorted.
fn look_alikes(route: &[usize], cost: &dyn Fn(usize, usize) -> Result<f64>) -> Result<Vec<u64>> {
    let mut keys = memory::collect(0..route.len() as u64)?;
    for round in 0..2 * PROBES {
        if keys.is_empty() {
            break;
        }
        let probe = route[round / 2 * route.len() / PROBES];
        for key in &mut keys {
            let (hash, place) = (*key >> 32, *key as u32);
            let city = route[place as usize];
            let cost = if round % 2 == 0 { cost(probe, city)? } else { cost(city, probe)? };
            let bits = (cost + 0.0).to_bits();
            let mixed = (hash ^ bits ^ bits >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            *key = mixed >> 32 << 32 | u64::from(place);
        }
        keys.sort_unstable();
        let classes = keys.chunk_by(|one, next| one >> 32 == next >> 32);
        let is_apart = |class: &&[u64]| class[class.len() - 1] - class[0] >= class.len() as u64;
        keys = memory::collect(classes.filter(is_apart).flatten().copied())?;
    }
    Ok(keys)
}
