//! Many walkers of any system. Before each step they are sorted by the map that they will take,
//! so that each map runs once over a row of them, in SIMD.

use std::ops::Range;

use crate::base::random::Random;
use crate::formula::{Arithmetic, BatchEvaluator};
use crate::scene::GeneralSystem;

/// Where walkers begin, and begin again when they blow up.
#[derive(Clone, Debug)]
pub(crate) struct Starts {
    /// x, y and colour. At least one.
    pub points: Vec<[f64; 3]>,
    /// How far from one of those a walker may be put, either way.
    pub jitter: [f64; 3],
    /// A walker has blown up when a coordinate is undefined or larger than this.
    pub limit: f64,
}

impl Starts {
    pub fn draw(&self, random: &mut Random) -> [f64; 3] {
        let point = self.points[(random.unit() * self.points.len() as f64) as usize];
        std::array::from_fn(|k| point[k] + self.jitter[k] * (2.0 * random.unit() - 1.0))
    }
}

/// Every x, every y and every colour.
pub(crate) type Columns = [Vec<f64>; 3];

pub(crate) struct WalkerBatch<'a> {
    system: &'a GeneralSystem,
    starts: &'a Starts,
    pub random: Random,
    /// Those that map k placed lie from `edges[k]` to `edges[k + 1]`.
    pub walkers: Columns,
    edges: Vec<usize>,
    /// The walkers that blew up in the last step, and now stand at a start.
    pub lost: Vec<usize>,
    spare: Columns,
    /// Under transitions (xaos): each walker's next map, two in a word.
    picks: Vec<u64>,
    has_moved: bool,
    evaluator: BatchEvaluator,
}

impl<'a> WalkerBatch<'a> {
    /// The number of walkers is the first prime from `least`.
    pub fn new(system: &'a GeneralSystem, starts: &'a Starts, least: usize, mut random: Random) -> Self {
        let is_prime = |number: &usize| (2..=number.isqrt()).all(|factor| !number.is_multiple_of(factor));
        let count = (least.max(2)..).find(is_prime).expect("primes never end");
        let points: Vec<[f64; 3]> = (0..count).map(|_| starts.draw(&mut random)).collect();
        let walkers = [0, 1, 2].map(|k| points.iter().map(|point| point[k]).collect());
        Self {
            system,
            starts,
            random,
            spare: Clone::clone(&walkers),
            walkers,
            edges: vec![0; system.maps.len() + 1],
            lost: Vec::new(),
            picks: vec![0; count.div_ceil(2)],
            has_moved: false,
            evaluator: BatchEvaluator::default(),
        }
    }

    /// The same walkers, with their maps worked out in a narrower format.
    pub fn imitating(self, arithmetic: Arithmetic) -> Self {
        Self { evaluator: BatchEvaluator::imitating(arithmetic), ..self }
    }

    pub fn count(&self) -> usize {
        self.walkers[0].len()
    }

    /// Each map that placed walkers in the last step, with where they are.
    pub fn groups(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        groups(&self.edges)
    }

    /// Moves every walker once.
    pub fn step(&mut self) {
        if self.system.alias_tables.len() > 1 && self.has_moved {
            self.sort()
        } else {
            self.shuffle()
        }
        self.has_moved = true;
        let ([x, y, color], [from_x, from_y, from_color]) = (&mut self.walkers, &self.spare);
        for (index, group) in groups(&self.edges) {
            let inputs = [&from_x[group.clone()], &from_y[group.clone()]];
            let results = &mut [&mut x[group.clone()], &mut y[group]];
            self.evaluator.run(&self.system.maps[index].program, &inputs, results, &mut self.random);
        }
        tint(self.system, &self.edges, from_color, color);
        self.lost.clear();
        let limit = self.starts.limit;
        if !(are_within(x, limit) && are_within(y, limit)) {
            self.lost.extend((0..x.len()).filter(|&k| !(x[k].abs() <= limit && y[k].abs() <= limit)));
            for &walker in &self.lost {
                [x[walker], y[walker], _] = self.starts.draw(&mut self.random);
            }
        }
    }

