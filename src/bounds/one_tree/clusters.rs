//! Steps in proportion to the distances at hand.
//!
//! Where cities lie in clusters, the prices of a whole cluster must move by about the distance to
//! the next, while those within it differ by far less. No single size of step does both. So each
//! cluster that forms as the tree's arcs are added, lightest first, takes a step of its own, in
//! proportion to the range of weights over which it lasts.

use super::weights::ScaledArc;
use crate::base::DisjointSets;
use crate::{Cost, Result, memory};

/// The cities, and then each union of two earlier clusters.
pub(super) struct Clusters {
    /// The cluster that each one becomes part of. The last has none.
    parents: Vec<u32>,
    widths: Vec<f32>,
    /// First the sum of each cluster's slopes, and then its shift.
    sums: Vec<f64>,
}

impl Clusters {
    /// From the weights and arcs of a spanning tree.
    pub fn of(mut tree: Vec<(Cost, ScaledArc)>) -> Result<Self> {
        tree.sort_unstable_by_key(|&(weight, arc)| (weight, arc.tail, arc.head));
        let (n, least) = (tree.len() + 1, tree[0].0);
        let mut parents = memory::filled(0, 2 * n - 2)?;
        let mut widths = memory::filled(0.0, 2 * n - 2)?;
        let mut sets = DisjointSets::new(n)?;
        let mut cluster_of = memory::collect(0..n as u32)?;
        // A city has a width of its own, even if prices have made its lightest arc weigh nothing.
        let floor = tree
            .iter()
            .map(|(weight, _)| weight - least)
            .skip(tree.len() / 2)
            .find(|&above| above > 0);
        let floor = floor.unwrap_or(0) as f32;
        for (union, &(weight, arc)) in (n as u32..).zip(&tree) {
            for city in [arc.tail, arc.head] {
                let cluster = cluster_of[sets.find(city) as usize] as usize;
                parents[cluster] = union;
                widths[cluster] = match cluster.checked_sub(n) {
                    Some(made_by) => (weight - tree[made_by].0) as f32,
                    None => (weight - least) as f32 + floor,
                };
            }
            sets.join(arc.tail, arc.head);
            cluster_of[sets.find(arc.tail) as usize] = union;
        }
        Ok(Self { parents, widths, sums: memory::filled(0.0, 2 * n - 1)? })
    }

    /// Turns the cities' slopes into [`shifts`](Self::shifts).
    pub fn spread(&mut self, slopes: &[f32]) {
        let Self { parents, widths, sums } = self;
        sums.fill(0.0);
        sums.iter_mut().zip(slopes).for_each(|(sum, &slope)| *sum = slope.into());
        for (cluster, &parent) in parents.iter().enumerate() {
            sums[parent as usize] += sums[cluster];
        }
        sums[parents.len()] = 0.0;
        for (cluster, &parent) in parents.iter().enumerate().rev() {
            // A large cluster's slope is that of its whole border, which a small shift turns.
            let slope = sums[cluster].clamp(-1.0, 1.0);
            sums[cluster] = sums[parent as usize] + f64::from(widths[cluster]) * slope;
        }
    }

    /// For each city, the steps of all the clusters that it is in.
    pub fn shifts(&self) -> impl Iterator<Item = f64> {
        self.sums[..=self.parents.len() / 2].iter().copied()
    }
}
