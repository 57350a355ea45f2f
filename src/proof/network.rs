//! A fractional tour as a network, in which small cuts are violated constraints.

use crate::City;
use crate::bounds::held_karp::Share;
use crate::lp::{Bits, Effort};

const ZERO: f64 = 1e-6;
/// In place of the side by which a search has reached a city.
const UNREACHED: u32 = u32::MAX;
const SOURCE: u32 = u32::MAX - 1;

/// Arc `a` has the sides `2a` and `2a + 1`, its way back.
pub(crate) struct Network {
    sides: Vec<Vec<u32>>,
    heads: Vec<City>,
    capacities: Vec<f64>,
}

impl Network {
    pub fn new(size: usize, shares: impl Iterator<Item = Share>) -> Self {
        let mut this =
            Self { sides: vec![Vec::new(); size], heads: Vec::new(), capacities: Vec::new() };
        for Share { tail, head, value } in shares {
            for (from, to, capacity) in [(tail, head, value), (head, tail, 0.0)] {
                this.sides[from as usize].push(this.heads.len() as u32);
                this.heads.push(to);
                this.capacities.push(capacity);
            }
        }
        this
    }

    /// The heads and the shares of the arcs out of a city.
    pub fn leaving(&self, tail: City) -> impl Iterator<Item = (City, f64)> {
        let forward = self.sides[tail as usize].iter().filter(|&side| side % 2 == 0);
        forward.map(|&side| (self.heads[side as usize], self.capacities[side as usize]))
    }

    /// Sends flow from the sources to the sinks, through no barred city. If less than `demand`
    /// gets through, returns what is lacking and the cities that the rest can reach.
    pub fn short_cut(
        &self,
        sources: impl Iterator<Item = City> + Clone,
        is_sink: impl Fn(City) -> bool,
        is_barred: impl Fn(City) -> bool,
        mut demand: f64,
        effort: &mut Effort,
    ) -> Option<(f64, Bits)> {
        let mut residual = self.capacities.clone();
        let (mut reached_by, mut queue) = (vec![UNREACHED; self.sides.len()], Vec::new());
        effort.add(20 + residual.len() / 4);
        while demand > ZERO {
            queue.drain(..).for_each(|city: City| reached_by[city as usize] = UNREACHED);
            queue.extend(sources.clone().inspect(|&city| reached_by[city as usize] = SOURCE));
            let (mut done, mut sink) = (0, None);
            while let Some(&city) = queue.get(done).filter(|_| sink.is_none()) {
                done += 1;
                for &side in &self.sides[city as usize] {
                    let head = self.heads[side as usize];
                    let is_new =
                        residual[side as usize] > ZERO && reached_by[head as usize] == UNREACHED;
                    if is_new && !is_barred(head) {
                        reached_by[head as usize] = side;
                        queue.push(head);
                        sink = sink.or(is_sink(head).then_some(head));
                    }
                }
            }
            effort.add(10 * done);
            let Some(sink) = sink else {
                let mut set = Bits::new(self.sides.len());
                queue.iter().for_each(|&city| set.insert(city as usize));
                return Some((demand, set));
            };
            let into = |city: City| {
                Some(reached_by[city as usize] as usize).filter(|&it| it != SOURCE as usize)
            };
            let path = || std::iter::successors(into(sink), |side| into(self.heads[side ^ 1]));
            let flow = path().map(|side| residual[side]).fold(demand, f64::min);
            for side in path() {
                residual[side] -= flow;
                residual[side ^ 1] += flow;
            }
            demand -= flow;
        }
        None
    }
}
