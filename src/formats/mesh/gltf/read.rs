//! Reading every primitive of every node into one mesh, in the world's space.

use std::array::from_fn;
use std::collections::{HashMap, HashSet};
use std::io::Read;
use std::sync::Arc;

use serde_json::Value;

use super::accessor::Accessor;
use super::container::{self, Buffers};
use super::document::{self, DRACO};
use super::json::{item, items, names, required, whole, wrong};
use super::look::{self, Mapping};
use super::nodes::{self, WorldNode};
use super::{INFLUENCES, material};
use crate::base::error::{Result, invalid};
use crate::base::memory;
use crate::base::progress::Progress;
use crate::formats::mesh::{PathResolver, check_count, checked, one_line};
use crate::formats::text::excerpt;
use crate::geometry::{Affine3, dot};
use crate::mesh::{
    Arity, Attribute, AttributeKind, Corners, LooseElements, LooseKind, Mesh, NamedAttributes, NumberType,
    PlacedPrimitive, RestPose, Submesh, TextureImage, renumber, strip_triangles, unit,
};
use crate::picture::srgb::from_linear;

/// What a vertex takes besides its attributes: a position, a normal, a colour and texture coordinates.
const VERTEX_BYTES: usize = 60;

/// What an index takes while it is unrolled from a strip and renumbered.
const ORDER_BYTES: u64 = 28;

/// A primitive's triangles, lines or points, as a plain list.
struct Elements {
    /// `None` for triangles.
    kind: Option<LooseKind>,
    /// Indices into `used`.
    indices: Vec<u32>,
    /// The elements of the primitive's accessors that it uses, in order.
    used: Vec<u32>,
}

impl Elements {
    fn new(mode: usize, mut order: Vec<u32>) -> Result<Self> {
        let (points, lines) = (Some(LooseKind::Points), Some(LooseKind::Lines));
        let (kind, mut indices) = match mode {
            0 => (points, order),
            1 => (lines, order.as_chunks::<2>().0.as_flattened().to_vec()),
            2 | 3 => {
                order.extend(order.first().copied().filter(|_| mode == 2 && order.len() > 2));
                (lines, order.windows(2).flatten().copied().collect())
            }
            4 => (None, order.as_chunks::<3>().0.as_flattened().to_vec()),
            5 => (None, strip_triangles(&order).flatten().collect()),
            6 => (None, order.array_windows().skip(1).flat_map(|&[b, c]| [order[0], b, c]).collect()),
            _ => return Err(wrong("mode", &mode.into(), "from 0 to 6")),
        };
        let used = renumber(&mut indices);
        Ok(Self { kind, indices, used })
    }
}

/// The file, as far as its primitives need it.
struct Source<'a> {
    root: &'a Value,
    buffers: &'a Buffers<'a>,
    images: &'a [Option<TextureImage>],
}

impl<'a> Source<'a> {
    fn accessor(&self, set: &Value, name: &str) -> Result<Accessor<'a>> {
        Accessor::open(self.root, self.buffers, required(set, name)?)
    }

    /// The order in which a primitive takes its `count` vertices.
    fn order(&self, primitive: &Value, count: usize) -> Result<Vec<u32>> {
        if primitive["indices"].is_null() {
            memory::check(ORDER_BYTES * count as u64, "the mesh")?;
            return Ok((0..count as u32).collect());
        }
        let indices = self.accessor(primitive, "indices")?.expect("`indices`", 0, &[1])?;
        memory::check(ORDER_BYTES * indices.count as u64, "the mesh")?;
        let index = |at| match indices.vector(at) {
            [index] if (0.0..count as f64).contains(&index) => Ok(index as u32),
            [index] => Err(invalid!(
                "vertex {index} is out of range: there are {count}, counted from 0; export the mesh again"
            )),
        };
        (0..indices.count).map(index).collect()
    }
}

/// The mesh as it grows.
#[derive(Default)]
struct Flattened {
    mesh: Mesh,
    uvs: Vec<[f32; 2]>,
    placed: Vec<PlacedPrimitive>,
    /// The index of each attribute, by its morph target, name, width and type.
    columns: HashMap<(Option<usize>, String, usize, NumberType), usize>,
    /// The bytes of one row of all attributes.
    row_bytes: usize,
    /// The index and the mapping of each material, by its index in the file.
    materials: HashMap<usize, (usize, Mapping)>,
    material_names: HashSet<String>,
}

