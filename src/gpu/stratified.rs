//! Stratified sampling.

use std::iter::Peekable;

use wgpu::Buffer;

use super::histogram::DeviceHistogram;
use super::method::{Pass, counts_of_points};
use super::{Counters, Gpu, Kernel, TintedMap, shader};
use crate::base::error::Result;
use crate::geometry::Affine2;
use crate::picture::SampleCounts;
use crate::plan::Share;
use crate::plan::stratified::{self, MAX_RUN, Strata};

const SOURCE: &str = shader!("shared/random", "shared/receipt", "histogram/mod", "stratified");

/// The most runs of a dispatch. Their points fit a count of 32 bits.
const MAX_RUNS: u32 = 32_768;

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct PackedRun {
    row_x: [f32; 4],
    row_y: [f32; 4],
    corner: [i32; 2],
    strata: u32,
    width: f32,
    first: u32,
    step: u32,
    count: u32,
    jitter: u32,
}

impl PackedRun {
    fn new(run: &stratified::StrataRun, entries: u32) -> Self {
        let corner = run.map.offset.map(f64::floor);
        let TintedMap { row_x, row_y } =
            TintedMap::new(&run.map.then(&Affine2::translation(corner.map(|v| -v))), run.tint);
        let stratified::StrataRun { strata, jitter, first, step, count, .. } = *run;
        let (corner, width) = (corner.map(|value| value as i32), entries as f32 / strata as f32);
        Self { row_x, row_y, corner, strata, width, first, step, count, jitter }
    }
}

/// What `unpack` in the shader reads. In the attractor's box, it is as exact as f32.
fn pack(&[x, y, color]: &stratified::TablePoint) -> [i32; 2] {
    const UNIT: f64 = (1 << 23) as f64;
    let high = |value: f64| ((value * UNIT).round().clamp(-UNIT, UNIT - 1.0) as i32) << 8;
    let [upper, lower] = ((color * 16_384.0).round() as i16).to_be_bytes().map(i32::from);
    [high(x) | upper, high(y) | lower]
}

pub(crate) struct StratifiedPass {
    gpu: Gpu,
    kernel: Kernel,
    table: Buffer,
    entries: u32,
    pending: Peekable<Box<dyn Iterator<Item = stratified::StrataRun> + Send>>,
    /// About how many points there will be.
    expected: f64,
    submitted: u64,
    counters: Counters,
}

impl StratifiedPass {
    pub fn new(gpu: &Gpu, strata: &Strata, share: Share, histogram: &DeviceHistogram) -> Result<Self> {
        let window = histogram.window.bounds();
        let table: Vec<[i32; 2]> = strata.table.iter().map(pack).collect();
        let total: f64 = strata.roots.iter().map(|root| root.mass).sum();
        let coarse = strata.split(strata.roots.clone(), window, (total / 1024.0).max(MAX_RUN.into()));
        let pending: Box<dyn Iterator<Item = _> + Send> =
            Box::new(strata.runs(strata.roots.clone(), window, share));
        Ok(Self {
            gpu: gpu.clone(),
            kernel: gpu.kernel(&super::histogram::writer(gpu, SOURCE), "sample_runs")?,
            entries: table.len() as u32,
            table: gpu.storage(&table)?,
            pending: pending.peekable(),
            expected: coarse.map(|piece| piece.mass).sum::<f64>() / f64::from(share.count),
            submitted: 0,
            counters: Counters::default(),
        })
    }
}

impl Pass for StratifiedPass {
    fn advance(&mut self, histogram: &DeviceHistogram) -> Result<f64> {
        // The pace is in runs of the greatest length.
        let portion = self.kernel.portion(1, self.gpu.tuning.pick(512, 64), MAX_RUNS);
        let (mut runs, mut points) = (Vec::new(), 0);
        while points < portion.size() * MAX_RUN
            && runs.len() < MAX_RUNS as usize
            && let Some(run) = self.pending.next()
        {
            points += run.count;
            runs.push(PackedRun::new(&run, self.entries));
        }
        if runs.is_empty() {
            return Ok(1.0);
        }
        let uploaded = self.gpu.storage(&runs)?;
        let bindings = [&[("runs", &uploaded), ("table", &self.table)][..], &histogram.bindings()].concat();
        let portion = portion.with_size(points.div_ceil(MAX_RUN));
        self.gpu.dispatch_paced(&self.kernel, &bindings, runs.len() as u32, portion, &self.counters)?;
        self.submitted += u64::from(points);
        let done = self.submitted as f64 / self.expected;
        Ok(if self.pending.peek().is_none() { 1.0 } else { done.min(0.999) })
    }

    fn counts(&self) -> Result<SampleCounts> {
        counts_of_points(&self.gpu, &self.counters, self.submitted)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::check::assert_layout;
    use crate::gpu::histogram::portable_writer;

    #[test]
    fn the_shader_is_portable_and_laid_out_as_the_host_is() {
        let source = &portable_writer(SOURCE);
        assert_layout!(source, PackedRun { row_x, row_y, corner, strata, width, first, step, count, jitter });
    }
}
