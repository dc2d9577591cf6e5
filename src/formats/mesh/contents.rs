//! What a mesh holds, against what each format takes. Whatever a written file will lack is named here.

use std::path::Path;

use super::MeshFormat::{self, Glb, Obj, Ply};
use super::{gltf, ply};
use crate::base::progress::Progress;
use crate::formats::text::excerpt;
use crate::mesh::{Attribute, AttributeKind, LooseKind, Material, Mesh, Submesh, TextureRole, Tiling};

/// Something that a mesh holds.
struct Content {
    name: String,
    /// The formats that take it, the best first. [`Glb`] stands for both forms of glTF.
    formats: &'static [MeshFormat],
}

#[derive(Default)]
struct Contents(Vec<Content>);

impl Contents {
    fn add(&mut self, is_held: bool, name: &str, formats: &'static [MeshFormat]) {
        if is_held {
            self.0.push(Content { name: name.to_owned(), formats });
        }
    }

    /// Several things of one kind, each named once.
    fn add_named<'a>(
        &mut self,
        kind: &str,
        names: impl Iterator<Item = &'a String>,
        formats: &'static [MeshFormat],
    ) {
        const MOST: usize = 12;
        let mut known = Vec::new();
        for name in names.map(|name| format!("`{}`", excerpt(name))) {
            if known.len() <= MOST && !known.contains(&name) {
                known.push(name);
            }
        }
        known.iter_mut().skip(MOST).for_each(|name| *name = "…".into());
        self.add(!known.is_empty(), &format!("{kind} {}", known.join(", ")), formats);
    }

    fn of(mesh: &Mesh) -> Self {
        let mut contents = Self::default();
        contents.add_colors(mesh);
        contents.add(mesh.texture_coordinates.is_some(), "texture coordinates", &[Glb, Obj, Ply]);
        contents.add_materials(mesh);
        contents.add_elements(mesh);
        contents.add_attributes(mesh);
        contents.add(!mesh.comments.is_empty(), "comments", &[Ply, Glb, Obj]);
        let unshared = mesh.document.iter().flat_map(|document| &document.unshared);
        unshared.for_each(|name| contents.add(true, name, &[Glb]));
        contents
    }

    fn add_colors(&mut self, mesh: &Mesh) {
        let has_vertex_colors = !mesh.vertex_colors.is_empty();
        self.add(has_vertex_colors, "colours", &[Glb, Ply, Obj]);
        self.add(mesh.vertex_colors.iter().any(|color| color[3] < 1.0), "colours' alpha", &[Glb, Ply]);
        // glTF has one colour for each corner.
        self.add(
            !mesh.face_colors.is_empty(),
            "face colours",
            if has_vertex_colors { &[Ply] } else { &[Glb, Ply] },
        );
    }

    fn add_materials(&mut self, mesh: &Mesh) {
        let is_only_a_picture = |material: &Material| {
            let is_white = material.diffuse.is_none_or(|color| color == [1.0; 4]);
            let factors = [material.roughness, material.metallic, material.refractive_index];
            let is_plain = is_white && factors == [None; 3] && material.emission.is_none();
            is_plain && material.textures.len() == 1 && material.unshared.is_empty()
        };
        let textures = || mesh.materials.iter().flat_map(|material| &material.textures);
        if ply::takes_textures(mesh) {
            self.add(true, "textures", &[Glb, Obj, Ply]);
            self.add(!mesh.materials.iter().all(is_only_a_picture), "materials' other settings", &[Glb, Obj]);
        } else {
            self.add(!mesh.materials.is_empty(), "materials", &[Glb, Obj]);
        }
        self.add(textures().any(|texture| texture.tiling != Tiling::NONE), "tiling of textures", &[Glb, Obj]);
        self.add(textures().any(|texture| texture.is_clamped), "clamping of textures", &[Glb, Obj]);
        let unshared = mesh.materials.iter().flat_map(|material| &material.unshared);
        self.add_named("materials'", unshared, if mesh.document.is_some() { &[Glb] } else { &[Obj] });
        // glTF packs each of these pairs into one picture.
        let pairs =
            [[TextureRole::Color, TextureRole::Opacity], [TextureRole::Roughness, TextureRole::Metallic]];
        for roles in pairs.into_iter().filter(|_| mesh.document.is_none()) {
            let differ = |material: &Material| match roles.map(|role| material.texture(role)) {
                [Some(a), Some(b)] => (a.tiling, a.is_clamped) != (b.tiling, b.is_clamped),
                _ => false,
            };
            self.add(
                mesh.materials.iter().any(differ),
                &format!("separate tiling of {} maps", roles[1]),
                &[Obj],
            );
        }
        let are_unplaced = mesh.document.is_none() && mesh.texture_coordinates.is_none();
        self.add(are_unplaced && textures().next().is_some(), "textures without coordinates", &[Obj, Ply]);
    }

    fn add_elements(&mut self, mesh: &Mesh) {
        let has_faces = !mesh.triangles.is_empty();
        let mut parts = mesh.parts.iter().chain(mesh.loose.iter().map(|elements| &elements.part));
        let is_named = |part: &Submesh| !part.object.is_empty() || !part.group.is_empty();
        self.add(parts.any(is_named), "names of objects", &[Glb, Obj]);
        self.add(mesh.lines().next().is_some(), "lines", &[Glb, Obj, Ply]);
        // In PLY they are vertices that no face uses.
        self.add(
            mesh.loose.iter().any(|elements| elements.kind == LooseKind::Points),
            "points",
            &[Glb, Obj, Ply],
        );
        if has_faces || !mesh.loose.is_empty() {
            let mut is_used = vec![false; mesh.positions.len()];
            let loose = mesh.loose.iter().flat_map(|elements| &elements.vertices);
            mesh.triangles
                .as_flattened()
                .iter()
                .chain(loose)
                .for_each(|&vertex| is_used[vertex as usize] = true);
            self.add(is_used.contains(&false), "unused vertices", &[Ply, Obj]);
        }
    }

    fn add_attributes(&mut self, mesh: &Mesh) {
        let custom =
            mesh.vertex_attributes.iter().filter(|attribute| attribute.kind == AttributeKind::Custom);
        let (shared, rest): (Vec<&Attribute>, Vec<_>) =
            custom.partition(|attribute| mesh.document.is_some() || gltf::takes_attribute(mesh, attribute));
        self.add_named("vertex property", shared.iter().map(|attribute| &attribute.name), &[Ply, Glb]);
        self.add_named("vertex property", rest.iter().map(|attribute| &attribute.name), &[Ply]);
        self.add_named("face property", mesh.face_attributes.iter().map(|attribute| &attribute.name), &[Ply]);
    }
}

/// Warns of all that the mesh holds and `format` does not take, in one line for each format that would.
pub(super) fn warn_of_losses(mesh: &Mesh, path: &Path, format: MeshFormat, progress: Progress) {
    let (format, Contents(contents)) = (if format.is_gltf() { Glb } else { format }, Contents::of(mesh));
    for (keeper, extension) in [(Glb, "glb"), (Obj, "obj"), (Ply, "ply")] {
        let lost =
            contents.iter().filter(|held| held.formats[0] == keeper && !held.formats.contains(&format));
        let names: Vec<&str> = lost.map(|held| &held.name[..]).collect();
        if !names.is_empty() {
            let (file, names) = (path.display(), names.join(" or "));
            progress.warn(&format!("{file} cannot hold the mesh's {names}; .{extension} can"));
        }
    }
}