/// A node that shows a mesh.
struct Instance<'a> {
    node: usize,
    name: &'a str,
    world: WorldNode,
    joints: Option<Arc<[Affine3]>>,
    /// Those of its morph targets.
    weights: &'a [Value],
}

impl Flattened {
    /// The attribute that takes the rows of `count` new vertices. Earlier vertices that lack it have zeros.
    fn column(
        &mut self,
        target: Option<usize>,
        name: &str,
        width: usize,
        number_type: NumberType,
        count: usize,
    ) -> Result<usize> {
        let (first, attributes) = (self.mesh.positions.len(), &mut self.mesh.vertex_attributes);
        let index = *self.columns.entry((target, name.to_owned(), width, number_type)).or_insert_with(|| {
            let (name, kind) =
                match name.strip_prefix('_').filter(|custom| target.is_none() && !custom.is_empty()) {
                    Some(custom) => (custom.to_lowercase(), AttributeKind::Custom),
                    None if name == INFLUENCES => (name.to_owned(), AttributeKind::Influences),
                    None => (name.to_owned(), AttributeKind::Standard),
                };
            self.row_bytes += width * number_type.size();
            attributes.push(Attribute::new(&name, kind, number_type, Arity::Fixed(width)));
            attributes.len() - 1
        });
        // The new attribute may need a row for every vertex so far.
        let bytes = count as u64 * (VERTEX_BYTES + self.row_bytes) as u64
            + (first * width * number_type.size()) as u64;
        memory::check(bytes, "the mesh")?;
        attributes[index].pad(first);
        Ok(index)
    }

    /// Copies the used elements of a primitive's attributes, or of those of a morph target.
    fn attributes(
        &mut self,
        source: &Source,
        set: &Value,
        target: Option<usize>,
        used: &[u32],
    ) -> Result<NamedAttributes> {
        let (mut named, needed) = (NamedAttributes::new(), used.last().map_or(0, |&last| last as usize + 1));
        for name in set.as_object().into_iter().flat_map(|set| set.keys()) {
            let widths: &[usize] = match name.split('_').next() {
                Some("JOINTS" | "WEIGHTS") => continue,
                Some("POSITION" | "NORMAL") => &[3],
                Some("TANGENT" | "COLOR") => &[4, 3],
                Some("TEXCOORD") => &[2, 3],
                _ => &[1, 2, 3, 4],
            };
            let accessor =
                source.accessor(set, name)?.expect(&format!("`{}`", excerpt(name)), needed, widths)?;
            // Quantised positions and the like are no labels.
            let number_type = if name.starts_with('_') { accessor.number_type() } else { NumberType::F32 };
            let index = self.column(target, name, accessor.width, number_type, used.len())?;
            used.iter().for_each(|&at| self.mesh.vertex_attributes[index].push(accessor.values(at as usize)));
            named.insert(name.clone(), index);
        }
        let mut sets = [Vec::new(), Vec::new()];
        for number in (0..).take_while(|number| !set[format!("JOINTS_{number}")].is_null()) {
            for (kind, sets) in ["JOINTS", "WEIGHTS"].iter().zip(&mut sets) {
                let name = format!("{kind}_{number}");
                sets.push(source.accessor(set, &name)?.expect(&format!("`{name}`"), needed, &[4])?);
            }
        }
        if let [joints, weights] = &sets
            && !joints.is_empty()
        {
            let index = self.column(target, INFLUENCES, 8 * joints.len(), NumberType::F32, used.len())?;
            for &at in used {
                let [joints, weights] = [joints, weights]
                    .map(|sets| move || sets.iter().flat_map(move |set| set.values(at as usize)));
                let used_joints =
                    joints().zip(weights()).map(|(joint, weight)| if weight > 0.0 { joint } else { 0.0 });
                let total = weights().sum::<f64>().max(f64::MIN_POSITIVE);
                self.mesh.vertex_attributes[index]
                    .push(used_joints.chain(weights().map(|weight| weight / total)));
            }
            named.insert(INFLUENCES.into(), index);
        }
        Ok(named)
    }

