//! Random programs, changed between solves. Each answer is checked by its certificate: a feasible
//! solution with duals that prove the same value, or duals that prove the cutoff.

use super::*;
use crate::base::{Clock, Random};

/// The least value of the Lagrangian over the bounds.
fn dual_bound(model: &Model) -> f64 {
    let mut reduced: Vec<f64> = model.columns.iter().map(|column| column.cost).collect();
    for element in &model.elements {
        reduced[element.column as usize] -=
            model.duals[element.row as usize] * f64::from(element.value);
    }
    let variables = model.columns.iter().chain(&model.rows);
    variables
        .zip(reduced.iter().chain(&model.duals))
        .map(|(v, price)| (price * v.lower).min(price * v.upper))
        .sum()
}

fn assert_optimal(model: &Model) -> f64 {
    let mut sums = vec![0.0; model.rows.len()];
    for element in &model.elements {
        sums[element.row as usize] +=
            model.columns[element.column as usize].value * f64::from(element.value);
    }
    assert!(model.rows.iter().zip(sums).all(|(row, sum)| (row.value - sum).abs() < 1e-6));
    assert!(
        model
            .columns
            .iter()
            .chain(&model.rows)
            .all(|v| v.lower - 1e-6 < v.value && v.value < v.upper + 1e-6)
    );
    let value: f64 = model.columns.iter().map(|column| column.cost * column.value).sum();
    assert!((value - dual_bound(model)).abs() < 1e-3, "{value} against {}", dual_bound(model));
    value
}

/// Adds rows and columns, with some three elements in each.
fn grow(model: &mut Model, count: usize, random: &mut Random) {
    let (old_rows, old_columns) = (model.rows.len(), model.columns.len());
    for _ in 0..count {
        let lower = random.below(2) as f64;
        model.add_row(lower, lower + random.below(4) as f64, WarmStart::BASIC);
        for _ in 0..3 {
            model.add_column(random.below(7) as f64 - 2.0, WarmStart::at_lower(random.bits()));
        }
    }
    let rows = model.rows.len();
    for column in 0..model.columns.len() {
        for row in if column < old_columns { old_rows } else { 0 }..rows {
            if random.below(rows) < 3 {
                model.set(row, column, [1, 1, 1, -1, 2][random.below(5)]);
            }
        }
    }
}

#[test]
fn every_answer_has_a_certificate() {
    let (mut random, mut simplex, mut outcomes) = (Random::new(1), Simplex::default(), [0; 2]);
    let clock = Clock::unlimited();
    let mut effort = Effort::new(u64::MAX, &clock);
    for case in 0..300 {
        let mut model = Model::default();
        for _ in 0..4 {
            grow(&mut model, 1 + random.below(if case % 10 == 0 { 60 } else { 8 }), &mut random);
            let cutoff = 5.0 * model.columns.len() as f64;
            let outcome = simplex.solve(&mut model, 1.0, cutoff, &mut effort);
            outcomes[outcome as usize] += 1;
            if outcome == LpStatus::CutOff {
                assert!(dual_bound(&model) > cutoff - 1e-3);
                break;
            }
            assert_optimal(&model);
            let (rows, columns) = (model.rows.clone(), model.columns.clone());
            model.retain(
                |row| row % 3 > 0 || !rows[row].warm_start.is_basic(),
                |column| column % 5 > 0 || columns[column].warm_start.is_basic(),
            );
        }
    }
    assert!(outcomes.iter().all(|&count| count > 20), "{outcomes:?}");
}

#[test]
fn a_probe_predicts_a_solve_and_leaves_no_trace() {
    let (mut random, mut simplex, mut probed) = (Random::new(2), Simplex::default(), 0);
    let clock = Clock::unlimited();
    let mut effort = Effort::new(u64::MAX, &clock);
    for _ in 0..100 {
        let mut model = Model::default();
        grow(&mut model, 25, &mut random);
        if simplex.solve(&mut model, 1.0, 1e3, &mut effort) != LpStatus::Optimal {
            continue;
        }
        let before = assert_optimal(&model);
        let basic: Vec<usize> =
            (0..75).filter(|&column| model.columns[column].warm_start.is_basic()).collect();
        simplex.start_probing();
        let gains: Vec<f64> = basic
            .iter()
            .map(|&column| simplex.probe(column, [0.0; 2], 1e3, 150, &mut effort))
            .collect();
        for (column, gain) in basic.into_iter().zip(gains) {
            model.columns[column].upper = 0.0;
            let after = match simplex.solve(&mut model, 1.0, 1e3, &mut effort) {
                LpStatus::Optimal => assert_optimal(&model),
                _ => 1e3,
            };
            assert!((before + gain - after).abs() < 1e-2, "{before} + {gain} is not {after}");
            model.columns[column].upper = 1.0;
            probed += 1;
        }
    }
    assert!(probed > 500);
}

#[test]
fn a_singular_basis_is_repaired() {
    let mut model = Model::default();
    for (index, cost) in [1.0, 2.0].into_iter().enumerate() {
        model.add_row(1.0, 2.0, WarmStart::at_lower(0));
        model.add_column(cost, WarmStart::BASIC);
        (0..2).for_each(|row| model.set(row, index, 1));
    }
    let outcome = Simplex::default().solve(
        &mut model,
        1.0,
        9.0,
        &mut Effort::new(u64::MAX, &Clock::unlimited()),
    );
    assert_eq!((outcome, assert_optimal(&model)), (LpStatus::Optimal, 1.0));
}
