//! Finding the source position of every cell of a raster, by any algorithm on either backend.

use crate::base::error::{Error, Result, invalid};
use crate::base::progress::Progress;
use crate::cpu;
use crate::geometry::{Point, is_nowhere};
use crate::gpu::warp::{PairOnGpu, Positions};
use crate::gpu::{self, Gpu};
use crate::plan::warp::{
    Accuracy, Addressing, CoupledGame, Raster, SystemPair, Walk, WarpMethod, WarpOptions, WarpSummary,
    probe_point,
};
use crate::render::engine::Engine;

/// The most cells of a raster for the algorithms that hold all of it at once.
const MAX_CELLS: usize = 1 << 30;

/// A chain of walks on the backend that can follow them closely enough.
pub(crate) enum Walks<const D: usize> {
    Host(Vec<Walk<D>>),
    Device(Gpu, Vec<PairOnGpu>),
}

impl<const D: usize> Walks<D> {
    /// On the engine, whatever its precision.
    pub fn untried(engine: &Engine, walks: Vec<Walk<D>>) -> Result<Self> {
        let Engine::Gpu(gpu) = engine else { return Ok(Self::Host(walks)) };
        Ok(Self::Device(
            gpu.clone(),
            walks.iter().map(|walk| PairOnGpu::new(gpu, walk)).collect::<Result<_>>()?,
        ))
    }

    /// An orbit of inverse maps magnifies rounding. So a GPU is tried on some of the raster's
    /// centres, and where f32 will not do, the CPU takes over in f64 and the user is told.
    pub fn new(
        engine: &Engine,
        walks: Vec<Walk<D>>,
        source: [u32; D],
        raster: &Raster<D>,
        progress: Progress,
    ) -> Result<Self> {
        /// The aim is 1 in 1000. Half of that leaves room for the luck of the draw.
        const ALLOWED: f64 = 0.0005;
        const PROBES: usize = 1 << 14;
        let Self::Device(gpu, pairs) = Self::untried(engine, walks.clone())? else {
            return Ok(Self::Host(walks));
        };
        let probe = |index: usize| {
            let [share]: Point<1> = probe_point(index);
            if raster.count() <= PROBES { index } else { (share * raster.count() as f64) as usize }
        };
        let cells: Vec<usize> = (0..PROBES.min(raster.count())).map(probe).collect();
        let mut exact: Vec<Point<D>> = cells.iter().map(|&cell| raster.center(cell)).collect();
        let rough: Vec<[f32; D]> = exact.iter().map(|point| point.map(|value| value as f32)).collect();
        let rough = Positions::upload(&gpu, &rough)?;
        rough.walk(&gpu, &pairs, progress)?;
        cpu::warp::AddressWalker::default().walk_all(&walks, &mut exact);
        let is_off = |(rough, exact): &([f32; D], Point<D>)| {
            let error = |axis: usize| (f64::from(rough[axis]) - exact[axis]) * f64::from(source[axis]);
            !(is_nowhere(*rough) && is_nowhere(*exact))
                && crate::geometry::length::<D>(std::array::from_fn(error)) > 0.4
        };
        let share =
            rough.read(&gpu)?.into_iter().zip(exact).filter(is_off).count() as f64 / cells.len() as f64;
        if share <= ALLOWED {
            return Ok(Self::Device(gpu, pairs));
        }
        progress.warn(&format!(
            "the GPU's f32 would miss by half a pixel on {:.2}% of the pixels, so addresses are followed in f64 on the CPU",
            100.0 * share
        ));
        Ok(Self::Host(walks))
    }

    /// The position of each centre of a raster.
    pub fn raster(&self, raster: &Raster<D>, progress: Progress) -> Result<Vec<[f32; D]>> {
        match self {
            Self::Host(walks) => cpu::warp::walk_raster(walks, raster, progress),
            Self::Device(gpu, pairs) => {
                let mut positions = Positions::zeroed(gpu, raster.count())?;
                positions.walk_raster(gpu, pairs, raster, progress)?;
                positions.read(gpu)
            }
        }
    }

    /// Replaces points with their positions.
    fn points(&self, points: &mut Vec<[f32; D]>, progress: Progress) -> Result<()> {
        match self {
            Self::Host(walks) => cpu::warp::walk_points(walks, points, progress),
            Self::Device(gpu, pairs) => {
                let positions = Positions::upload(gpu, points)?;
                positions.walk(gpu, pairs, progress)?;
                positions.read(gpu).map(|found| *points = found)
            }
        }
    }
}

