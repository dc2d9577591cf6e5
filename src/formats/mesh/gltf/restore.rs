//! Putting a mesh back into the glTF document that it was read from.

use std::array::from_fn;
use std::collections::{HashMap, HashSet};
use std::path::Path;

use serde_json::{Value, json};

use super::builder::GltfBuilder;
use super::container::uri_of;
use super::json::{as_index, items, push, remove, remove_extension, walk};
use super::look::Mapping;
use super::tangents::Surface;
use super::{INFLUENCES, list_mode};
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::formats::mesh::references::spelled_for;
use crate::formats::text::excerpt;
use crate::geometry::{Point, dot};
use crate::mesh::{
    Attribute, GltfDocument, LooseKind, Mesh, NamedAttributes, NumberType, PlacedPrimitive, cross, renumber,
    unit,
};

/// The types of picture that glTF or one of its extensions takes.
const MEDIA_TYPES: [&str; 6] =
    ["image/png", "image/jpeg", "image/webp", "image/ktx2", "image/avif", "image/vnd-ms.dds"];

fn single<const N: usize>(vector: [f64; N]) -> [f32; N] {
    vector.map(|value| value as f32)
}

/// One primitive of the mesh, in its node's space.
struct LocalPrimitive<'a> {
    mesh: &'a Mesh,
    placed: &'a PlacedPrimitive,
    kind: Option<LooseKind>,
    /// Into `vertices`.
    indices: Vec<u32>,
    /// Those of the mesh that it uses, in order.
    vertices: Vec<u32>,
    positions: Vec<[f32; 3]>,
    /// One a vertex, if the file had normals.
    normals: Vec<[f32; 3]>,
    has_moved: bool,
    /// Some vertex has moved to where its node's transform cannot put it.
    is_stuck: bool,
}

impl<'a> LocalPrimitive<'a> {
    fn new(
        mesh: &'a Mesh,
        placed: &'a PlacedPrimitive,
        kind: Option<LooseKind>,
        indices: &[u32],
        normals: &[[f32; 3]],
    ) -> Self {
        let mut indices = indices.to_vec();
        if placed.is_mirrored && kind.is_none() {
            indices.as_chunks_mut::<3>().0.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        }
        let vertices = renumber(&mut indices);
        let mut local = Self {
            mesh,
            placed,
            kind,
            indices,
            vertices,
            positions: Vec::new(),
            normals: Vec::new(),
            has_moved: false,
            is_stuck: false,
        };
        let [old_positions, old_normals] = ["POSITION", "NORMAL"].map(|name| local.attribute(name));
        for vertex in local.vertices.iter().map(|&vertex| vertex as usize) {
            let (to_world, world) = (placed.pose.at(&mesh.vertex_attributes, vertex), mesh.positions[vertex]);
            let (back, old) = (to_world.inverse(), old_positions.map_or([0.0; 3], |old| old.vector(vertex)));
            // A vertex that has not moved keeps its very bits.
            let has_moved = to_world.apply(old) != world;
            local.positions.push(single(back.filter(|_| has_moved).map_or(old, |back| back.apply(world))));
            local.has_moved |= has_moved;
            local.is_stuck |= has_moved && back.is_none();
            local.normals.extend(old_normals.map(|old| {
                let normal = back.and(normals.get(vertex)).map(|normal| normal.map(f64::from));
                let turned =
                    normal.and_then(|normal| unit(from_fn(|axis| dot(to_world.column(axis), normal))));
                single(turned.or(unit(old.vector(vertex))).unwrap_or([0.0, 0.0, 1.0]))
            }));
        }
        local
    }

