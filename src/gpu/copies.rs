//! The deterministic algorithm: the Hutchinson operator, which applies every map to a whole set of points.

use std::collections::VecDeque;

use wgpu::Buffer;

use super::histogram::DeviceHistogram;
use super::method::Pass;
use super::{Batches, Counters, Gpu, Kernel, TintedMap, shader};
use crate::base::error::Result;
use crate::formula::{Builder, Numbers, Parameters, WGSL_LIBRARY};
use crate::picture::SampleCounts;
use crate::plan::copies::{Copies, PointGrid};
use crate::scene::{Coloring, Shape, Tint};

const PLOT: &str = shader!("shared/batch", "shared/receipt", "histogram/mod", "copies/plot");

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct CopyUniform {
    from_cells: TintedMap,
    to_cells: TintedMap,
    origin: [i32; 2],
    size: [u32; 2],
    source_across: u32,
    salt: u32,
    padding: [u32; 2],
}

/// The WGSL for a map, and the numbers that it reads. Maps of one form share their WGSL.
fn map_source(shape: &Shape, parameters: &Parameters) -> Result<(String, Vec<f32>)> {
    if let Shape::Affine(map) = shape {
        let TintedMap { row_x, row_y } = TintedMap::new(map, Tint::NONE);
        let source =
            shader!("shared/batch", "shared/random", "shared/tinted_map", "copies/mod", "copies/affine");
        return Ok((source.to_owned(), [row_x, row_y].concat()));
    }
    let mut builder = Builder::new(Numbers::Buffered);
    let point = [builder.input(), builder.input()];
    let image = shape.lower(&mut builder, parameters, point)?;
    let program = builder.finish(&image);
    let code = program.wgsl("apply_map", |index| format!("numbers[{index}]"));
    Ok((
        [shader!("shared/batch", "shared/random", "shared/tinted_map", "copies/mod"), WGSL_LIBRARY, &code]
            .concat(),
        program.gpu_numbers(),
    ))
}

pub(crate) struct CopiesPass {
    gpu: Gpu,
    copies: Copies,
    /// Each map's kernel and numbers.
    maps: Vec<(Kernel, Buffer)>,
    source: Buffer,
    step: usize,
    /// What is left to submit of the last step that was begun.
    tasks: VecDeque<Task>,
    plotted: Counters,
}

/// A kernel's run over a grid, with its buffers but for the histogram's.
struct Task {
    batches: Batches,
    buffers: Vec<(&'static str, Buffer)>,
}

impl CopiesPass {
    pub fn new(gpu: &Gpu, copies: &Copies) -> Result<Self> {
        let maps = copies.maps.iter().map(|map| {
            let (source, numbers) = map_source(&map.shape, &copies.parameters)?;
            Ok((gpu.kernel(&source, "copy_once")?, gpu.storage(&numbers)?))
        });
        Ok(Self {
            gpu: gpu.clone(),
            maps: maps.collect::<Result<_>>()?,
            source: gpu.storage(&copies.start)?,
            copies: copies.clone(),
            step: 0,
            tasks: VecDeque::new(),
            plotted: Counters::default(),
        })
    }

    fn plan_copies(&mut self, histogram: &DeviceHistogram) -> Result<()> {
        let (gpu, grid) = (&self.gpu, &self.copies.grids[self.step]);
        let (to_cells, target) = self.copies.target(self.step, histogram.window);
        let (dots, salts) = (gpu.zeroed::<u32>(target.bins())?, Copies::salts(self.step));
        for ((map, (kernel, numbers)), salt) in self.copies.maps.iter().zip(&self.maps).zip(salts) {
            let copy = gpu.uniform(&CopyUniform {
                from_cells: TintedMap::new(&grid.from_cells, map.tint),
                to_cells: TintedMap::new(&to_cells, Tint::NONE),
                origin: target.origin,
                size: target.size,
                source_across: grid.size[0],
                salt,
                padding: [0; 2],
            })?;
            let buffers = [("copy", &copy), ("source", &self.source), ("dots", &dots), ("numbers", numbers)];
            let buffers = buffers.map(|(name, buffer)| (name, buffer.clone())).into();
            self.tasks.push_back(Task { batches: Batches::new(gpu, kernel, grid.cells())?, buffers });
        }
        (self.source, self.step) = (dots, self.step + 1);
        Ok(())
    }

    fn plan_plot(&mut self, histogram: &DeviceHistogram) -> Result<()> {
        let gpu = &self.gpu;
        let is_colored = gpu.uniform(&u32::from(self.copies.set_coloring.coloring == Coloring::Address))?;
        let batches = Batches::new(
            gpu,
            &gpu.kernel(&super::histogram::writer(gpu, PLOT), "plot")?,
            histogram.window.bins(),
        )?;
        self.plotted = batches.counters.clone();
        let buffers = vec![("is_colored", is_colored), ("source", self.source.clone())];
        self.tasks.push_back(Task { batches, buffers });
        Ok(())
    }
}

impl Pass for CopiesPass {
    fn advance(&mut self, histogram: &DeviceHistogram) -> Result<f64> {
        if self.tasks.is_empty() && self.step < self.copies.grids.len() {
            self.plan_copies(histogram)?;
            if self.step == self.copies.grids.len() {
                self.plan_plot(histogram)?;
            }
        }
        if let Some(Task { batches, buffers }) = self.tasks.front_mut() {
            let own = buffers.iter().map(|(name, buffer)| (*name, buffer));
            batches.submit(&self.gpu, &own.chain(histogram.bindings()).collect::<Vec<_>>())?;
            self.tasks.pop_front_if(|task| task.batches.done() >= 1.0);
        }
        let steps = self.step - usize::from(!self.tasks.is_empty());
        let cells = |grids: &[PointGrid]| grids.iter().map(PointGrid::cells).sum::<usize>() as f64;
        Ok(cells(&self.copies.grids[..steps]) / cells(&self.copies.grids))
    }

    fn counts(&self) -> Result<SampleCounts> {
        let [plotted] = self.plotted.sums();
        Ok(SampleCounts { plotted, ..SampleCounts::default() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Affine2;
    use crate::gpu::check::{assert_layout, assert_portable};
    use crate::gpu::histogram::portable_writer;

    #[test]
    fn the_shaders_are_portable_and_laid_out_as_the_host_is() {
        portable_writer(PLOT);
        for shape in [
            Shape::Affine(Affine2::identity()),
            Shape::Corners([[0.0, 0.0], [0.5, 0.0], [0.6, 0.4], [0.0, 0.5]]),
        ] {
            let (source, _) = map_source(&shape, &Parameters::new()).unwrap();
            assert_portable(&source);
            assert_layout!(&source, CopyUniform { from_cells, to_cells, origin, size, source_across, salt });
        }
    }
}
