//! Whether a non-linear system converges, by interval arithmetic on its derivatives over a region that its
//! maps keep.

use std::f64::consts::TAU;

use super::orbits::{Orbits, RARE, mean_contraction};
use crate::base::random::Random;
use crate::formula::{Interval, Program};
use crate::geometry::{Affine2, Bounds, Point, distance, length};

/// Margins round the sampled bounds, as shares of their diagonal, with the cells along a side of
/// the grid that is laid over them.
const GRIDS: [(f64, usize); 3] = [(0.05, 96), (0.1, 384), (1.0, 256)];

/// The most steps of interval arithmetic for one grid, which take about a second.
const BUDGET: usize = 10_000_000;

#[derive(Clone, Debug)]
pub(crate) enum ConvergenceVerdict {
    /// The maps keep a region, and each contracts there. So they have one attractor in it, to
    /// which every orbit from it converges, and which lies within these bounds.
    Proved(Bounds<2>),
    /// Sampled orbits stay in bounds.
    Likely,
    Diverging,
}

/// An orbit that blows up.
#[derive(Clone, Debug)]
pub(crate) struct DivergentOrbit {
    /// The index of the map that takes each point to the next.
    pub maps: Vec<usize>,
    /// Its first few points. A last one of NaN is undefined.
    pub orbit: Vec<Point<2>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Convergence {
    pub verdict: ConvergenceVerdict,
    /// Whether the maps were shown to keep some region, even if they do not contract in it.
    pub is_bounded: bool,
    /// For each map, the most that it stretches a length: a bound if proved, and otherwise the
    /// most that was seen on the attractor.
    pub stretches: Vec<f64>,
    /// The geometric mean of that along an orbit.
    pub mean_contraction: Option<f64>,
    /// From the attractor if it diverges. Otherwise from further out, if any is found.
    pub escape: Option<DivergentOrbit>,
}

fn sides(bounds: &Bounds<2>) -> [Interval; 2] {
    [0, 1].map(|axis| Interval { low: bounds.min[axis], high: bounds.max[axis] })
}

/// The most that a map stretches a length anywhere in a box.
fn stretch(program: &Program, cell: &Bounds<2>) -> f64 {
    let rows = program.enclose(sides(cell));
    let norm = |part: fn(Interval) -> f64| {
        Affine2 { linear: rows.map(|row| row.slopes.map(part)), offset: [0.0; 2] }.contraction()
    };
    Some(norm(Interval::middle) + norm(Interval::radius))
        .filter(|bound| bound.is_finite())
        .unwrap_or(f64::INFINITY)
}

struct CellGrid {
    bounds: Bounds<2>,
    side: usize,
}

impl CellGrid {
    /// A hair larger than its share, so that rounding leaves no gap between cells.
    fn cell(&self, index: usize) -> Bounds<2> {
        let corner = |more: usize| {
            let place = [index % self.side + more, index / self.side + more];
            [0, 1].map(|axis| {
                self.bounds.min[axis] + self.bounds.size()[axis] * place[axis] as f64 / self.side as f64
            })
        };
        Bounds { min: corner(0), max: corner(1) }.grown(1e-9 * self.bounds.diagonal())
    }

    /// The cells that a box meets, or `None` if it leaves the grid.
    fn cells_of(&self, sides: [Interval; 2]) -> Option<impl Iterator<Item = usize>> {
        let place = |axis: usize, value: f64| {
            let part = (value - self.bounds.min[axis]) / self.bounds.size()[axis];
            (0.0..1.0).contains(&part).then_some((part * self.side as f64) as usize)
        };
        let span = |axis: usize| Some(place(axis, sides[axis].low)?..=place(axis, sides[axis].high)?);
        let (columns, side) = (span(0)?, self.side);
        Some(span(1)?.flat_map(move |row| columns.clone().map(move |column| row * side + column)))
    }

