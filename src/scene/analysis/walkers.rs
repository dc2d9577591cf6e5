//! Many walkers of any system. Before each step they are sorted by the map that they will take,
//! so that each map runs once over a row of them, in SIMD.

use std::ops::Range;

use crate::base::random::Random;
use crate::formula::{Arithmetic, BatchEvaluator};
use crate::scene::GeneralSystem;
use crate::scene::lanes::{Lane, LaneProgram, LaneValues};

/// Where walkers begin, and begin again when they blow up.
#[derive(Clone, Debug)]
pub(crate) struct Starts {
    /// x, y, colour and z. At least one.
    pub points: Vec<[f64; 4]>,
    /// How far from one of those a walker may be put, either way, but for its z.
    pub jitter: [f64; 3],
    /// A walker has blown up when a coordinate is undefined or larger than this.
    pub limit: f64,
}

impl Starts {
    pub fn draw(&self, random: &mut Random) -> LaneValues {
        let mut point = Lane::ALL.map(Lane::idle);
        point[..4].copy_from_slice(&self.points[(random.unit() * self.points.len() as f64) as usize]);
        for (value, jitter) in point.iter_mut().zip(self.jitter) {
            *value += jitter * (2.0 * random.unit() - 1.0);
        }
        point
    }
}

/// Every walker's value in each [`Lane`], and then its label. Those that are not used are empty.
pub(crate) type Columns = [Vec<f64>; LABEL + 1];

