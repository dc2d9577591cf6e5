//! Applying every map to a whole set of points.

use wgpu::Buffer;

use super::histogram::DeviceHistogram;
use super::method::Pass;
use super::{Gpu, Kernel, Step, shader};
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::base::random::Random;
use crate::formula::{Builder, Numbers, Parameters, WGSL_LIBRARY};
use crate::picture::SampleCounts;
use crate::plan::copies::{Copies, Grid};
use crate::scene::{Coloring, Shape, Tint};

const STAMP: &str = shader!("shared/batch", "histogram/mod", "copies/plot");

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Copy {
    from_cells: Step,
    to_cells: Step,
    origin: [i32; 2],
    size: [u32; 2],
    source_across: u32,
    salt: u32,
    padding: [u32; 2],
}

/// The WGSL for a map, and the numbers that it reads. Maps of one form share their WGSL.
fn lens_source(shape: &Shape, parameters: &Parameters) -> Result<(String, Vec<f32>)> {
    if let Shape::Affine(map) = shape {
        let Step { row_x, row_y } = Step::new(map, Tint::NONE);
        let source =
            shader!("shared/batch", "shared/random", "shared/tinted_map", "copies/mod", "copies/affine");
        return Ok((source.to_owned(), [row_x, row_y].concat()));
    }
    let mut builder = Builder::new(Numbers::Buffered);
    let point = [builder.input(), builder.input()];
    let image = shape.lower(&mut builder, parameters, point)?;
    let program = builder.finish(&image);
    let lens = program.wgsl("lens", |index| format!("numbers[{index}]"));
    Ok((
        [shader!("shared/batch", "shared/random", "shared/tinted_map", "copies/mod"), WGSL_LIBRARY, &lens]
            .concat(),
        program.gpu_numbers(),
    ))
}

pub(crate) struct Copier {
    gpu: Gpu,
    copies: Copies,
    /// Each map's kernel and numbers.
    lenses: Vec<(Kernel, Buffer)>,
    source: Buffer,
    step: usize,
    counts: SampleCounts,
}

impl Copier {
    pub fn new(gpu: &Gpu, copies: &Copies) -> Result<Self> {
        let lenses = copies.lenses.iter().map(|lens| {
            let (source, numbers) = lens_source(&lens.shape, &copies.parameters)?;
            Ok((gpu.kernel(&source, "copy_dots")?, gpu.storage(&numbers)?))
        });
        Ok(Self {
            gpu: gpu.clone(),
            lenses: lenses.collect::<Result<_>>()?,
            source: gpu.storage(&copies.start)?,
            copies: copies.clone(),
            step: 0,
            counts: SampleCounts::default(),
        })
    }

    fn copy_once(&mut self, histogram: &DeviceHistogram) -> Result<()> {
        let (gpu, grid) = (&self.gpu, &self.copies.grids[self.step]);
        let (to_cells, target) = self.copies.target(self.step, histogram.window);
        let (dots, mut random) = (gpu.zeroed::<u32>(target.bins())?, Random::new(self.step as u64, 0));
        for (lens, (kernel, numbers)) in self.copies.lenses.iter().zip(&self.lenses) {
            let copy = gpu.uniform(&Copy {
                from_cells: Step::new(&grid.from_cells, lens.tint),
                to_cells: Step::new(&to_cells, Tint::NONE),
                origin: target.origin,
                size: target.size,
                source_across: grid.size[0],
                salt: random.bits() as u32,
                padding: [0; 2],
            })?;
            let bindings = [("copy", &copy), ("source", &self.source), ("dots", &dots), ("numbers", numbers)];
            gpu.for_each(kernel, &bindings, grid.cells(), Progress::new(&()))?;
        }
        (self.source, self.step) = (dots, self.step + 1);
        Ok(())
    }

    fn stamp(&mut self, histogram: &DeviceHistogram) -> Result<()> {
        let gpu = &self.gpu;
        let is_colored = gpu.uniform(&u32::from(self.copies.marks.coloring == Coloring::Address))?;
        let count = gpu.zeroed::<u32>(1)?;
        let own = [("is_colored", &is_colored), ("source", &self.source), ("count", &count)];
        let bindings = [&own[..], &histogram.bindings()].concat();
        gpu.for_each(&gpu.kernel(STAMP, "stamp")?, &bindings, histogram.window.bins(), Progress::new(&()))?;
        self.counts.plotted = gpu.read::<u32>(&count, 1)?[0].into();
        Ok(())
    }
}

impl Pass for Copier {
    fn advance(&mut self, histogram: &DeviceHistogram) -> Result<f64> {
        if self.step < self.copies.grids.len() {
            self.copy_once(histogram)?;
            if self.step == self.copies.grids.len() {
                self.stamp(histogram)?;
            }
        }
        let cells = |grids: &[Grid]| grids.iter().map(Grid::cells).sum::<usize>() as f64;
        Ok(cells(&self.copies.grids[..self.step]) / cells(&self.copies.grids))
    }

    fn counts(&self) -> SampleCounts {
        self.counts
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Affine2;
    use crate::gpu::check::{assert_layout, assert_portable};

    #[test]
    fn the_shaders_are_portable_and_laid_out_as_the_host_is() {
        assert_portable(STAMP);
        for shape in [
            Shape::Affine(Affine2::identity()),
            Shape::Corners([[0.0, 0.0], [0.5, 0.0], [0.6, 0.4], [0.0, 0.5]]),
        ] {
            let (source, _) = lens_source(&shape, &Parameters::new()).unwrap();
            assert_portable(&source);
            assert_layout!(&source, Copy { from_cells, to_cells, origin, size, source_across, salt });
        }
    }
}
