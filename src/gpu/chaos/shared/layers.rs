//! The chaos games of several layers, into one histogram.

use crate::base::error::Result;
use crate::gpu::Gpu;
use crate::gpu::chaos::{ChaosPass, WalkerRules, general};
use crate::gpu::histogram::{DeviceHistogram, palette_bindings};
use crate::gpu::method::Pass;
use crate::picture::SampleCounts;
use crate::plan::{Plan, Share};

struct LayerPass {
    pass: ChaosPass,
    samples: f64,
    /// How much of it has been submitted.
    done: f64,
}

/// The layer that is furthest behind goes next, so the points so far are a fair sample of all.
struct LayeredPass(Vec<LayerPass>);

/// A share of a plan's chaos game.
pub(crate) fn begin(gpu: &Gpu, plan: &Plan, share: Share) -> Result<Box<dyn Pass>> {
    if plan.scene.layers.is_empty() {
        return Ok(Box::new(ChaosPass::new(gpu, plan, share)?));
    }
    let layer = |plan: &Plan| {
        let mut rules = WalkerRules::of(gpu, plan, general::NO_CENSUS)?;
        rules.buffers.extend(palette_bindings(gpu, &plan.packed_palette)?);
        let pass = ChaosPass::with_rules(gpu, rules, plan.seed, share)?;
        Ok(LayerPass { pass, samples: plan.samples as f64, done: 0.0 })
    };
    Ok(Box::new(LayeredPass(plan.layers().iter().map(|plan| layer(plan)).collect::<Result<_>>()?)))
}

impl Pass for LayeredPass {
    fn advance(&mut self, histogram: &DeviceHistogram) -> Result<f64> {
        if let Some(layer) = self.0.iter_mut().min_by(|one, other| one.done.total_cmp(&other.done)) {
            layer.done = layer.pass.advance(histogram)?;
        }
        if self.0.iter().all(|layer| layer.done >= 1.0) {
            return Ok(1.0);
        }
        let total = |of: fn(&LayerPass) -> f64| self.0.iter().map(of).sum::<f64>();
        Ok((total(|layer| layer.done * layer.samples) / total(|layer| layer.samples)).min(1f64.next_down()))
    }

    #[cfg(feature = "viewer")]
    fn make_rough(&mut self) {
        self.0.iter_mut().for_each(|layer| layer.pass.make_rough());
    }

    fn counts(&self) -> Result<SampleCounts> {
        self.0.iter().try_fold(SampleCounts::default(), |sum, layer| Ok(sum + layer.pass.counts()?))
    }
}
