//! Dynamic resolution: fitting drafts to a budget of time.

use std::time::Duration;

use crate::gpu::Tuning;

/// What a draft may take, so that a frame with a new one takes little longer than any other.
pub(super) const TIME_BUDGET: Duration = Duration::from_millis(12);

/// How many of the window's pixels a draft's pixel can be wide. Few steps keep buffers reusable.
const DOWNSCALES: [f64; 11] = [1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 6.0, 8.0, 12.0, 16.0, 24.0];

/// A draft has at least this many pixels along its longer side, whatever they cost.
const FEWEST_PIXELS: f64 = 120.0;

/// On a GPU, fewer pixels or samples than these would leave most of it idle, and save no time.
const PIXELS_TO_FILL_A_GPU: f64 = (1 << 16) as f64;
const SAMPLES_TO_FILL_A_GPU: f64 = (1 << 22) as f64;

/// Samples a pixel that a draft gets before it gets more pixels.
const FEWEST_SAMPLES: f64 = 1.0;

/// How rough a quick picture is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::viewer) struct DraftQuality {
    /// The width of one of its pixels, in the window's.
    pub downscale: f64,
    /// For each of the draft's own pixels.
    pub samples: f64,
}

/// The pixels that cover `size` when each is `downscale` wide.
pub(super) fn reduced(size: [u32; 2], downscale: f64) -> [u32; 2] {
    let width = (f64::from(size[0]) / downscale).ceil();
    [width as u32, (f64::from(size[1]) * width / f64::from(size[0]) - 1e-9).ceil() as u32]
}

pub(super) struct DynamicResolution {
    /// Samples in all of a draft. Where pixels take no samples, it is a number of pixels.
    sample_budget: f64,
    tuning: Tuning,
}

impl DynamicResolution {
    pub fn new(tuning: Tuning) -> Self {
        Self { sample_budget: tuning.pick(SAMPLES_TO_FILL_A_GPU, 1e5), tuning }
    }

    pub fn draft(&mut self, size: [u32; 2]) -> DraftQuality {
        let [width, height] = size.map(f64::from);
        let filling = self.tuning.pick((width * height / PIXELS_TO_FILL_A_GPU).sqrt(), f64::INFINITY);
        let coarsest = (width.max(height) / FEWEST_PIXELS).min(filling).max(1.0);
        // A budget that cannot be spent or saved must not pile up.
        let least = FEWEST_SAMPLES * width * height / coarsest.powi(2);
        self.sample_budget = self.sample_budget.clamp(least / 2.0, 64.0 * width * height);
        let samples = |downscale: f64| self.sample_budget * downscale.powi(2) / (width * height);
        let fits = |downscale: &f64| samples(*downscale) >= FEWEST_SAMPLES;
        let downscale = DOWNSCALES.into_iter().find(fits).unwrap_or(coarsest).min(coarsest);
        let fewest = self.tuning.pick(SAMPLES_TO_FILL_A_GPU, 0.0) * downscale.powi(2) / (width * height);
        DraftQuality { downscale, samples: samples(downscale).max(fewest) }
    }

    /// Learns from a draft that took `planning` on the host, which no roughness saves, and then `rendering`.
    pub fn learn(&mut self, planning: Duration, rendering: Duration) {
        let allowed = TIME_BUDGET.saturating_sub(planning).max(planning);
        // One draft that had to wait for a compiler says little.
        self.sample_budget *=
            allowed.div_duration_f64(rendering.max(Duration::from_micros(1))).powf(0.6).clamp(0.5, 1.5);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The draft, and its time, that a device of this many samples a second ends up with.
    fn settled(tuning: Tuning, size: [u32; 2], rate: f64) -> (DraftQuality, Duration) {
        let mut resolution = DynamicResolution::new(tuning);
        let mut frame = || {
            let draft = resolution.draft(size);
            let [width, height] = reduced(size, draft.downscale);
            let time = Duration::from_secs_f64(f64::from(width * height) * draft.samples / rate);
            resolution.learn(Duration::ZERO, time);
            (draft, time)
        };
        (0..40).map(|_| frame()).last().unwrap()
    }

    #[test]
    fn drafts_come_to_take_the_budget_on_slow_and_fast_devices() {
        for (size, rate, is_coarse) in
            [([1280, 720], 5e6, true), ([1280, 720], 2e9, false), ([5120, 2880], 2e7, true)]
        {
            let (draft, time) = settled(Tuning::Software, size, rate);
            assert!((0.9..1.1).contains(&time.div_duration_f64(TIME_BUDGET)), "{time:?} at {rate}");
            assert_eq!(draft.downscale > 1.0, is_coarse);
        }
    }

    #[test]
    fn a_draft_keeps_some_pixels_however_slow_the_device_is() {
        assert_eq!(reduced([1200, 600], settled(Tuning::Software, [1200, 600], 10.0).0.downscale), [120, 60]);
        assert_eq!(reduced([1, 1], settled(Tuning::Software, [1, 1], 10.0).0.downscale), [1, 1]);
    }

    #[test]
    fn a_draft_fills_a_gpu_however_long_it_takes_and_grows_on_a_quick_one() {
        for size in [[640, 480], [1920, 1080], [5120, 2880]] {
            let (draft, _) = settled(Tuning::Hardware, size, 10.0);
            let pixels = reduced(size, draft.downscale).map(f64::from).into_iter().product::<f64>();
            assert!((65_536.0..70_000.0).contains(&pixels) && pixels * draft.samples >= 4e6, "{draft:?}");
        }
        let (_, time) = settled(Tuning::Hardware, [1920, 1080], 5e9);
        assert!((0.9..1.1).contains(&time.div_duration_f64(TIME_BUDGET)), "{time:?}");
    }
}