    /// Gives each map its share of the walkers, rounded at random, after a shuffle k ↦ a·k + b.
    /// Modulo a prime that sends any two walkers to independent places, which is all that the
    /// mean and the variance of a histogram depend on.
    fn shuffle(&mut self) {
        let (count, nudge, mut total) = (self.count(), self.random.unit(), 0.0);
        for (edge, probability) in self.edges[1..].iter_mut().zip(&self.system.probabilities) {
            total += probability;
            *edge = ((total * count as f64 + nudge) as usize).min(count);
        }
        self.edges[self.system.maps.len()] = count;
        let mut below = |bound: usize| (self.random.unit() * bound as f64) as usize;
        let (stride, mut from) = (1 + below(count - 1), below(count));
        let [x, y, color] = self.walkers.each_ref().map(|column| &column[..count]);
        let [to_x, to_y, to_color] = self.spare.each_mut().map(|column| &mut column[..count]);
        for to in 0..count {
            (to_x[to], to_y[to], to_color[to]) = (x[from], y[from], color[from]);
            let next = from.wrapping_add(stride);
            from = next.min(next.wrapping_sub(count));
        }
    }

    /// Lets each walker pick by the row of its last map, and sorts them by counting.
    fn sort(&mut self) {
        let count = self.count();
        pick(self.system, &self.edges, &mut self.random, &mut self.picks);
        let picks: &[u32] = &bytemuck::cast_slice(&self.picks)[..count];
        // Until the walkers are placed, `edges[k + 1]` is where the next of map k goes.
        self.edges.fill(0);
        let next = &mut self.edges[1..];
        picks.iter().for_each(|&map| next[map as usize] = next[map as usize].wrapping_add(1));
        next.iter_mut().fold(0, |start, taken| start + std::mem::replace(taken, start));
        let [x, y, color] = self.walkers.each_ref().map(|column| &column[..count]);
        let [to_x, to_y, to_color] = self.spare.each_mut().map(|column| &mut column[..count]);
        for (from, &map) in picks.iter().enumerate() {
            let to = next[map as usize];
            next[map as usize] = to.wrapping_add(1);
            (to_x[to], to_y[to], to_color[to]) = (x[from], y[from], color[from]);
        }
    }

    /// What the walkers plot: their image under the final map, if there is one.
    pub fn shown(&mut self) -> &Columns {
        let Some(finish) = &self.system.finish else { return &self.walkers };
        let inputs = self.walkers.each_ref().map(Vec::as_slice);
        self.evaluator.run(
            finish,
            &inputs,
            &mut self.spare.each_mut().map(Vec::as_mut_slice),
            &mut self.random,
        );
        &self.spare
    }
}

fn groups(edges: &[usize]) -> impl Iterator<Item = (usize, Range<usize>)> {
    edges.windows(2).map(|pair| pair[0]..pair[1]).enumerate().filter(|(_, group)| !group.is_empty())
}

#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
fn pick(system: &GeneralSystem, edges: &[usize], random: &mut Random, picks: &mut [u64]) {
    random.fill(picks);
    let picks: &mut [u32] = bytemuck::cast_slice_mut(picks);
    for (index, group) in groups(edges) {
        let alias_table = &system.alias_tables[system.maps[index].row];
        for word in &mut picks[group] {
            *word = alias_table.pick(*word) as u32;
        }
    }
}

#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
fn tint(system: &GeneralSystem, edges: &[usize], before: &[f64], after: &mut [f64]) {
    for (index, group) in groups(edges) {
        let tint = system.maps[index].tint;
        for (after, before) in after[group.clone()].iter_mut().zip(&before[group]) {
            *after = tint.apply(*before);
        }
    }
}

#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
fn are_within(values: &[f64], limit: f64) -> bool {
    // As whole numbers, sizes keep their order, and NaN comes after them all.
    values.iter().fold(0, |largest, value| value.abs().to_bits().max(largest)) <= limit.to_bits()
}