    /// The bounds of the fewest cells that hold `seed` and all their own images.
    fn closure(&self, programs: &[&Program], seed: Point<2>) -> Option<Bounds<2>> {
        let mut open: Vec<usize> = self.cells_of(seed.map(Interval::point))?.collect();
        let (mut is_taken, mut corners, mut budget) =
            (vec![false; self.side * self.side], Vec::new(), BUDGET);
        while let Some(index) = open.pop() {
            for program in programs {
                let image = program.enclose(sides(&self.cell(index))).map(|row| row.value);
                budget = budget.checked_sub(program.cost() + 1)?;
                for cell in self.cells_of(image)? {
                    budget = budget.checked_sub(1)?;
                    open.extend((!std::mem::replace(&mut is_taken[cell], true)).then_some(cell));
                }
                corners.extend([image.map(|side| side.low), image.map(|side| side.high)]);
            }
        }
        // The images are kept as well as the cells are, and are tighter.
        Some(Bounds::around(corners))
    }
}

/// Smaller bounds of an attractor, which lies within the images of any box that holds it. A cell whose
/// image reaches past the `sampled` bounds is split, since a smaller one is enclosed more tightly.
fn tightened(bounds: Bounds<2>, sampled: &Bounds<2>, programs: &[&Program], side: usize) -> Bounds<2> {
    const ROUNDS: usize = 16;
    const SPLITS: u32 = 3;
    let cells = |bounds: Bounds<2>, side: usize| {
        (0..side * side).map(move |index| CellGrid { bounds, side }.cell(index))
    };
    (0..ROUNDS).fold(bounds, |bounds, _| {
        let mut corners = Vec::new();
        for program in programs {
            let mut spare = BUDGET / (4 * ROUNDS * programs.len() * (program.cost() + 1));
            let mut open: Vec<_> = cells(bounds, side).map(|cell| (cell, SPLITS)).collect();
            while let Some((cell, splits)) = open.pop() {
                let image = program.enclose(sides(&cell)).map(|row| row.value);
                let ends = [image.map(|side| side.low), image.map(|side| side.high)];
                if splits > 0 && spare > 0 && !ends.iter().all(|end| sampled.contains(*end)) {
                    open.extend(cells(cell, 2).map(|part| (part, splits - 1)));
                    spare -= 1;
                } else {
                    corners.extend(ends);
                }
            }
        }
        let around = Bounds::around(corners);
        Bounds {
            min: [0, 1].map(|k| bounds.min[k].max(around.min[k])),
            max: [0, 1].map(|k| bounds.max[k].min(around.max[k])),
        }
    })
}

/// Follows `next` from a point, and tells of it if the orbit blows up.
fn follow(
    orbits: &Orbits,
    start: Point<2>,
    mut next: impl FnMut(&mut Random) -> usize,
) -> Option<DivergentOrbit> {
    const STEPS: usize = 2000;
    const SHOWN: usize = 6;
    let (mut escape, mut random) =
        (DivergentOrbit { maps: Vec::new(), orbit: vec![start] }, Random::new(0, start[0].to_bits()));
    while length(*escape.orbit.last()?) <= orbits.starts.limit {
        let map = Some(next(&mut random)).filter(|_| escape.maps.len() < STEPS)?;
        escape.orbit.push(orbits.system.maps[map].step.program.evaluate(escape.orbit.last()?, &mut random));
        escape.maps.push(map);
    }
    // It is shown from where it last stood within its first distance from the origin, or just before its end.
    let reach =
        length(start).max(orbits.origin.points.iter().map(|&[x, y, ..]| length([x, y])).fold(1.0, f64::max));
    let first = escape.orbit.iter().rposition(|point| length(*point) <= reach).unwrap_or(0);
    Some(DivergentOrbit {
        maps: escape.maps.into_iter().skip(first).take(SHOWN - 1).collect(),
        orbit: escape.orbit.into_iter().skip(first).take(SHOWN).collect(),
    })
}

/// The first of `starts` from which one map alone blows up.
fn escape_by_one_map(orbits: &Orbits, starts: impl IntoIterator<Item = Point<2>>) -> Option<DivergentOrbit> {
    let may_repeat = |index: usize, row: usize| orbits.system.alias_tables[row].can_pick(index);
    let maps = orbits.system.active().filter(|(index, map)| may_repeat(*index, map.row)).take(16);
    starts.into_iter().find_map(|start| maps.clone().find_map(|(index, _)| follow(orbits, start, |_| index)))
}

fn escape_by_chance(orbits: &Orbits, start: Point<2>) -> Option<DivergentOrbit> {
    let mut row = 0;
    follow(orbits, start, |random| {
        let map = orbits.system.alias_tables[row].pick(random.bits() as u32);
        row = orbits.system.maps[map].row;
        map
    })
}

impl Convergence {
    /// `anchors` are tried first as examples of divergence.
    pub fn of(orbits: &Orbits, anchors: &[Point<2>]) -> Self {
        let (system, bounds) = (&orbits.system, orbits.bounds());
        if system.beyond_plane().is_some() {
            // Intervals and examples are of the plane, so sampled orbits are all that there is to go by.
            return Self {
                verdict: if orbits.lost > RARE {
                    ConvergenceVerdict::Diverging
                } else {
                    ConvergenceVerdict::Likely
                },
                is_bounded: false,
                stretches: vec![f64::NAN; system.maps.len()],
                mean_contraction: mean_contraction(system, &orbits.starts, 20_000),
                escape: None,
            };
        }
        let mut samples = orbits.places();
        samples.retain(|point| bounds.contains(*point));
        let samples: Vec<Point<2>> =
            samples.iter().step_by(samples.len().div_ceil(200).max(1)).copied().collect();
        let largest = |program, cells: &mut dyn Iterator<Item = Bounds<2>>| {
            cells.map(|cell| stretch(program, &cell)).fold(0.0, f64::max)
        };
        let seen = |program| largest(program, &mut samples.iter().map(|point| Bounds::around([*point])));
        let mut found = Self {
            verdict: ConvergenceVerdict::Likely,
            is_bounded: false,
            stretches: system.maps.iter().map(|map| seen(&map.step.program)).collect(),
            mean_contraction: mean_contraction(system, &orbits.starts, 20_000),
            escape: None,
        };
        if orbits.lost > RARE {
            let starts = || anchors.iter().chain(&samples).copied();
            found.verdict = ConvergenceVerdict::Diverging;
            found.escape = escape_by_one_map(orbits, starts().take(32))
                .or_else(|| starts().find_map(|start| escape_by_chance(orbits, start)));
            return found;
        }
        let programs: Vec<&Program> = system.active().map(|(_, map)| &map.step.program).collect();
        // An attractor that is one point has no size to go by.
        let size = bounds.diagonal().max(1e-3 * length(bounds.center()).max(1.0));
        let closure = |(margin, side): (f64, usize)| {
            CellGrid { bounds: bounds.grown(margin * size), side }.closure(&programs, *samples.first()?)
        };
        if let Some(region) = GRIDS.into_iter().find_map(closure) {
            found.is_bounded = true;
            // Slopes over the whole box bound how far any two of its points can be drawn apart.
            let cost: usize = programs.iter().map(|program| program.cost() + 1).sum();
            let grid = CellGrid { bounds: region, side: (BUDGET / cost).isqrt().clamp(1, 64) };
            let bound = |program| largest(program, &mut (0..grid.side.pow(2)).map(|index| grid.cell(index)));
            let stretches: Vec<f64> = system.maps.iter().map(|map| bound(&map.step.program)).collect();
            if system.active().all(|(index, _)| stretches[index] < 1.0) {
                (found.verdict, found.stretches) = (
                    ConvergenceVerdict::Proved(tightened(region, &bounds, &programs, grid.side.div_ceil(4))),
                    stretches,
                );
            }
        }
        // A map may diverge when it is taken many times in a row, although chance seldom does that.
        let ring = |radius: f64| {
            (0..8).map(move |k| Affine2::rotation(TAU * f64::from(k) / 8.0).apply([radius, 0.0]))
        };
        let around = (0..24).flat_map(|doublings| ring(size * f64::from(doublings).exp2()));
        found.escape = escape_by_one_map(
            orbits,
            around.map(|offset| Affine2::translation(bounds.center()).apply(offset)),
        );
        found
    }
}

/// A point that a map leaves where it is, by Newton's method from each of `guesses` in turn.
pub(crate) fn fixed_point(
    program: &Program,
    guesses: impl IntoIterator<Item = Point<2>>,
) -> Option<Point<2>> {
    let refine = |point: Point<2>| {
        let rows = program.enclose(point.map(Interval::point));
        let tangent = Affine2 {
            linear: rows.map(|row| row.slopes.map(Interval::middle)),
            offset: rows.map(|row| row.value.middle()),
        };
        Affine2::translation(point.map(|value| -value)).then(&tangent).fixed_point()
    };
    let stays = |point: &Point<2>| {
        distance(program.evaluate(point, &mut Random::new(0, 0)), *point) <= 1e-12 * length(*point).max(1e-3)
    };
    let solve = |guess| std::iter::successors(Some(guess), |point| refine(*point)).take(40).find(stays);
    guesses.into_iter().filter(|_| !program.is_random()).find_map(solve)
}
