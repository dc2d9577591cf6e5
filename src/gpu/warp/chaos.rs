//! The coupled chaos game.

use std::array::from_fn;
use std::ops::Range;

use wgpu::Buffer;

use super::{PairOnGpu, Positions, RasterUniform};
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::base::random::seed_words;
use crate::gpu::{Batches, Counters, Gpu, WORKGROUP, shader};
use crate::plan::warp::{Addressing, CoupledGame};

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub(super) struct CoupledGameUniform {
    pub source_start: [f32; 4],
    pub target_start: [f32; 4],
    pub seed: [u32; 2],
    pub first_walker: u32,
    pub bits: u32,
    pub warm_up: u32,
    pub steps: u32,
    pub ranks_by_address: u32,
    pub pixels: u32,
}

impl CoupledGameUniform {
    fn new<const D: usize>(game: &CoupledGame<D>, first_walker: u64) -> Self {
        let [source_start, target_start] =
            game.starts.map(|start| from_fn(|k| start.get(k).map_or(0.0, |&at| at as f32)));
        Self {
            source_start,
            target_start,
            seed: seed_words(game.seed),
            first_walker: first_walker as u32,
            bits: game.coordinate_bits,
            warm_up: game.warm_up,
            steps: game.steps,
            ranks_by_address: game.ranks_by_address.into(),
            pixels: game.raster.count() as u32,
        }
    }
}

/// What follows the pair's own source.
pub(super) fn source<const D: usize>(game: &CoupledGame<D>) -> String {
    let test = match game.walk.addressing {
        Addressing::Orbit(_) => "step_back(p).index == index",
        _ => "is_first_mask(index, p)",
    };
    let (code, is_ruled) = (
        shader!("shared/opaque", "shared/random", "shared/receipt", "warp/shared/raster", "warp/chaos"),
        game.is_ruled,
    );
    format!(
        "{code}const IS_RULED = {is_ruled};\nfn keeps_to_masks(index: u32, p: Point) -> bool {{ return {test}; }}\n"
    )
}

/// Each pixel's best claim so far.
pub(crate) struct ClaimBuffer<const D: usize> {
    gpu: Gpu,
    pair: PairOnGpu,
    choices: Buffer,
    claims: Buffer,
    raster: Buffer,
    /// The walkers that have been submitted, and what they counted.
    walkers: u64,
    counters: Counters,
}

impl<const D: usize> ClaimBuffer<D> {
    pub fn new(gpu: &Gpu, game: &CoupledGame<D>) -> Result<Self> {
        let choice = |([limit, other], share): (&[u32; 2], &[f64; 2])| {
            [*limit, *other, (share[0] as f32).to_bits(), (share[1] as f32).to_bits()]
        };
        let choices: Vec<[u32; 4]> = game.alias_table.columns.iter().zip(&game.shares).map(choice).collect();
        Ok(Self {
            gpu: gpu.clone(),
            pair: PairOnGpu::new(gpu, &game.walk)?,
            choices: gpu.storage(&choices)?,
            claims: gpu.zeroed::<[u32; D]>(game.raster.count())?,
            raster: gpu.uniform(&RasterUniform::from(&game.raster))?,
            walkers: 0,
            counters: Counters::default(),
        })
    }

    /// Submits a run of walkers.
    pub fn play(&mut self, game: &CoupledGame<D>, walkers: Range<u64>, progress: Progress) -> Result<()> {
        let (gpu, count) = (&self.gpu, walkers.end - walkers.start);
        let parameters = gpu.uniform(&CoupledGameUniform::new(game, walkers.start))?;
        let own = [
            ("parameters", &parameters),
            ("choices", &self.choices),
            ("claims", &self.claims),
            ("raster", &self.raster),
        ];
        let kernel = gpu.kernel(&(self.pair.source.clone() + &source(game)), "play")?;
        let mut batches = Batches::new(gpu, &kernel, count as usize)?;
        // A walker takes far longer than a pixel.
        (batches.first_workgroups, batches.counters) = (gpu.tuning.pick(256, 16), self.counters.clone());
        self.walkers += count;
        batches.submit_all(gpu, &[&self.pair.bindings()[..], &own].concat(), progress)
    }

    /// Waits for all walkers.
    fn finish(&self) -> Result<()> {
        self.gpu.wait()?;
        match self.counters.sums() {
            [finished] if finished == self.walkers => Ok(()),
            _ => Err(self.gpu.failure("it ended the chaos game's walkers early")),
        }
    }

    /// Waits for all walkers, and counts the pixels that have been claimed.
    pub fn claimed(&self, game: &CoupledGame<D>) -> Result<u64> {
        let (gpu, group) = (&self.gpu, WORKGROUP as usize);
        let parameters = gpu.uniform(&CoupledGameUniform::new(game, 0))?;
        let kernel = gpu.kernel(&(self.pair.source.clone() + &source(game)), "count_claims")?;
        let mut batches = Batches::new(gpu, &kernel, game.raster.count().div_ceil(group * group) * group)?;
        let bindings = [("parameters", &parameters), ("settled_claims", &self.claims)];
        batches.submit_all(gpu, &bindings, Progress::new(&()))?;
        self.finish()?;
        Ok(batches.counters.sums::<1>()[0])
    }

    pub fn positions(&self, game: &CoupledGame<D>) -> Result<Vec<[f32; D]>> {
        let positions = Positions::zeroed(&self.gpu, game.raster.count())?;
        let parameters = self.gpu.uniform(&CoupledGameUniform::new(game, 0))?;
        let bindings = [
            ("parameters", &parameters),
            ("claims", &self.claims),
            ("raster", &self.raster),
            ("positions", &positions.buffer),
        ];
        self.pair.for_each(
            &self.gpu,
            &source(game),
            "read_claims",
            &bindings,
            positions.count,
            Progress::new(&()),
        )?;
        let positions = positions.read(&self.gpu)?;
        self.finish().map(|()| positions)
    }
}