/// The source position of each cell of a raster, in the unit cube, or `NOWHERE`. Only `refine` needs
/// the raster whole, though the orbits of the others then waste what lands outside it. The
/// algorithm serves the last pair, which a point of the target meets first, and per-pixel the others.
pub(crate) fn positions<const D: usize>(
    engine: &Engine,
    pairs: &[SystemPair<D>],
    source: [u32; D],
    raster: &Raster<D>,
    options: &WarpOptions,
    progress: Progress,
) -> Result<(Vec<[f32; D]>, WarpSummary)> {
    let method = options.method_for(pairs);
    if raster.size.into_iter().map(f64::from).product::<f64>() > MAX_CELLS as f64 {
        let size = raster.size.map(|side| side.to_string()).join("×");
        return Err(Error::Limit(format!(
            "{method} holds all positions at once, and {size} is past its limit of {MAX_CELLS}; use ‘method = auto’"
        )));
    }
    let accuracy = Accuracy { length: options.length, ..Accuracy::for_sizes(source, raster.whole) };
    let prepare = |walks| Walks::new(engine, walks, source, raster, progress.between(0.0, 0.0));
    let (last, earlier) = match pairs.split_last() {
        Some(parts) if method != WarpMethod::PerPixel => parts,
        _ => {
            return Ok((
                prepare(Walk::chain(pairs, accuracy)?)?.raster(raster, progress)?,
                WarpSummary::PerPixel,
            ));
        }
    };
    let own = progress.between(0.0, if earlier.is_empty() { 1.0 } else { 0.7 });
    let side = source.into_iter().max().unwrap_or(1);
    let (mut found, work) = match method {
        WarpMethod::Chaos => {
            let walk = Walk::for_chaos_game(last, Accuracy { length: Default::default(), ..accuracy })?;
            chaos(engine, &CoupledGame::new(walk, *raster, side, options.seed), options, own)?
        }
        WarpMethod::Hybrid => hybrid(engine, Walk::new(last, accuracy)?, source, raster, options, own)?,
        WarpMethod::Chaining => {
            let (found, chains) = cpu::warp::chain(&orbit_walk(last, accuracy, method)?, raster, own)?;
            (found, WarpSummary::Chaining { chains })
        }
        _ => refine(engine, &orbit_walk(last, accuracy, method)?, raster, accuracy.tolerance, options, own)?,
    };
    if !earlier.is_empty() {
        prepare(Walk::chain(earlier, accuracy)?)?.points(&mut found, progress.between(0.7, 1.0))?;
    }
    Ok((found, work))
}

/// For the algorithms whose orbits must stay in the picture.
fn orbit_walk<const D: usize>(
    pair: &SystemPair<D>,
    accuracy: Accuracy<D>,
    method: WarpMethod,
) -> Result<Walk<D>> {
    let walk = Walk::new(pair, accuracy)?;
    match walk.addressing {
        Addressing::Orbit(_) if pair.to.to_system == crate::geometry::Affine::identity() => Ok(walk),
        _ => Err(invalid!(
            "{method} needs a target attractor that fills the picture; use ‘method = auto’, chaos or hybrid"
        )),
    }
}

/// The claims of a game on one backend.
#[allow(clippy::large_enum_variant, reason = "a job has one at a time")]
enum Claims<const D: usize> {
    /// With the number of pixels that have been claimed.
    Host(cpu::warp::ClaimBuffer<D>, u64),
    Device(gpu::warp::ClaimBuffer<D>),
}

impl<const D: usize> Claims<D> {
    fn new(engine: &Engine, game: &CoupledGame<D>) -> Result<Self> {
        Ok(match engine {
            Engine::Cpu => Self::Host(cpu::warp::ClaimBuffer::new(game)?, 0),
            Engine::Gpu(gpu) => Self::Device(gpu::warp::ClaimBuffer::new(gpu, game)?),
        })
    }

    /// Plays a run of walkers.
    fn play(
        &mut self,
        game: &CoupledGame<D>,
        walkers: std::ops::Range<u64>,
        progress: Progress,
    ) -> Result<()> {
        if walkers.end > u32::MAX.into() {
            return Err(Error::Limit("that is too many orbit points; lower ‘samples’".into()));
        }
        match self {
            Self::Host(claim_buffer, claimed) => {
                claim_buffer.play(game, walkers, progress).map(|new| *claimed += new)
            }
            Self::Device(claim_buffer) => claim_buffer.play(game, walkers, progress),
        }
    }

    fn claimed(&self, game: &CoupledGame<D>) -> Result<u64> {
        match self {
            Self::Host(_, claimed) => Ok(*claimed),
            Self::Device(claim_buffer) => claim_buffer.claimed(game),
        }
    }

    fn positions(&self, game: &CoupledGame<D>) -> Result<Vec<[f32; D]>> {
        match self {
            Self::Host(claim_buffer, _) => claim_buffer.positions(game),
            Self::Device(claim_buffer) => claim_buffer.positions(game),
        }
    }
}

