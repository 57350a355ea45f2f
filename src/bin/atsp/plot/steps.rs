//! The cost of each step, with the dearest named.

use super::svg::{Axis, Canvas, LETTER, MARGIN, WIDTH, colour, short};
use crate::answer::Answer;
use crate::report::number;

const HEIGHT: f64 = 300.0;
const MOST_BARS: usize = 400;
const MOST_NAMED: usize = 5;

pub fn draw(canvas: &mut Canvas, answer: &Answer) {
    let mut steps = Vec::new();
    for (number, route) in answer.used_routes().enumerate() {
        let cost = |(from, to)| answer.contents.cost(route.vehicle(), from, to);
        let priced = |arc| (arc, cost(arc).map_or(0.0, |cost| cost.to_f64()), number);
        steps.extend(answer.steps(route).into_iter().map(priced));
    }
    if steps.is_empty() {
        return;
    }
    let mut dearest: Vec<_> = (0..steps.len()).collect();
    dearest.sort_by(|&one, &other| steps[other].1.total_cmp(&steps[one].1));
    dearest.truncate(MOST_NAMED.min(steps.len().div_ceil(3)));
    let per_bar = steps.len().div_ceil(MOST_BARS);
    let merged = if per_bar > 1 {
        format!(" A bar spans the costs of {per_bar} steps.")
    } else {
        String::new()
    };
    canvas.heading("caption", &format!("The cost of each step, in order.{merged}"));
    super::legend(canvas, answer);

    let range = |steps: &[(_, f64, _)]| {
        steps
            .iter()
            .fold([0.0; 2], |[low, high]: [f64; 2], step| [low.min(step.1), high.max(step.1)])
    };
    let ([low, high], top) = (range(&steps), canvas.top + 30.0);
    let axis = Axis { low, high, start: top + HEIGHT, end: top };
    let letters = axis.ticks().map(|(_, label)| label.len()).max().unwrap_or(0);
    let (left, right) = (MARGIN + LETTER * letters as f64 + 8.0, WIDTH - MARGIN);
    for (y, label) in axis.ticks() {
        canvas.lines("grid", 1.0, [[[left, y], [right, y]]]);
        canvas.text("end", [left - 8.0, y + 4.0], &label);
    }
    let bars = steps.len().div_ceil(per_bar);
    let pitch = (right - left) / bars as f64;
    let mut last_rank = f64::MIN;
    for (index, chunk) in steps.chunks(per_bar).enumerate() {
        let (x, [low, high]) =
            (left + pitch * (index as f64 + 0.5), range(chunk).map(|it| axis.place(it)));
        let rank = dearest.iter().position(|step| step / per_bar == index);
        canvas.bar(
            &rank.map_or_else(|| colour("fill", chunk[0].2), |_| "marked".to_owned()),
            [x - 0.4 * pitch, low],
            [x + 0.4 * pitch, high],
        );
        if let Some(rank) = rank {
            last_rank = x.max(last_rank + LETTER + 2.0);
            canvas.text("middle", [last_rank, high - 5.0], &(rank + 1).to_string());
        }
        if index % bars.div_ceil(16) == 0 {
            canvas.text(
                "middle caption",
                [x, top + HEIGHT + 16.0],
                &(index * per_bar + 1).to_string(),
            );
        }
    }
    canvas.top = top + HEIGHT + 24.0;
    for (rank, &step) in dearest.iter().enumerate() {
        let ((from, to), cost, _) = steps[step];
        let [from, to] = [from, to].map(|city| short(&answer.name(city)));
        let (rank, step, cost) = (rank + 1, step + 1, number(cost));
        canvas.heading("", &format!("{rank}. From {from} to {to}: {cost} (step {step})"));
    }
}