    fn attribute(&self, name: &str) -> Option<&'a Attribute> {
        self.placed.attributes.get(name).map(|&index| &self.mesh.vertex_attributes[index])
    }

    fn rows<const N: usize>(&self, attribute: &Attribute) -> impl ExactSizeIterator<Item = [f64; N]> + Clone {
        self.vertices.iter().map(|&vertex| attribute.vector(vertex as usize))
    }

    /// New ones, for the texture coordinates of the given set.
    fn tangents(&self, old: &Attribute, set: usize) -> Vec<[f32; 4]> {
        let mut tangents: Vec<[f32; 4]> = self.rows(old).map(single).collect();
        if let Some(uvs) = self
            .attribute(&format!("TEXCOORD_{set}"))
            .filter(|_| self.kind.is_none() && !self.normals.is_empty())
        {
            let (triangles, uvs) =
                (self.indices.as_chunks().0, &self.rows(uvs).map(single).collect::<Vec<_>>());
            Surface {
                triangles,
                positions: &self.positions,
                normals: &self.normals,
                uvs,
                tangents: &mut tangents,
            }
            .renew_tangents();
        }
        for (vertex, tangent) in tangents.iter_mut().enumerate() {
            let normal = self.normals.get(vertex).map_or([0.0; 3], |normal| normal.map(f64::from));
            let square = |along: Point<3>| unit(cross(cross(normal, along), normal));
            let given = from_fn(|axis| tangent[axis].into());
            let found = [given, [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]].into_iter().find_map(square);
            let [x, y, z] = single(found.or(unit(given)).unwrap_or([1.0, 0.0, 0.0]));
            *tangent = [x, y, z, if tangent[3] < 0.0 { -1.0 } else { 1.0 }];
        }
        tangents
    }

    fn store_influences(&self, builder: &mut GltfBuilder, influences: &Attribute, stored: &mut Value) {
        let width = influences.values(0).len() / 2;
        for (name, number_type, start) in
            [("JOINTS", NumberType::U16, 0), ("WEIGHTS", NumberType::F32, width)]
        {
            for set in 0..width / 4 {
                let rows = self
                    .vertices
                    .iter()
                    .map(|&vertex| influences.values(vertex as usize).skip(start + 4 * set));
                stored[format!("{name}_{set}")] = builder.rows(number_type, 4, rows).into();
            }
        }
    }

    /// Stores the attributes of a morph target, or with a set for tangents those of the primitive itself.
    fn store_attributes(
        &self,
        builder: &mut GltfBuilder,
        named: &NamedAttributes,
        tangent_set: Option<usize>,
    ) -> Value {
        let mut stored = json!({});
        for (name, &index) in named {
            let attribute = &self.mesh.vertex_attributes[index];
            let accessor = match (&name[..], tangent_set) {
                ("POSITION", None) => builder.positions(self.rows(attribute)),
                ("POSITION", _) => {
                    builder.positions(self.positions.iter().map(|position| position.map(f64::from)))
                }
                ("NORMAL", Some(_)) => builder.floats(self.normals.iter().copied()),
                ("TANGENT", Some(set)) => builder.floats(self.tangents(attribute, set).into_iter()),
                (INFLUENCES, _) => {
                    self.store_influences(builder, attribute, &mut stored);
                    continue;
                }
                _ => builder.attribute(attribute, &self.vertices),
            };
            stored[name] = accessor.into();
        }
        stored
    }

    /// Replaces the geometry of a primitive of one of the file's meshes.
    fn store(&self, builder: &mut GltfBuilder, mesh: usize) {
        let mut primitive = builder.json["meshes"][mesh]["primitives"][self.placed.index].take();
        let material =
            as_index(&primitive["material"]).map_or(&Value::Null, |index| &builder.json["materials"][index]);
        let tangent_set = Mapping::of(&material["normalTexture"]).set;
        primitive["attributes"] = self.store_attributes(builder, &self.placed.attributes, Some(tangent_set));
        if !self.placed.targets.is_empty() {
            primitive["targets"] = self
                .placed
                .targets
                .iter()
                .map(|target| self.store_attributes(builder, target, None))
                .collect();
        }
        if self.kind == Some(LooseKind::Points)
            && self.indices.iter().copied().eq(0..self.vertices.len() as u32)
        {
            remove(&mut primitive, "indices");
        } else {
            primitive["indices"] = builder.indices(&self.indices).into();
        }
        if !primitive["mode"].is_null() {
            primitive["mode"] = list_mode(self.kind).into();
        }
        builder.json["meshes"][mesh]["primitives"][self.placed.index] = primitive;
    }
}

/// Gives each node that shows a primitive a mesh of its own, and returns those by node.
fn separate_instances(json: &mut Value, placed: &[PlacedPrimitive]) -> HashMap<usize, usize> {
    let (mut meshes, mut taken) = (HashMap::new(), HashSet::new());
    for &PlacedPrimitive { node, .. } in placed {
        meshes.entry(node).or_insert_with(|| {
            let mut mesh = as_index(&json["nodes"][node]["mesh"]).unwrap_or(0);
            if !taken.insert(mesh) {
                let copy = json["meshes"][mesh].clone();
                mesh = push(json, "meshes", copy);
                json["nodes"][node]["mesh"] = mesh.into();
            }
            mesh
        });
    }
    meshes
}