/// The column of [`WalkerBatch::labelled`].
pub(super) const LABEL: usize = Lane::ALL.len();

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
    /// The columns past x, y and colour that go with a walker from step to step.
    extras: Vec<usize>,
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
        let points: Vec<LaneValues> = (0..count).map(|_| starts.draw(&mut random)).collect();
        let mut walkers = Columns::default();
        for lane in system.lanes.placed().union(system.lanes.plotted).iter() {
            walkers[lane as usize] = points.iter().map(|point| point[lane as usize]).collect();
        }
        Self {
            system,
            starts,
            random,
            spare: Clone::clone(&walkers),
            walkers,
            extras: system.lanes.carried.iter().skip(3).map(|lane| lane as usize).collect(),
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

    /// The same walkers, each with its number as a label.
    pub fn labelled(mut self) -> Self {
        self.walkers[LABEL] = (0..self.count()).map(|number| number as f64).collect();
        self.spare[LABEL] = self.walkers[LABEL].clone();
        self.extras.push(LABEL);
        self
    }

    /// A walker's x, y, colour and z.
    pub fn point(&self, walker: usize) -> [f64; 4] {
        std::array::from_fn(|k| self.walkers[k].get(walker).copied().unwrap_or(0.0))
    }

    pub fn count(&self) -> usize {
        self.walkers[0].len()
    }

    /// Each map that placed walkers in the last step, with where they are.
    pub fn groups(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        groups(&self.edges)
    }

    /// Moves every walker once, and restarts those that blow up.
    pub fn step(&mut self) {
        self.advance();
        self.restart_lost();
    }

    /// Moves every walker once, wherever it is.
    pub fn advance(&mut self) {
        if self.system.alias_tables.len() > 1 && self.has_moved {
            self.sort()
        } else {
            self.shuffle()
        }
        self.has_moved = true;
        let color = Lane::Color as usize;
        tint(self.system, &self.edges, &self.spare[color], &mut self.walkers[color]);
        for (index, group) in groups(&self.edges) {
            let step = &self.system.maps[index].step;
            run(&mut self.evaluator, step, &self.spare, &mut self.walkers, group, &mut self.random);
        }
        self.walkers[LABEL].copy_from_slice(&self.spare[LABEL]);
    }

    fn restart_lost(&mut self) {
        let [x, y, _, z, hidden, ..] = &mut self.walkers;
        self.lost.clear();
        let limit = self.starts.limit;
        if !(are_within(x, limit) && are_within(y, limit)) {
            self.lost.extend((0..x.len()).filter(|&k| !(x[k].abs() <= limit && y[k].abs() <= limit)));
            for &walker in &self.lost {
                let start = self.starts.draw(&mut self.random);
                for (column, lane) in [(&mut *x, Lane::X), (y, Lane::Y), (z, Lane::Z), (hidden, Lane::Hidden)]
                {
                    if let Some(value) = column.get_mut(walker) {
                        *value = start[lane as usize];
                    }
                }
            }
        }
    }

    /// Gives each map its share of the walkers, rounded at random, after a shuffle k ↦ a·k + b.
    /// Modulo a prime that sends any two walkers to independent places, which is all that the
    /// mean and the variance of a histogram depend on.
    fn shuffle(&mut self) {
        let (count, nudge, mut total) = (self.count(), self.random.unit(), 0.0);
        for (edge, probability) in self.edges[1..].iter_mut().zip(&self.system.opening) {
            total += probability;
            *edge = ((total * count as f64 + nudge) as usize).min(count);
        }
        self.edges[self.system.maps.len()] = count;
        let mut below = |bound: usize| (self.random.unit() * bound as f64) as usize;
        let (stride, first) = (1 + below(count - 1), below(count));
        let sources = (0..count).scan(first, |from, _| {
            let next = from.wrapping_add(stride);
            Some(std::mem::replace(from, next.min(next.wrapping_sub(count))))
        });
        for &column in &self.extras {
            let values = &self.walkers[column];
            self.spare[column].iter_mut().zip(sources.clone()).for_each(|(to, from)| *to = values[from]);
        }
        let ([x, y, color], [to_x, to_y, to_color]) = plain_columns(&self.walkers, &mut self.spare);
        for (to, from) in sources.enumerate() {
            (to_x[to], to_y[to], to_color[to]) = (x[from], y[from], color[from]);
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
        for &column in &self.extras {
            let mut next = next.to_vec();
            for (value, &map) in self.walkers[column].iter().zip(picks) {
                self.spare[column][next[map as usize]] = *value;
                next[map as usize] += 1;
            }
        }
        let ([x, y, color], [to_x, to_y, to_color]) = plain_columns(&self.walkers, &mut self.spare);
        for (from, &map) in picks.iter().enumerate() {
            let to = next[map as usize];
            next[map as usize] = to.wrapping_add(1);
            (to_x[to], to_y[to], to_color[to]) = (x[from], y[from], color[from]);
        }
    }

    /// What the walkers plot: their image under the last stage, in the lanes that are plotted.
    pub fn shown(&mut self) -> &Columns {
        let Some(finish) = &self.system.finish else { return &self.walkers };
        let all = 0..self.count();
        run(&mut self.evaluator, finish, &self.walkers, &mut self.spare, all, &mut self.random);
        &self.spare
    }
}

/// x, y and colour of both, cut to one length so that a loop checks an index once.
#[inline(always)]
fn plain_columns<'a>(from: &'a Columns, to: &'a mut Columns) -> ([&'a [f64]; 3], [&'a mut [f64]; 3]) {
    let ([x, y, color, ..], [to_x, to_y, to_color, ..]) = (from, to);
    let count = x.len();
    ([x, &y[..count], &color[..count]], [&mut to_x[..count], &mut to_y[..count], &mut to_color[..count]])
}

fn run(
    evaluator: &mut BatchEvaluator,
    stage: &LaneProgram,
    from: &Columns,
    to: &mut Columns,
    walkers: Range<usize>,
    random: &mut Random,
) {
    let (mut inputs, mut results): ([&[f64]; LABEL], [&mut [f64]; LABEL]) = Default::default();
    for (input, lane) in inputs.iter_mut().zip(stage.reads.iter()) {
        *input = &from[lane as usize][walkers.clone()];
    }
    let written = to.iter_mut().zip(Lane::ALL).filter(|(_, lane)| stage.writes.has(*lane));
    for (result, (column, _)) in results.iter_mut().zip(written) {
        *result = &mut column[walkers.clone()];
    }
    evaluator.run(
        &stage.program,
        &inputs[..stage.reads.count()],
        &mut results[..stage.writes.count()],
        random,
    );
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
        let tint = system.maps[index].rule.tint;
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
