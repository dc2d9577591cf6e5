//! A new glTF document, for a mesh of another format. Each object is a node, and each of its groups a child.

use std::collections::HashMap;
use std::ops::Range;

use serde_json::{Value, json};

use super::builder::GltfBuilder;
use super::json::{as_index, push};
use super::list_mode;
use super::material::{self, MaterialWriter};
use crate::base::progress::Progress;
use crate::geometry::{Point, difference};
use crate::mesh::{Arity, Attribute, LooseKind, Mesh, Submesh, VertexColor, renumber, unit};
use crate::picture::srgb::to_linear;

const UNSEEN: u32 = u32::MAX;

/// Whether glTF, whose widest numbers are finite f32, holds a vertex attribute exactly.
pub(in crate::formats::mesh) fn takes_attribute(mesh: &Mesh, attribute: &Attribute) -> bool {
    let (mut values, stored) =
        ((0..mesh.positions.len()).flat_map(|vertex| attribute.bits(vertex)), attribute.number_type);
    let is_exact = |bits| {
        let single = stored.decode(bits) as f32;
        single.is_finite() && stored.encode(single.into()) == bits
    };
    matches!(attribute.arity, Arity::Fixed(1..=4)) && values.all(is_exact)
}

struct Composer<'a> {
    mesh: &'a Mesh,
    builder: GltfBuilder,
    /// Positions are f32, and a node's translation is not.
    origin: Point<3>,
    normals: Vec<[f32; 3]>,
    attributes: Vec<&'a Attribute>,
    /// For each vertex, its first index in the primitive that is being made.
    seen: Vec<u32>,
    /// The node of each object and group.
    nodes: HashMap<[&'a str; 2], usize>,
    /// The index of the material that stands for none, once it is needed.
    plain: Option<usize>,
}

impl<'a> Composer<'a> {
    /// Stores what the given vertices have, whatever they are part of.
    fn vertices(&mut self, vertices: &[u32], has_normals: bool) -> Value {
        let (builder, places) = (&mut self.builder, vertices.iter().map(|&vertex| vertex as usize));
        let positions = places.clone().map(|vertex| difference(self.mesh.positions[vertex], self.origin));
        let mut stored = json!({ "POSITION": builder.positions(positions) });
        if has_normals {
            stored["NORMAL"] = builder.floats(places.map(|vertex| self.normals[vertex])).into();
        }
        for attribute in &self.attributes {
            let mut name = format!("_{}", attribute.name.to_uppercase());
            while !stored[&name].is_null() {
                name.push('_');
            }
            stored[name] = builder.attribute(attribute, vertices).into();
        }
        stored
    }

    fn uvs(&mut self, uvs: impl ExactSizeIterator<Item = [f32; 2]>) -> Value {
        self.builder.floats(uvs.map(|[u, v]| [u, 1.0 - v])).into()
    }

    fn colors(&mut self, colors: impl ExactSizeIterator<Item = VertexColor>) -> Value {
        let linear = |[r, g, b, a]: VertexColor| [to_linear(r), to_linear(g), to_linear(b), a];
        self.builder.floats(colors.map(|color| linear(color.map(|channel| channel.clamp(0.0, 1.0))))).into()
    }

    /// glTF has one index a corner, so a vertex is repeated where anything jumps at it.
    fn surface(&mut self, runs: &[Range<usize>]) -> Value {
        let (mesh, uvs) = (self.mesh, self.mesh.texture_coordinates.as_ref());
        let vertex = |corner: u32| mesh.triangles.as_flattened()[corner as usize];
        let uv = |corner: u32| uvs.map(|uvs| uvs.of(corner as usize / 3)[corner as usize % 3]);
        let color = |corner: u32| mesh.color_at(corner as usize / 3, corner as usize % 3);
        let look = |corner| {
            (uv(corner).map(|uv| uv.map(f32::to_bits)), color(corner).map(|color| color.map(f32::to_bits)))
        };
        let (mut corners, mut repeats) = (Vec::new(), HashMap::new());
        let index = |corner: u32| {
            let (first, next) = (&mut self.seen[vertex(corner) as usize], corners.len() as u32);
            *first = next.min(*first);
            let is_first = *first == next || look(corners[*first as usize]) == look(corner);
            let index =
                if is_first { *first } else { *repeats.entry((*first, look(corner))).or_insert(next) };
            corners.extend((index == next).then_some(corner));
            index
        };
        let indices: Vec<u32> =
            runs.iter().flat_map(|run| 3 * run.start as u32..3 * run.end as u32).map(index).collect();
        let stored = self.builder.indices(&indices);
        drop((indices, repeats));
        let vertices: Vec<u32> = corners.iter().map(|&corner| vertex(corner)).collect();
        vertices.iter().for_each(|&vertex| self.seen[vertex as usize] = UNSEEN);
        let mut attributes = self.vertices(&vertices, true);
        if uvs.is_some() {
            attributes["TEXCOORD_0"] = self.uvs(corners.iter().map(|&corner| uv(corner).unwrap_or_default()));
        }
        if color(0).is_some() {
            attributes["COLOR_0"] =
                self.colors(corners.iter().map(|&corner| color(corner).unwrap_or_default()));
        }
        json!({ "attributes": attributes, "indices": stored })
    }

