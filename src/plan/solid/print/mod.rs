//! A 3D attractor as a solid that can be printed.
//!
//! ```text
//! words | closure | points ──> voxels ──> thickened, joined, filled ──> boundary ──> smoothed, placed
//! ```

mod boundary;
mod closure;
mod colors;
mod grid;
mod shape;
mod words;

use self::grid::PrintGrid;
use self::shape::BoxedAttractor;
use super::cloud::PointCloud;
use crate::base::error::{Result, invalid};
use crate::base::memory;
use crate::base::progress::Progress;
use crate::geometry::{Affine3, Point};
use crate::mesh::QuadMesh;
use crate::plan::palette_entry;
use crate::scene::camera::Up;
use crate::volume::set::Components;

/// How the mesh of a 3D attractor follows its voxels.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::EnumMessage, strum::IntoStaticStr, strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum MeshSurface {
    /// The voxels' own faces, with exactly their volume
    Blocks,
    /// With the steps smoothed away
    Smooth,
}

/// What is asked of a solid. What is left open follows from the attractor.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PrintSettings {
    /// Along the attractor's longest side. The thickness adds more.
    pub voxels: Option<usize>,
    /// Of thin parts, as a share of the finished solid's longest side. At most a half.
    pub thickness: f64,
    pub surface: Option<MeshSurface>,
    pub has_colors: bool,
}

/// A solid whose voxels are still to be marked.
pub(crate) struct PrintPlan<'a> {
    cloud: &'a PointCloud,
    attractor: BoxedAttractor,
    grid: PrintGrid,
    surface: MeshSurface,
    /// Voxels along the attractor's longest side.
    pub side: usize,
    /// Voxels across the ball that thickens it.
    diameter: usize,
}

/// A closed, manifold mesh that faces outwards.
pub(crate) struct Solid {
    pub mesh: QuadMesh,
    pub components: Components,
}

impl<'a> PrintPlan<'a> {
    pub fn new(cloud: &'a PointCloud, settings: PrintSettings) -> Result<Self> {
        let attractor = BoxedAttractor::of(cloud);
        if attractor.reach == [0.0; 3] {
            return Err(invalid!("the attractor is a single point, which has no solid; move a map"));
        }
        let side = settings.voxels.unwrap_or_else(|| attractor.usual_voxels());
        // The finished solid is side + diameter − 1 voxels long, and the ball is to be that share of it.
        let diameter = settings.thickness * (side - 1) as f64 / (1.0 - settings.thickness);
        let diameter = ((diameter - 1e-9).ceil() as usize).max(1);
        let grid = PrintGrid::new(attractor.reach, side, diameter, settings.has_colors)?;
        let surface = settings.surface.unwrap_or_else(|| attractor.usual_surface());
        Ok(Self { cloud, attractor, grid, surface, side, diameter })
    }

    /// Marks the voxels of an attractor that is bounded.
    pub fn mark_attractor(&mut self, progress: Progress) -> Result<()> {
        if !words::mark_pieces(&self.attractor, &mut self.grid, progress)? {
            progress.note("the attractor has too many pieces to list, so its voxels are found by a search of its points");
            self.grid.voxels.clear();
            closure::mark_closure(self.cloud, &mut self.grid, progress)?;
        }
        Ok(())
    }

    /// Marks the voxel of a point in the cloud's coordinates, unless it strays from the cloud's box.
    pub fn mark_point(&mut self, point: Point<3>, entry: u8) {
        if (0..3).all(|axis| point[axis].abs() <= self.cloud.reach[axis] + 1e-4) {
            self.grid.mark(self.grid.voxel_at(self.grid.from_unit.apply(point)), entry);
        }
    }

    /// The solid of the marked voxels, which are its units.
    pub fn finish(self, progress: Progress) -> Result<Solid> {
        let PrintGrid { mut voxels, mut colors, .. } = self.grid;
        if self.diameter > 1 {
            voxels = voxels.dilated(self.diameter, progress.between(0.0, 0.1))?;
        }
        voxels.join_contacts(progress.between(0.1, 0.3))?;
        let components = voxels.fill_cavities(progress.between(0.3, 0.4))?;
        if components.pieces == 0 {
            return Err(invalid!("no point fell in the attractor's box; raise ‘points’"));
        }
        if let Some(colors) = &mut colors {
            // Voxels that join others lie a little further out than the ball reaches.
            colors.spread(self.diameter / 2 + 2, progress.between(0.4, 0.45))?;
        }
        let usual = palette_entry(self.cloud.system.mean_color());
        let paint = colors.as_ref().map(|colors| (colors, usual));
        let mut mesh = boundary::boundary(&voxels, paint, progress.between(0.45, 0.7))?;
        mesh.palette = self.cloud.colors.to_vec();
        drop((voxels, colors));
        if self.surface == MeshSurface::Smooth {
            memory::check(QuadMesh::SMOOTHING_BYTES * mesh.positions.len() as u64, "smoothing the mesh")?;
            mesh.smooth(progress.between(0.7, 1.0))?;
        }
        Ok(Solid { mesh, components })
    }
}

impl Solid {
    /// Turns it so that its axis `from` points along `to`, and makes its longest side `length` long, with the
    /// lowest corner of its box at the origin. Returns the sides of that box.
    pub fn place(&mut self, [from, to]: [Up; 2], length: f64) -> [f64; 3] {
        let [upright, back] = [from, to].map(|up| match up {
            Up::X => [[0.0, -1.0, 0.0], [1.0, 0.0, 0.0], [0.0, 0.0, 1.0]],
            Up::Y => Affine3::identity().linear,
            Up::Z => [[1.0, 0.0, 0.0], [0.0, 0.0, 1.0], [0.0, -1.0, 0.0]],
        });
        let [upright, back] = [upright, back].map(|linear| Affine3 { linear, offset: [0.0; 3] });
        let turn = upright.then(&Affine3 { linear: std::array::from_fn(|axis| back.column(axis)), ..back });
        let bounds = self.mesh.bounds().mapped(&turn);
        let scale = length / bounds.size().into_iter().fold(0.0, f64::max);
        // The shift comes first and by itself, so that the lowest vertices are at exactly 0.
        self.mesh.transform(&turn.then(&Affine3::translation(bounds.min.map(|low| -low))));
        self.mesh.transform(&Affine3::scale([scale; 3]));
        bounds.size().map(|side| side * scale)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Scene;

    /// Its file would have 650 MB. The tests of the binary read the files of the levels before it.
    #[test]
    fn the_sponge_s_fifth_level_has_its_voxels_and_its_faces() {
        let cloud = PointCloud::of(&Scene::preset("sponge").unwrap()).unwrap();
        let settings = PrintSettings { voxels: Some(243), thickness: 0.0, surface: None, has_colors: false };
        let (mut plan, progress) = (PrintPlan::new(&cloud, settings).unwrap(), Progress::new(&()));
        plan.mark_attractor(progress).unwrap();
        let Solid { mesh, components } = plan.finish(progress).unwrap();
        let moment = |quad: &[u32; 4]| {
            let [a, b, _, d] = quad.map(|vertex| mesh.position(vertex));
            a[0] * ((b[1] - a[1]) * (d[2] - a[2]) - (b[2] - a[2]) * (d[1] - a[1]))
        };
        assert_eq!(mesh.quads.iter().map(moment).sum::<f64>(), 20f64.powi(5));
        assert_eq!(mesh.quads.len(), 2 * 20usize.pow(5) + 4 * 8usize.pow(5));
        assert_eq!(components, Components { pieces: 1, filled_cavities: 0 });
    }
}
