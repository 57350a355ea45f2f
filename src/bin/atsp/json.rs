//! A solution as one JSON object. Cities count from 1.

use atsp::{Route, Violation};
use serde_json::{Value, json};

use crate::answer::{Answer, StopTimes};
use crate::report::{json_length, json_number};

pub fn of_solve(answer: &Answer) -> Value {
    let (solution, instance) = (answer.solution, &answer.contents.instance);
    let mut object = json!({
        "n": instance.size(),
        "length": json_length(answer.length()),
        "lower_bound": json_number(solution.lower_bound()),
        "gap": solution.gap(),
        "optimal": solution.is_optimal(),
        "stop_reason": solution.stop_reason().name(),
        "seconds": solution.seconds(),
    });
    object["tour"] = answer.jobs().map(|stop| stop.city + 1).collect();
    if let Some(names) = instance.names() {
        object["names"] = answer.jobs().map(|stop| names[stop.city].as_str()).collect();
    }
    add_rule_keys(&mut object, answer);
    let phases = solution.phases().iter().map(|phase| {
        let [length, lower_bound] = [phase.length, phase.lower_bound].map(json_number);
        json!({ "name": phase.name, "seconds": phase.seconds, "length": length, "lower_bound": lower_bound })
    });
    object["phases"] = phases.collect();
    object
}

pub fn of_check(answer: &Answer) -> Value {
    let mut object = json!({ "length": json_length(answer.length()) });
    add_rule_keys(&mut object, answer);
    object["violations"] = answer.solution.violations().iter().map(violation).collect();
    object
}

fn violation(broken: &Violation) -> Value {
    let city = broken.city().map(|city| city + 1);
    json!({ "message": broken.message(), "city": city, "amount": json_number(broken.amount()) })
}

/// Each key only where the instance has such a rule.
fn add_rule_keys(object: &mut Value, answer: &Answer) {
    let (solution, contents) = (answer.solution, answer.contents);
    let is_timed = solution.start_times().is_some();
    let times = |pick: fn(StopTimes) -> f64| -> Value {
        answer.jobs().filter_map(|stop| stop.times).map(pick).map(json_number).collect()
    };
    if is_timed {
        object["start_times"] = times(|times| times.start);
        object["end_times"] = times(|times| times.end);
    }
    if contents.has_dues() {
        object["lateness"] = times(|times| times.lateness);
    }
    if contents.has_choices() {
        object["skipped"] = numbers(solution.skipped());
    }
    if is_timed || contents.has_choices() || answer.has_vehicles() {
        let parts = solution.parts();
        let [arcs, time, lateness, skips, fixed] =
            [parts.arcs, parts.time, parts.lateness, parts.skips, parts.fixed].map(json_number);
        object["parts"] = json!({ "arcs": arcs, "time": time, "lateness": lateness, "skips": skips, "fixed": fixed });
    }
    if answer.has_vehicles() {
        object["routes"] = solution.routes().map(|route| numbers(route.cities())).collect();
        if let Some(names) = contents.instance.names() {
            let named = |route: Route| -> Value {
                route.cities().iter().map(|&city| names[city].as_str()).collect()
            };
            object["route_names"] = solution.routes().map(named).collect();
        }
        object["vehicles"] = solution.routes().map(|route| vehicle(answer, route)).collect();
    }
}

fn vehicle(answer: &Answer, route: Route) -> Value {
    let [first, last] =
        answer.contents.ends_of(route.vehicle()).map(|end| end.map(|city| city + 1));
    json!({
        "name": answer.vehicle_name(route),
        "first": first,
        "last": last,
        "length": json_number(route.length()),
        "start_time": route.start_time().map(json_number),
        "end_time": route.end_time().map(json_number),
        "peak_load": route.peak_load().iter().copied().map(json_number).collect::<Value>(),
    })
}

fn numbers(cities: &[usize]) -> Value {
    cities.iter().map(|city| city + 1).collect()
}
