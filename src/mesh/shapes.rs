//! Meshes that need no file.

use std::array::from_fn;

use super::{Corners, FileReference, Material, Mesh, Submesh, Welder};
use crate::geometry::length;

/// The triangles of a grid of `columns` × `rows` squares, whose corners are numbered row by row.
fn grid(columns: u32, rows: u32) -> impl Iterator<Item = [u32; 3]> {
    (0..rows).flat_map(move |row| (0..columns).map(move |column| row * (columns + 1) + column)).flat_map(
        move |corner| {
            let above = corner + columns + 1;
            [[corner, corner + 1, above + 1], [corner, above + 1, above]]
        },
    )
}

/// The corners of that grid, in the unit square.
fn grid_corners(columns: u32, rows: u32) -> impl Iterator<Item = [f64; 2]> {
    let fraction = |step: u32, steps: u32| f64::from(step) / f64::from(steps);
    (0..=rows).flat_map(move |row| (0..=columns).map(move |at| [fraction(at, columns), fraction(row, rows)]))
}

/// Closed spheres round the origin, each with about `detail` edges along half its equator.
/// Every second one faces inwards, so that together they bound solid shells.
pub(crate) fn spheres(radii: &[f64], detail: usize) -> Mesh {
    // A cube's faces, ruled at equal angles and pushed out. An even count puts vertices on the axes.
    let steps = (detail as u32).div_ceil(4) * 2;
    let (mut welder, mut triangles) = (Welder::default(), Vec::new());
    for (index, radius) in radii.iter().enumerate() {
        for (axis, side) in (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
            let vertex = |corner: [f64; 2]| {
                let [u, v] =
                    corner.map(|at| ((2.0 * at - 1.0) * f64::from(steps)).round() / f64::from(steps));
                let mut on_cube = [side, side * u, v].map(|at| (at * std::f64::consts::FRAC_PI_4).tan());
                on_cube.rotate_right(axis);
                // Summed in order of size, so that faces which share a vertex round it alike.
                let mut sizes = on_cube.map(f64::abs);
                sizes.sort_by(f64::total_cmp);
                welder.index_of(from_fn(|k| (radius * on_cube[k] / length(sizes)) as f32))
            };
            let vertices: Vec<u32> = grid_corners(steps, steps).map(vertex).collect();
            let facing = |[a, b, c]: [u32; 3]| if index % 2 == 0 { [a, b, c] } else { [c, b, a] };
            triangles.extend(grid(steps, steps).map(|corners| facing(corners.map(|k| vertices[k as usize]))));
        }
    }
    Mesh { positions: welder.positions, triangles, ..Mesh::default() }
}

/// A flat sheet that faces along z, 1 high and `aspect` wide, with `detail` edges along its longer
/// side. It shows `texture`, or with none a chequer in its faces' colours.
pub(crate) fn sheet(aspect: f64, detail: usize, texture: Option<FileReference>) -> Mesh {
    const CHEQUER: [[f32; 4]; 2] = [[0.93, 0.89, 0.8, 1.0], [0.16, 0.45, 0.55, 1.0]];
    let [columns, rows] =
        [aspect.min(1.0), aspect.recip().min(1.0)].map(|side| (side * detail as f64).ceil() as u32);
    let triangles: Vec<_> = grid(columns, rows).collect();
    let values = grid_corners(columns, rows).map(|corner| corner.map(|at| at as f32)).collect();
    let mut mesh = Mesh {
        positions: grid_corners(columns, rows).map(|[u, v]| [u * aspect, v, 0.0]).collect(),
        texture_coordinates: Some(Corners { values, indices: triangles.clone() }),
        triangles,
        ..Mesh::default()
    };
    if let Some(texture) = texture {
        mesh.materials = vec![Material::showing("sheet", texture)];
        mesh.parts = vec![Submesh { material: Some(0), ..Submesh::default() }];
    } else {
        let shade = |square: u32| (square % columns * 8 / columns + square / columns * 8 / rows) % 2;
        mesh.face_colors = (0..2 * columns * rows).map(|face| CHEQUER[shade(face / 2) as usize]).collect();
    }
    mesh
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::testing::{area, is_watertight};

    #[test]
    fn nested_spheres_bound_a_shell() {
        let mesh = spheres(&[1.0, 0.5], 100);
        assert!(is_watertight(&mesh));
        let shell = 4.0 / 3.0 * std::f64::consts::PI * (1.0 - 0.125);
        assert!((mesh.enclosed_volume().unwrap() / shell - 1.0).abs() < 1e-3);
    }

    #[test]
    fn a_sheet_has_its_picture_s_proportions() {
        let mesh = sheet(1.5, 12, None);
        assert_eq!(mesh.triangles.len(), 2 * 12 * 8);
        assert!((area(&mesh) - 1.5).abs() < 1e-12);
    }
}