fn chaos<const D: usize>(
    engine: &Engine,
    game: &CoupledGame<D>,
    options: &WarpOptions,
    progress: Progress,
) -> Result<(Vec<[f32; D]>, WarpSummary)> {
    let walkers = game.walkers(options.samples.unwrap_or_else(|| game.enough_samples()));
    let mut claim_buffer = Claims::new(engine, game)?;
    claim_buffer.play(game, 0..walkers, progress)?;
    let found = claim_buffer.positions(game)?;
    let empty = found.iter().filter(|position| is_nowhere(**position)).count();
    if empty > 0 && game.walk.pair.to.fills {
        let total = found.len();
        progress.warn(&format!(
            "the chaos game left {empty} of {total} pixels empty; raise ‘samples’, or use ‘method = hybrid’"
        ));
    }
    Ok((found, WarpSummary::Chaos { points: walkers * u64::from(game.steps), empty }))
}

fn hybrid<const D: usize>(
    engine: &Engine,
    walk: Walk<D>,
    source: [u32; D],
    raster: &Raster<D>,
    options: &WarpOptions,
    progress: Progress,
) -> Result<(Vec<[f32; D]>, WarpSummary)> {
    /// Orbit points for each pixel between two looks at the rate of new pixels.
    const ROUND: f64 = 0.25;
    let accuracy = Accuracy::for_sizes(source, raster.whole);
    let side = source.into_iter().max().unwrap_or(1);
    let game = CoupledGame::new(Walk::for_chaos_game(&walk.pair, accuracy)?, *raster, side, options.seed);
    let mut claim_buffer = Claims::new(engine, &game)?;
    let (round, mut walkers, mut claimed) = (game.walkers(options.samples.unwrap_or(ROUND)), 0, 0);
    for turn in 0.. {
        let stage = progress.between(0.7 - 0.7 * 0.8f64.powi(turn), 0.7 - 0.7 * 0.8f64.powi(turn + 1));
        claim_buffer.play(&game, walkers..walkers + round, stage)?;
        let new = claim_buffer.claimed(&game)? - claimed;
        claimed += new;
        walkers += round;
        if options.samples.is_some() || !game.pays(round, new) {
            break;
        }
    }
    let mut found = claim_buffer.positions(&game)?;
    let empties: Vec<usize> = (0..found.len()).filter(|&index| is_nowhere(found[index])).collect();
    let mut rest = empties.iter().map(|&index| raster.center(index).map(|value| value as f32)).collect();
    Walks::new(engine, vec![walk], source, raster, progress.between(0.7, 0.7))?
        .points(&mut rest, progress.between(0.7, 1.0))?;
    empties.iter().zip(rest).for_each(|(&index, position)| found[index] = position);
    Ok((found, WarpSummary::Hybrid { points: walkers * u64::from(game.steps), rest: empties.len() }))
}

fn refine<const D: usize>(
    engine: &Engine,
    walk: &Walk<D>,
    raster: &Raster<D>,
    tolerance: f64,
    options: &WarpOptions,
    progress: Progress,
) -> Result<(Vec<[f32; D]>, WarpSummary)> {
    if raster.size != raster.whole {
        return Err(Error::Limit(
            "refine needs all positions at once, and they are too many; use ‘method = auto’".into(),
        ));
    }
    // What is left to move is at most c / (1 − c) times the last pass's move.
    let slowest = walk.pair.from.slowest().clamp(0.5, 0.9);
    let calm = tolerance * (1.0 - slowest) / slowest;
    let limit = options.passes.unwrap_or(walk.length as u32);
    let repeat = |pass: &mut dyn FnMut(Progress) -> Result<bool>| -> Result<WarpSummary> {
        let mut passes = 0;
        while passes < limit {
            let has_moved = pass(progress.part(passes as usize, limit as usize))?;
            passes += 1;
            if !has_moved && options.passes.is_none() {
                break;
            }
        }
        Ok(WarpSummary::Refine { passes })
    };
    match engine {
        Engine::Cpu => {
            let mut refiner = cpu::warp::Refiner::new(raster)?;
            let work = repeat(&mut |stage| refiner.pass(walk, calm, stage))?;
            Ok((refiner.positions, work))
        }
        Engine::Gpu(gpu) => {
            let (pair, mut refiner) = (PairOnGpu::new(gpu, walk)?, gpu::warp::Refiner::new(gpu, raster)?);
            let work = repeat(&mut |stage| {
                refiner.pass(gpu, &pair, calm, stage).and_then(|()| refiner.has_moved(gpu))
            })?;
            Ok((refiner.positions.read(gpu)?, work))
        }
    }
}
