//! The rate of bare writes to a histogram, at random places.

use crate::base::error::{Result, invalid};
use crate::base::progress::Progress;
use crate::base::random::Random;
use crate::bench::{Bench, ResultRow};
use crate::gpu::{self, shader};
use crate::picture::HostHistogram;
use crate::picture::{BinWindow, Tile};
use crate::plan::{FULL_WEIGHT, PackedColor, PackedPalette};
use crate::scene::{Palette, Rgb};

const SOURCE: &str = shader!("shared/batch", "shared/random", "histogram/mod", "bench/bare_writes");

/// The writes of an invocation, as in the shader, and of a chunk on the CPU.
const INVOCATION: u64 = 256;
const CHUNK: u64 = 1 << 18;

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    let writes = (bench.size(5000, 5000).1 as u64).next_multiple_of(CHUNK);
    for device in bench.machine.backends() {
        let engine = device.open()?;
        for size in [[256, 256], [1920, 1080]] {
            let window = BinWindow::around(Tile::whole(size), 1, 0);
            let (time, histogram) = match engine.gpu() {
                None => bench.time(|| on_cpu(window, writes))?,
                Some(gpu) => {
                    let histogram = gpu::histogram::DeviceHistogram::new(
                        gpu,
                        window,
                        &PackedPalette::of(&Palette::default()),
                    )?;
                    let (kernel, invocations) = (
                        gpu.kernel(&gpu::histogram::writer(gpu, SOURCE), "scatter")?,
                        (writes / INVOCATION) as usize,
                    );
                    let run = || {
                        gpu.for_each(&kernel, &histogram.bindings(), invocations, Progress::new(&()))
                            .and_then(|()| gpu.wait())
                    };
                    (bench.time(run)?.0, histogram.read(gpu)?)
                }
            };
            let hits = (0..window.bins()).map(|bin| histogram.get(bin)[3]).sum::<u64>() / FULL_WEIGHT;
            if hits != writes * if engine.gpu().is_none() { 1 } else { time.runs as u64 } {
                return Err(invalid!("{} lost writes: {hits} arrived", device.label()));
            }
            let work = format!("bare random writes, {}×{}", size[0], size[1]);
            bench.keep(ResultRow::new(&work, &device, time));
            bench.figure(work, &device, writes as f64 / time.median / 1e6, " M/s", None);
        }
    }
    Ok(())
}

fn on_cpu(window: BinWindow, writes: u64) -> Result<HostHistogram> {
    let (histogram, packed_color) = (HostHistogram::new(window)?, PackedColor::of(Rgb([128; 3])));
    histogram.fill(0..writes / CHUNK, Progress::new(&()), |chunk, plotter| {
        let mut random = Random::new(0, chunk);
        for _ in 0..CHUNK {
            plotter.accumulate((((random.bits() >> 32) * window.bins() as u64) >> 32) as usize, packed_color);
        }
    })?;
    Ok(histogram)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_shader_is_portable() {
        crate::gpu::histogram::portable_writer(super::SOURCE);
    }
}
