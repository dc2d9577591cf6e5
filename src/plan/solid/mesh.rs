//! A mesh as the passes that draw it take it.

use std::array::from_fn;

use image::RgbaImage;

use crate::geometry::Affine3;
use crate::mesh::{Mesh, Placement, TextureRole, Tiling, VertexColor};
use crate::picture::srgb::from_linear;

pub(crate) const NO_TEXTURE: u32 = u32::MAX;

/// What a mesh with no colours is made of.
const CLAY: VertexColor = [0.89, 0.66, 0.48, 1.0];

/// The most texels of all textures together. Larger ones are reduced.
const MAX_TEXELS: usize = 1 << 24;

/// The most points of a cloud that are drawn.
const MAX_POINTS: usize = 1 << 20;

pub(crate) struct RenderMesh {
    /// In the unit cube on which transformations act.
    pub positions: Vec<[f32; 3]>,
    pub to_world: Affine3,
    pub triangles: Vec<[u32; 3]>,
    /// For each triangle, or one for all: its corners' colours as sRGB bytes, and where its texture
    /// starts in `texels`.
    pub paints: Vec<[u32; 4]>,
    /// For each triangle, if any has a texture.
    pub uvs: Vec<[[f32; 2]; 3]>,
    /// Each texture's width and height, and then its rows from the top.
    pub texels: Vec<u32>,
    /// 1 if the mesh is closed and faces outwards, −1 if inwards, and 0 if it has no inside.
    pub facing: f32,
}

fn packed(color: VertexColor) -> u32 {
    u32::from_le_bytes(color.map(|channel| (255.0 * channel).round() as u8))
}

impl RenderMesh {
    /// `textures` has an index into `pictures` for each of the mesh's materials that has a picture.
    pub fn new(
        mesh: &Mesh,
        placement: &Placement,
        pictures: &[RgbaImage],
        textures: &[Option<usize>],
    ) -> Self {
        if mesh.triangles.is_empty() {
            return Self::new(&tetrahedra(mesh), placement, &[], &[]);
        }
        let (mut texels, room) = (Vec::new(), MAX_TEXELS / pictures.len().max(1));
        let store = |texture: &RgbaImage| {
            let shrink =
                (f64::from(texture.width()) * f64::from(texture.height()) / room as f64).sqrt().max(1.0);
            let [width, height] =
                [texture.width(), texture.height()].map(|side| ((f64::from(side) / shrink) as u32).max(1));
            let reduced = (shrink > 1.0).then(|| image::imageops::thumbnail(texture, width, height));
            let start = texels.len() as u32;
            texels.extend([width, height]);
            texels.extend(
                reduced.as_ref().unwrap_or(texture).pixels().map(|texel| u32::from_le_bytes(texel.0)),
            );
            start
        };
        let starts: Vec<u32> =
            pictures.iter().filter(|_| mesh.texture_coordinates.is_some()).map(store).collect();
        let mut paints = vec![[packed(CLAY), packed(CLAY), packed(CLAY), NO_TEXTURE]];
        let mut uvs = Vec::new();
        if mesh.color_at(0, 0).is_some() || !mesh.materials.is_empty() {
            paints.clear();
            for (triangles, part) in mesh.runs() {
                let index = part.and_then(|part| part.material);
                let texture = index.and_then(|index| starts.get((*textures.get(index)?)?).copied());
                let material = index.map(|index| &mesh.materials[index]);
                let diffuse =
                    material.and_then(|material| material.diffuse).map(|color| color.map(from_linear));
                // glTF multiplies all three. In OBJ, colours and textures stand in for the diffuse colour.
                let factor = diffuse.filter(|_| mesh.document.is_some()).unwrap_or([1.0; 4]);
                let plain = if texture.is_some() { factor } else { diffuse.unwrap_or(CLAY) };
                let tinted = |color: VertexColor| from_fn(|channel| color[channel] * factor[channel]);
                paints.extend(triangles.clone().map(|triangle| {
                    let [a, b, c] =
                        from_fn(|corner| packed(mesh.color_at(triangle, corner).map_or(plain, tinted)));
                    [a, b, c, texture.unwrap_or(NO_TEXTURE)]
                }));
                if let Some(given) = mesh.texture_coordinates.as_ref().filter(|_| !starts.is_empty()) {
                    let color = material.and_then(|material| material.texture(TextureRole::Color));
                    let tiling = color.map_or(Tiling::NONE, |color| color.tiling);
                    uvs.extend(triangles.map(|triangle| given.of(triangle).map(|uv| tiling.apply(uv))));
                }
            }
        }
        Self {
            positions: mesh
                .positions
                .iter()
                .map(|&position| placement.enter(position).map(|value| value as f32))
                .collect(),
            to_world: placement.leaving(),
            triangles: mesh.triangles.clone(),
            paints,
            uvs,
            texels,
            facing: mesh.enclosed_volume().map_or(0.0, |volume| volume.signum() as f32),
        }
    }
}

/// A small tetrahedron at each point of a cloud.
fn tetrahedra(cloud: &Mesh) -> Mesh {
    const CORNERS: [[f64; 3]; 4] = [[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]];
    let shown = (0..cloud.positions.len()).step_by(cloud.positions.len().div_ceil(MAX_POINTS));
    let diagonal = Some(cloud.bounds().diagonal()).filter(|&diagonal| diagonal > 0.0).unwrap_or(1.0);
    let radius = diagonal * (0.5 / (shown.len() as f64).sqrt()).min(0.005);
    let mut mesh = Mesh::default();
    for point in shown {
        let first = mesh.positions.len() as u32;
        mesh.positions.extend(
            CORNERS.map(|corner| from_fn(|axis| cloud.positions[point][axis] + radius * corner[axis])),
        );
        mesh.triangles.extend(
            [[0, 1, 2], [0, 3, 1], [0, 2, 3], [1, 3, 2]].map(|face| face.map(|corner| first + corner)),
        );
        mesh.face_colors.extend(cloud.vertex_colors.get(point).into_iter().flat_map(|&color| [color; 4]));
    }
    mesh
}
