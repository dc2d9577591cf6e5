//! A 3D attractor into the file of a closed mesh, for printing.

use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::base::words::counted;
use crate::formats::mesh::{MeshEncoding, MeshFormat, write_quads};
use crate::plan::solid::cloud::PointCloud;
use crate::plan::solid::print::{PrintPlan, PrintSettings};
use crate::render::{Destination, Renderer, Summary};
use crate::scene::camera::Up;
use crate::scene::{Scene, brief};
use crate::volume::set::Components;

/// The longest side of a solid, unless the user says.
const USUAL_MILLIMETRES: f64 = 100.0;

impl Destination {
    /// Whether an attractor becomes a closed mesh in this format, and no cloud of points.
    pub(super) fn is_solid(&self, format: MeshFormat) -> bool {
        let settings = [self.voxels.is_some(), self.millimetres.is_some(), self.thickness.is_some()];
        format == MeshFormat::Stl || self.surface.is_some() || settings.contains(&true)
    }
}

impl Renderer {
    pub(super) fn export_solid(
        &self,
        scene: &Scene,
        destination: &Destination,
        format: MeshFormat,
        progress: Progress,
    ) -> Result<Summary> {
        let length = destination.millimetres.unwrap_or(USUAL_MILLIMETRES);
        let thickness = destination.thickness.unwrap_or(0.0);
        if thickness > length / 2.0 {
            return Err(Error::Usage(format!(
                "‘thickness’ is {} mm, which is over half of the solid's {} mm; lower it, or raise ‘millimetres’",
                brief(thickness),
                brief(length)
            )));
        }
        let settings = PrintSettings {
            voxels: destination.voxels.map(usize::from),
            thickness: thickness / length,
            surface: destination.surface,
            has_colors: format == MeshFormat::Ply || format.is_gltf(),
        };
        let cloud = PointCloud::of(scene)?;
        let (mut plan, marking) = (PrintPlan::new(&cloud, settings)?, progress.between(0.0, 0.3));
        let side = plan.side;
        if cloud.is_bounded {
            plan.mark_attractor(marking)?;
        } else {
            let count = destination.points_for_voxels(side)?;
            progress.warn(&format!(
                "the maps contract only on average, so the solid is that of {} of the chaos game, and ‘points’ changes it",
                counted(count as u64, "point")
            ));
            cloud.scatter(&self.current().engine, count, marking, |point, entry| {
                plan.mark_point(point, entry)
            })?;
        }
        let mut solid = plan.finish(progress.between(0.3, 0.6))?;
        // glTF prescribes its unit and its axes. The other formats have none, and get those of slicers.
        let (up, units_a_millimetre) = if format.is_gltf() { (Up::Y, 1e-3) } else { (Up::Z, 1.0) };
        let sides = solid.place([scene.camera.up.unwrap_or_default(), up], length * units_a_millimetre);
        let encoding = if destination.ascii { MeshEncoding::Text } else { MeshEncoding::Binary };
        write_quads(&solid.mesh, &destination.path, format, encoding, progress.between(0.6, 1.0))?;

        let Components { pieces, filled_cavities } = solid.components;
        if pieces > 1 {
            progress.warn(&format!("the solid is {pieces} separate pieces; to join them, raise ‘thickness’"));
        }
        let [x, y, z] = sides.map(|side| brief((100.0 * side / units_a_millimetre).round() / 100.0));
        let filled = match filled_cavities {
            0 => String::new(),
            1 => ", 1 sealed cavity filled".to_owned(),
            count => format!(", {count} sealed cavities filled"),
        };
        Ok(Summary(format!(
            "{}, {x}×{y}×{z} mm, {} triangles, {} across{filled}",
            counted(pieces as u64, "piece"),
            solid.mesh.triangles().len(),
            counted(side as u64, "voxel")
        )))
    }
}
