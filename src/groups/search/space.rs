//! What the search knows of a problem: the groups near each city, and whether direction matters.

use crate::base::Clock;
use crate::bounds::Shortlist;
use crate::groups::bounds::assignment::GroupAssignment;
use crate::groups::tuning::{self, CANDIDATE_GROUPS as WIDTH, LONG_CYCLE, TWIST};
use crate::problem::GroupMatrix;
use crate::problem::{Group, Groups};
use crate::{City, Cost, Result, memory};

/// A group, its city with the cheapest arc to or from some other, and that arc's reduced cost.
#[derive(Clone, Copy)]
pub(crate) struct NearGroup {
    pub group: Group,
    pub city: City,
    pub cost: Cost,
}

pub(crate) struct GroupSpace<'a> {
    pub matrix: &'a GroupMatrix,
    pub groups: &'a Groups,
    /// Whether the optimum is a small change to the assignment.
    pub is_near_assignment: bool,
    /// If a stretch costs about the same backwards: what each city then becomes. That is itself
    /// or, as with the two ways to draw a stroke, the other city of its group.
    turned: Option<Vec<City>>,
    /// By city.
    tail_price: Vec<Cost>,
    head_price: Vec<Cost>,
    width: usize,
    heads: Vec<NearGroup>,
    tails: Vec<NearGroup>,
    /// By group: the groups that are good to come before it and after it, in turns.
    around: Vec<Group>,
}

impl<'a> GroupSpace<'a> {
    /// `tour` is any fair tour through all groups. `None` if the clock runs out.
    pub(super) fn new(
        matrix: &'a GroupMatrix,
        assignment: &GroupAssignment,
        tour: &[City],
        clock: &Clock,
    ) -> Result<Option<Self>> {
        let groups = &matrix.groups;
        let (n, count) = (groups.city_count(), groups.count());
        let turned = way_to_turn(groups, &|tail, head| matrix.cost(tail, head), tour)?;
        let (mut out, mut into) = (assignment.tail_price.clone(), assignment.head_price.clone());
        if turned.is_some() {
            out.iter_mut().zip(&into).for_each(|(out, into)| *out = (*out + into) / 2);
            into.clone_from(&out);
        }
        let by_city = |prices: &[Cost]| {
            memory::collect((0..n as City).map(|city| prices[groups.of(city) as usize]))
        };
        let cycles = crate::tour::cycles(&assignment.next).1;
        let long: Vec<usize> = cycles.iter().map(|it| it.len()).filter(|&size| size > 1).collect();
        let width = WIDTH.min(count - 1);
        let mut this = Self {
            matrix,
            groups,
            is_near_assignment: !assignment.next.is_empty()
                && long.len() * LONG_CYCLE <= long.iter().sum(),
            turned,
            tail_price: by_city(&out)?,
            head_price: by_city(&into)?,
            width,
            heads: memory::with_capacity(n * width)?,
            tails: memory::with_capacity(n * width)?,
            around: memory::with_capacity(2 * count * width)?,
        };
        let mut list = Shortlist::new(width);
        let mut sides = [(); 2].map(|()| GroupRanking::new(count, width));
        let (mut heads, mut tails) =
            (std::mem::take(&mut this.heads), std::mem::take(&mut this.tails));
        for group in groups.all() {
            let arc = |tail: Group, head: Group| {
                let back = if this.is_reversible() { (head, tail) } else { (tail, head) };
                (assignment.cheapest(tail, head) + assignment.cheapest(back.0, back.1)) / 2
                    - out[tail as usize]
                    - into[head as usize]
            };
            let [before, after] = &mut sides;
            before.rank(group, |other| arc(other, group));
            after.rank(group, |other| arc(group, other));
            let turns = before.best.cities().zip(after.best.cities());
            this.around.extend(turns.flat_map(<[Group; 2]>::from));
            for city in groups.cities(group) {
                if clock.expired_after(tuning::RANKING_WORK * count) {
                    return Ok(None);
                }
                after.list_near(groups, city, &mut list, &mut heads, |head| {
                    this.reduced(city, head)
                });
                if !this.is_reversible() {
                    before.list_near(groups, city, &mut list, &mut tails, |tail| {
                        this.reduced(tail, city)
                    });
                }
            }
        }
        Ok(Some(Self { heads, tails, ..this }))
    }

    #[inline]
    pub fn is_reversible(&self) -> bool {
        self.turned.is_some()
    }

    /// The city that stands for this one in a reversed stretch.
    #[inline]
    pub fn turned(&self, city: City) -> City {
        self.turned.as_ref().map_or(city, |turned| turned[city as usize])
    }

    #[inline(always)]
    pub fn cost(&self, tail: City, head: City) -> Cost {
        self.matrix.cost(tail, head)
    }

    /// An arc's cost or, where stretches may be reversed, the mean of that and its reverse's.
    #[inline(always)]
    pub fn either_way(&self, tail: City, head: City) -> Cost {
        match &self.turned {
            Some(turned) => {
                (self.cost(tail, head) + self.cost(turned[head as usize], turned[tail as usize]))
                    / 2
            }
            None => self.cost(tail, head),
        }
    }

    /// The same, less the assignment's prices, which take out what a city costs wherever it is.
    #[inline(always)]
    pub fn reduced(&self, tail: City, head: City) -> Cost {
        self.reduce(tail, head, self.either_way(tail, head))
    }