/// Puts every image that can be read into the buffer. Any other stays a reference.
fn store_images(builder: &mut GltfBuilder, document: &GltfDocument, output: &Path, progress: Progress) {
    for (index, image) in document.images.iter().enumerate() {
        let Some(image) = image else { continue };
        let is_allowed = |media: Option<&str>| {
            image.file().is_none() || media.is_some_and(|media| MEDIA_TYPES.contains(&media))
        };
        let warn = |cause: &_| progress.warn(&format!("{cause} (the reference to it is kept)"));
        let stored =
            image.is_readable().then(|| builder.image(image, is_allowed).inspect_err(warn).ok()).flatten();
        let fields = &mut builder.json["images"][index];
        if let Some(mut stored) = stored {
            remove(fields, "uri");
            fields["bufferView"] = stored["bufferView"].take();
            let media = stored["mimeType"].as_str().or(fields["mimeType"].as_str());
            fields["mimeType"] = media.unwrap_or("application/octet-stream").into();
        } else if let Some(file) = image.file().filter(|file| file.path.is_file()) {
            fields["uri"] = uri_of(&spelled_for(file, output)).into();
        }
    }
}

fn warn_of_motions(document: &GltfDocument, output: &Path, progress: Progress) {
    let moving = [
        ("animations", !items(&document.json["animations"]).is_empty()),
        ("skins", document.primitives.iter().any(|primitive| primitive.pose.skin.is_some())),
        ("morph targets", document.primitives.iter().any(|primitive| !primitive.targets.is_empty())),
    ];
    let moving: Vec<&str> =
        moving.into_iter().filter(|(_, is_held)| *is_held).map(|(name, _)| name).collect();
    if !moving.is_empty() {
        let (file, moving) = (output.display(), moving.join(" and "));
        progress
            .warn(&format!("{file}: the rest pose is transformed, and the {moving} keep their old motions"));
    }
}

pub(super) fn restore(
    mesh: &Mesh,
    document: &GltfDocument,
    output: &Path,
    progress: Progress,
) -> Result<GltfBuilder> {
    let mut builder = GltfBuilder::new(document.json.clone(), &document.views);
    let meshes = separate_instances(&mut builder.json, &document.primitives);
    let normals = if mesh.normals.is_empty() { Vec::new() } else { mesh.vertex_normals() };
    let surfaces = mesh
        .runs()
        .into_iter()
        .map(|(triangles, part)| (part, None, mesh.triangles[triangles].as_flattened()));
    let loose =
        mesh.loose.iter().map(|elements| (Some(&elements.part), Some(elements.kind), &elements.vertices[..]));
    let (mut has_moved, mut stuck) = (false, None);
    for (part, kind, indices) in surfaces.chain(loose) {
        let Some(placed) = part.and_then(|part| document.primitives.get(part.primitive?)) else { continue };
        let local = LocalPrimitive::new(mesh, placed, kind, indices, &normals);
        local.store(&mut builder, meshes[&placed.node]);
        (has_moved, stuck) = (has_moved || local.has_moved, stuck.or(local.is_stuck.then_some(placed.node)));
        progress.report(1.0)?;
    }
    if has_moved {
        warn_of_motions(document, output, progress);
    }
    if let Some(node) = stuck {
        progress.warn(&format!(
            "{}: nodes[{node}] has a scale of 0, so its mesh keeps its old shape",
            output.display()
        ));
    }
    let primitives = items(&builder.json["meshes"]).iter().map(|mesh| items(&mesh["primitives"]).len());
    if primitives.sum::<usize>() == document.primitives.len() {
        remove_extension(&mut builder.json, "KHR_mesh_quantization");
    }
    store_images(&mut builder, document, output, progress);
    walk(&builder.json["extensions"], &mut |inner| {
        if let Some(uri) = inner["uri"].as_str().filter(|uri| !uri.starts_with("data:")) {
            progress.warn(&format!(
                "{}: an extension names `{}`; keep that file beside it",
                output.display(),
                excerpt(uri)
            ));
        }
    });
    builder.json["asset"]["generator"] = "frond".into();
    Ok(builder)
}