    fn loose(&mut self, kind: LooseKind, mut indices: Vec<u32>) -> Value {
        let (mesh, vertices) = (self.mesh, renumber(&mut indices));
        let places = vertices.iter().map(|&vertex| vertex as usize);
        let has_normals = mesh.normals.iter().any(|normal| unit(normal.map(f64::from)).is_some());
        let mut attributes = self.vertices(&vertices, has_normals);
        if let Some(uvs) = &mesh.texture_coordinates {
            let own = |vertex: usize| if uvs.indices.is_empty() { uvs.values[vertex] } else { [0.0; 2] };
            attributes["TEXCOORD_0"] = self.uvs(places.clone().map(own));
        }
        if !mesh.vertex_colors.is_empty() {
            attributes["COLOR_0"] = self.colors(places.map(|vertex| mesh.vertex_colors[vertex]));
        }
        let mut primitive = json!({ "attributes": attributes, "mode": list_mode(Some(kind)) });
        if kind == LooseKind::Lines {
            primitive["indices"] = self.builder.indices(&indices).into();
        }
        primitive
    }

    fn node(&mut self, names @ [object, group]: [&'a str; 2]) -> usize {
        if let Some(&node) = self.nodes.get(&names) {
            return node;
        }
        let parent = (!object.is_empty() && !group.is_empty()).then(|| self.node([object, ""]));
        let (root, name) = (&mut self.builder.json, if group.is_empty() { object } else { group });
        let node = push(root, "nodes", if name.is_empty() { json!({}) } else { json!({ "name": name }) });
        match parent {
            Some(parent) => push(&mut root["nodes"][parent], "children", node.into()),
            None => push(&mut root["scenes"][0], "nodes", node.into()),
        };
        if parent.is_none() && self.origin != [0.0; 3] {
            root["nodes"][node]["translation"] = json!(self.origin);
        }
        self.nodes.insert(names, node);
        node
    }

    fn add(&mut self, mut primitive: Value, part: Option<&'a Submesh>) {
        let node = self.node(part.map_or([""; 2], |part| [&part.object[..], &part.group]));
        let (root, is_surface) = (&mut self.builder.json, primitive["mode"].is_null());
        let plain = || {
            is_surface.then(|| *self.plain.get_or_insert_with(|| push(root, "materials", material::plain())))
        };
        part.and_then(|part| part.material)
            .or_else(plain)
            .into_iter()
            .for_each(|index| primitive["material"] = index.into());
        let mesh = as_index(&root["nodes"][node]["mesh"]).unwrap_or_else(|| push(root, "meshes", json!({})));
        root["nodes"][node]["mesh"] = mesh.into();
        push(&mut root["meshes"][mesh], "primitives", primitive);
    }
}

pub(super) fn compose(mesh: &Mesh, progress: Progress) -> GltfBuilder {
    let mut root = json!({ "asset": { "version": "2.0", "generator": "frond" }, "scene": 0, "scenes": [{}] });
    if !mesh.comments.is_empty() {
        root["asset"]["extras"] = json!({ "comments": mesh.comments });
    }
    let mut builder = GltfBuilder::new(root, &[]);
    let mut materials = MaterialWriter::new(&mut builder, mesh.texture_coordinates.is_some(), progress);
    mesh.materials.iter().for_each(|material| materials.write(material));
    let has_faces = !mesh.triangles.is_empty();
    let mut composer = Composer {
        mesh,
        builder,
        origin: if mesh.suits_f32() { [0.0; 3] } else { mesh.bounds().center() },
        normals: if has_faces || !mesh.normals.is_empty() { mesh.vertex_normals() } else { Vec::new() },
        attributes: mesh
            .vertex_attributes
            .iter()
            .filter(|attribute| takes_attribute(mesh, attribute))
            .collect(),
        seen: vec![UNSEEN; if has_faces { mesh.positions.len() } else { 0 }],
        nodes: HashMap::new(),
        plain: None,
    };
    // Runs that differ in nothing are one primitive.
    let (mut places, mut surfaces) = (HashMap::new(), Vec::new());
    for (triangles, part) in mesh.runs() {
        let place = *places
            .entry(part.map(|part| (&part.object, &part.group, part.material)))
            .or_insert(surfaces.len());
        surfaces.extend((place == surfaces.len()).then(|| (part, Vec::new())));
        surfaces[place].1.push(triangles);
    }
    for (part, runs) in surfaces {
        let primitive = composer.surface(&runs);
        composer.add(primitive, part);
    }
    for elements in &mesh.loose {
        let primitive = composer.loose(elements.kind, elements.vertices.clone());
        composer.add(primitive, Some(&elements.part));
    }
    if !has_faces && mesh.loose.is_empty() {
        let primitive = composer.loose(LooseKind::Points, (0..mesh.positions.len() as u32).collect());
        composer.add(primitive, mesh.parts.last());
    }
    composer.builder
}