    fn material(&mut self, source: &Source, primitive: &Value) -> Result<(Option<usize>, Mapping)> {
        let none = (None, Mapping::of(&Value::Null));
        let Some(index) = whole(primitive, "material")? else { return Ok(none) };
        let json = item(source.root, "materials", index)?;
        if *json == material::plain() {
            return Ok(none);
        }
        let &mut (material, mapping) = self.materials.entry(index).or_insert_with(|| {
            let (mut material, mapping) = look::read(source.root, json, source.images);
            // OBJ tells materials by their names.
            material.name =
                Some(one_line(&material.name)).filter(|name| !name.is_empty()).unwrap_or("material".into());
            while !self.material_names.insert(material.name.clone()) {
                material.name += &format!("-{index}");
            }
            self.mesh.materials.push(material);
            (self.mesh.materials.len() - 1, mapping)
        });
        Ok((Some(material), mapping))
    }

    /// Gives the new vertices what all formats share, from their attributes.
    fn place_vertices(
        &mut self,
        named: &NamedAttributes,
        pose: &RestPose,
        mapping: Mapping,
        count: usize,
    ) -> Result<()> {
        let Mesh { positions, normals, vertex_colors, vertex_attributes: attributes, .. } = &mut self.mesh;
        let [position, normal, color, uv] =
            ["POSITION", "NORMAL", "COLOR_0", &format!("TEXCOORD_{}", mapping.set)]
                .map(|name| named.get(name).map(|&index| &attributes[index]));
        for vertex in positions.len()..positions.len() + count {
            let to_world = pose.at(attributes, vertex);
            positions.push(checked(
                to_world.apply(position.map_or([0.0; 3], |position| position.vector(vertex))),
            )?);
            if let (Some(normal), Some(back)) = (normal, normal.and_then(|_| to_world.inverse())) {
                let turned = unit(from_fn(|axis| dot(back.column(axis), normal.vector(vertex))));
                normals.resize(vertex, [0.0; 3]);
                normals.push(turned.unwrap_or_default().map(|value| value as f32));
            }
            if let Some(color) = color {
                let [r, g, b, alpha] = color.vector(vertex).map(|channel| channel.clamp(0.0, 1.0) as f32);
                let alpha = if color.arity == Arity::Fixed(4) { alpha } else { 1.0 };
                vertex_colors.resize(vertex, [1.0; 4]);
                vertex_colors.push([from_linear(r), from_linear(g), from_linear(b), alpha]);
            }
            if let Some(uv) = uv {
                let [u, v] = mapping.transform.apply(uv.vector(vertex));
                self.uvs.resize(vertex, [0.0; 2]);
                self.uvs.push([u as f32, (1.0 - v) as f32]);
            }
        }
        Ok(())
    }

    fn primitive(
        &mut self,
        source: &Source,
        instance: &Instance,
        index: usize,
        primitive: &Value,
    ) -> Result<()> {
        let set = &primitive["attributes"];
        let Some(position) = whole(set, "POSITION")? else { return Ok(()) };
        if primitive["extensions"][DRACO].is_object()
            && source.root["accessors"][position]["bufferView"].is_null()
        {
            return Err(document::compressed("Draco"));
        }
        let order = source.order(primitive, source.accessor(set, "POSITION")?.count)?;
        let Elements { kind, mut indices, used } =
            Elements::new(whole(primitive, "mode")?.unwrap_or(4), order)?;
        if used.is_empty() {
            return Ok(());
        }
        let first = self.mesh.positions.len();
        check_count(first + used.len(), "vertices")?;
        check_count(self.mesh.triangles.len() + indices.len() / 3, "triangles")?;
        let attributes = self.attributes(source, set, None, &used)?;
        let targets = items(&primitive["targets"]).iter().enumerate();
        let targets: Vec<_> =
            targets.map(|(at, set)| self.attributes(source, set, Some(at), &used)).collect::<Result<_>>()?;
        let applied = targets.iter().zip(instance.weights);
        let morphs =
            applied.filter_map(|(target, weight)| Some((*target.get("POSITION")?, weight.as_f64()?)));
        let pose = RestPose {
            node: instance.world.transform,
            skin: attributes.get(INFLUENCES).copied().zip(instance.joints.clone()),
            morphs: morphs.filter(|&(_, weight)| weight != 0.0).collect(),
        };
        let (material, mapping) = self.material(source, primitive)?;
        self.place_vertices(&attributes, &pose, mapping, used.len())?;

        let at_first = pose.at(&self.mesh.vertex_attributes, first);
        let is_mirrored = at_first.determinant() < 0.0;
        let is_hidden = instance.world.is_hidden || pose.skin.is_none() && at_first.linear == [[0.0; 3]; 3];
        let part = Submesh {
            object: instance.name.into(),
            material,
            primitive: Some(self.placed.len()),
            ..Submesh::default()
        };
        indices.iter_mut().for_each(|index| *index += first as u32);
        match kind {
            Some(kind) => self.mesh.loose.push(LooseElements { kind, vertices: indices, part }),
            None => {
                self.mesh.parts.push(Submesh { first: self.mesh.triangles.len(), ..part });
                let facing = |&[a, b, c]: &[u32; 3]| if is_mirrored { [a, c, b] } else { [a, b, c] };
                self.mesh.triangles.extend(indices.as_chunks().0.iter().map(facing));
            }
        }
        self.placed.push(PlacedPrimitive {
            node: instance.node,
            index,
            is_hidden,
            is_mirrored,
            attributes,
            targets,
            pose,
        });
        Ok(())
    }