    #[inline(always)]
    pub fn reduce(&self, tail: City, head: City, cost: Cost) -> Cost {
        cost - self.tail_price[tail as usize] - self.head_price[head as usize]
    }

    /// The best groups to go to from a city, the cheapest first.
    #[inline]
    pub fn heads(&self, tail: City) -> &[NearGroup] {
        &self.heads[tail as usize * self.width..][..self.width]
    }

    /// The best groups to come from.
    #[inline]
    pub fn tails(&self, head: City) -> &[NearGroup] {
        match &self.turned {
            Some(turned) => self.heads(turned[head as usize]),
            None => &self.tails[head as usize * self.width..][..self.width],
        }
    }

    /// Groups that are good to come before this one, at even places, and after it.
    #[inline]
    pub fn around(&self, group: Group) -> &[Group] {
        &self.around[group as usize * 2 * self.width..][..2 * self.width]
    }
}

/// The arcs into one group, or those out of it.
struct GroupRanking {
    /// For each other group, what no arc with it costs less than.
    floors: Vec<Cost>,
    /// The groups with the least floors.
    best: Shortlist,
}

impl GroupRanking {
    fn new(count: usize, width: usize) -> Self {
        Self { floors: vec![0; count], best: Shortlist::new(width) }
    }

    fn rank(&mut self, own: Group, floor: impl Fn(Group) -> Cost) {
        self.best.clear();
        for group in others(own, self.floors.len()) {
            self.floors[group as usize] = floor(group);
            self.best.offer(group, self.floors[group as usize]);
        }
    }

    /// Appends the groups that a city of this one has the cheapest arcs with.
    #[inline]
    fn list_near(
        &self,
        groups: &Groups,
        city: City,
        list: &mut Shortlist,
        near: &mut Vec<NearGroup>,
        arc: impl Fn(City) -> Cost,
    ) {
        let key = |group| groups.cities(group).map(&arc).fold(Cost::MAX, Cost::min);
        let mut limit = self.best.cities().map(key).fold(Cost::MIN, Cost::max) + 1;
        list.clear();
        for group in others(groups.of(city), self.floors.len()) {
            if self.floors[group as usize] < limit {
                let key = key(group);
                limit = if key < limit { list.insert(group, key).min(limit) } else { limit };
            }
        }
        near.extend(list.entries().iter().map(|&(cost, group)| {
            let city = groups.cities(group).find(|&other| arc(other) == cost).unwrap_or(0);
            NearGroup { group, city, cost }
        }));
    }
}

/// The other groups in cyclic order, so that ties spread.
fn others(own: Group, count: usize) -> impl Iterator<Item = Group> {
    (own + 1..count as Group).chain(0..own)
}

/// Whether a stretch of a fair `tour` costs about the same backwards, with the same cities.
pub(crate) fn is_symmetric(groups: &Groups, cost: &CostFn, tour: &[City]) -> Result<bool> {
    let turned = way_to_turn(groups, cost, &tour[..tour.len().min(tuning::TWIST_SAMPLE)])?;
    Ok(turned.is_some_and(|turned| (0..).zip(turned).all(|(city, turned)| city == turned)))
}

type CostFn<'a> = dyn Fn(City, City) -> Cost + 'a;

/// Tests both ways to turn cities on triangles along the tour, which no `p(head) - p(tail)` in the
/// costs can change.
fn way_to_turn(groups: &Groups, forth: &CostFn, tour: &[City]) -> Result<Option<Vec<City>>> {
    let cities = 0..groups.city_count() as City;
    let twin = |city: City| match groups.cities(groups.of(city)) {
        pair if pair.len() == 2 => 2 * pair.start + 1 - city,
        _ => city,
    };
    // The sum without the worst: a path's gate and required arcs make a few cities one-way.
    let trimmed_sum = |values: &mut Vec<Cost>| {
        values.sort_unstable();
        values.drain(..).take(tour.len() * 7 / 10).map(|value| value as f64).sum::<f64>()
    };
    let (mut twists, mut spreads) = (Vec::new(), Vec::new());
    let (mut least, mut best) = (TWIST, None);
    for turned in [memory::collect(cities.clone())?, memory::collect(cities.map(twin))?] {
        let back = |tail: City, head: City| forth(turned[head as usize], turned[tail as usize]);
        for triangle in tour.windows(3) {
            let [a, b, c] = [triangle[0], triangle[1], triangle[2]];
            let skew = |tail, head| forth(tail, head) - back(tail, head);
            twists.push((skew(a, b) + skew(b, c) - skew(a, c)).abs());
            spreads.push((forth(a, c) + back(a, c) - forth(a, b) - back(a, b)).abs() / 2);
        }
        let twist = trimmed_sum(&mut twists) / trimmed_sum(&mut spreads).max(1.0);
        // With ties everywhere, most triangles tell nothing, but the whole tour does.
        let arcs = || tour.windows(2).map(|arc| (forth(arc[0], arc[1]), back(arc[0], arc[1])));
        let dearer = arcs().filter(|(forth, back)| back > forth).count();
        let cheaper = arcs().filter(|(forth, back)| back < forth).count();
        if twist < least && (twist > 0.0 || dearer <= 2 * cheaper + 3) {
            (least, best) = (twist, Some(turned));
        }
    }
    Ok(best)
}