    fn nodes(&mut self, source: &Source, progress: Progress) -> Result<()> {
        let (root, world) = (source.root, nodes::world_nodes(source.root)?);
        for (node, json) in items(&root["nodes"]).iter().enumerate() {
            let mut read = || {
                let Some(mesh_index) = whole(json, "mesh")? else { return Ok(()) };
                let mesh = item(root, "meshes", mesh_index)?;
                let instance = Instance {
                    node,
                    name: json["name"].as_str().or(mesh["name"].as_str()).unwrap_or_default(),
                    world: world[node],
                    joints: whole(json, "skin")?
                        .map(|skin| nodes::joints(root, source.buffers, &world, skin))
                        .transpose()?,
                    weights: items(json.get("weights").unwrap_or(&mesh["weights"])),
                };
                items(&mesh["primitives"]).iter().enumerate().try_for_each(|(index, primitive)| {
                    self.primitive(source, &instance, index, primitive).map_err(|error| {
                        error.within(format_args!("meshes[{mesh_index}].primitives[{index}]"))
                    })
                })
            };
            read().map_err(|error| error.within(format_args!("nodes[{node}]")))?;
            progress.report(0.0)?;
        }
        Ok(())
    }

    fn finish(self) -> (Mesh, Vec<PlacedPrimitive>) {
        fn fill<T: Clone>(values: &mut Vec<T>, count: usize, usual: T) {
            values.resize(if values.is_empty() { 0 } else { count }, usual);
        }
        let Self { mut mesh, mut uvs, placed, .. } = self;
        let count = mesh.positions.len();
        mesh.vertex_attributes.iter_mut().for_each(|attribute| attribute.pad(count));
        fill(&mut mesh.normals, count, [0.0; 3]);
        fill(&mut mesh.vertex_colors, count, [1.0; 4]);
        fill(&mut uvs, count, [0.0; 2]);
        mesh.texture_coordinates =
            (!uvs.is_empty()).then(|| Corners { values: uvs, indices: mesh.triangles.clone() });
        (mesh, placed)
    }
}

pub(in crate::formats::mesh) fn read(
    mut input: impl Read,
    length: u64,
    resolver: PathResolver,
    progress: Progress,
) -> Result<Mesh> {
    memory::check(length, "the file")?;
    let mut bytes = Vec::with_capacity(length as usize);
    input.read_to_end(&mut bytes).map_err(|cause| invalid!("reading failed: {cause}"))?;
    let (mut root, chunk) = container::parse(&bytes)?;
    document::check_extensions(&root, resolver.of, progress)?;
    let buffers = Buffers::load(&root, chunk, resolver)?;
    let images = document::load_images(&root, &buffers, resolver, progress)?;
    nodes::place_bare_meshes(&mut root);
    nodes::expand_instances(&mut root, &buffers, resolver.of, progress)?;
    let mut flattened = Flattened::default();
    flattened.nodes(&Source { root: &root, buffers: &buffers, images: &images }, progress)?;
    let (mut mesh, placed) = flattened.finish();
    let asset = &root["asset"];
    mesh.comments = asset["copyright"]
        .as_str()
        .into_iter()
        .chain(names(&asset["extras"]["comments"]))
        .map(Into::into)
        .collect();
    mesh.document = Some(Arc::new(document::retain(root, buffers, images, placed, resolver, progress)?));
    Ok(mesh)
}
