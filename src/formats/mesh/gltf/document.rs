//! What is kept of a glTF file once its geometry has been read.

use std::collections::HashSet;
use std::path::Path;

use serde_json::Value;

use super::accessor::view_bytes;
use super::container::{Buffers, Resource};
use super::json::{as_index, items, names, remove, remove_extension, walk, whole};
use super::nodes::INSTANCING;
use crate::base::error::{Error, Result, invalid};
use crate::base::progress::Progress;
use crate::formats::mesh::PathResolver;
use crate::formats::mesh::references::warn_unless_readable;
use crate::formats::text::excerpt;
use crate::mesh::{GltfDocument, PlacedPrimitive, TextureImage};

pub(super) const DRACO: &str = "KHR_draco_mesh_compression";

/// Compressed copies of geometry, and their names for people.
const COMPRESSIONS: [(&str, &str); 3] =
    [(DRACO, "Draco"), ("EXT_meshopt_compression", "meshopt"), ("KHR_meshopt_compression", "meshopt")];

/// Extensions that hold the numbers of vertices or triangles, which change.
const INDEXING: [&str; 3] =
    ["CESIUM_primitive_outline", "EXT_mesh_manifold", "EXT_mesh_primitive_edge_visibility"];

/// Extensions whose effect other formats get too, or that are named in other words.
const SHARED: [&str; 7] = [
    "KHR_mesh_quantization",
    "KHR_texture_transform",
    "KHR_materials_ior",
    "KHR_materials_emissive_strength",
    "KHR_lights_punctual",
    "EXT_texture_webp",
    "KHR_node_visibility",
];

pub(super) fn compressed(method: &str) -> Error {
    invalid!(
        "its geometry is compressed with {method}, which frond does not read; unpack it with \
         `npx @gltf-transform/cli copy IN OUT.glb`, or export it without compression"
    )
}

/// Fails if the geometry is there only in compressed form, and warns of what else may change its meaning.
pub(super) fn check_extensions(root: &Value, file: &Path, progress: Progress) -> Result<()> {
    for name in names(&root["extensionsRequired"]) {
        if let Some((_, method)) = COMPRESSIONS.iter().find(|(known, _)| *known == name) {
            return Err(compressed(method));
        }
        let is_about_looks = ["_materials_", "_texture_", "_lights_"].iter().any(|word| name.contains(word));
        if !(is_about_looks || SHARED.contains(&name) || name == INSTANCING) {
            let (file, name) = (file.display(), excerpt(name));
            progress.warn(&format!("{file}: it requires `{name}`, which frond keeps but does not apply"));
        }
    }
    Ok(())
}

pub(super) fn load_images(
    root: &Value,
    buffers: &Buffers,
    resolver: PathResolver,
    progress: Progress,
) -> Result<Vec<Option<TextureImage>>> {
    let load = |image: &Value| -> Result<_> {
        if let Some(view) = whole(image, "bufferView")? {
            return Ok(Some(TextureImage::Embedded(view_bytes(root, buffers, view)?.into())));
        }
        Ok(image["uri"].as_str().map(|uri| Resource::at(uri, resolver)).transpose()?.map(
            |found| match found {
                Resource::Data(bytes) => TextureImage::Embedded(bytes.into()),
                Resource::File(file) => {
                    warn_unless_readable(&file, resolver, progress);
                    TextureImage::File(file)
                }
            },
        ))
    };
    let images = items(&root["images"]).iter().enumerate();
    images
        .map(|(index, image)| load(image).map_err(|error| error.within(format_args!("images[{index}]"))))
        .collect()
}

/// The values of all fields with one of these names, however deep.
fn references(value: &Value, keys: &[&str]) -> HashSet<usize> {
    let mut found = HashSet::new();
    walk(value, &mut |inner| found.extend(keys.iter().filter_map(|&key| as_index(&inner[key]))));
    found
}

fn accessors_of(primitive: &Value) -> impl Iterator<Item = usize> {
    let sets = [&primitive["attributes"]].into_iter().chain(items(&primitive["targets"]));
    let attributes = sets.filter_map(Value::as_object).flat_map(|set| set.values());
    attributes.chain([&primitive["indices"]]).filter_map(as_index)
}

/// Empties the accessors and views that only the placed primitives and the images use.
fn free_replaced(root: &mut Value, placed: &[PlacedPrimitive]) {
    let mesh_of = |primitive: &PlacedPrimitive| as_index(&root["nodes"][primitive.node]["mesh"]);
    let placed: HashSet<_> = placed.iter().map(|primitive| (mesh_of(primitive), primitive.index)).collect();
    let (mut accessors, mut views, mut kept) = (HashSet::new(), HashSet::new(), HashSet::new());
    for (mesh, source) in items(&root["meshes"]).iter().enumerate() {
        for (index, primitive) in items(&source["primitives"]).iter().enumerate() {
            if placed.contains(&(Some(mesh), index)) {
                accessors.extend(accessors_of(primitive));
                views.extend(as_index(&primitive["extensions"][DRACO]["bufferView"]));
            } else {
                kept.extend(accessors_of(primitive));
            }
        }
    }
    kept.extend(references(&root["animations"], &["input", "output"]));
    kept.extend(references(&root["skins"], &["inverseBindMatrices"]));
    accessors.retain(|accessor| !kept.contains(accessor));
    views.extend(references(&root["images"], &["bufferView"]));
    for index in accessors {
        let freed = root.get_mut("accessors").and_then(|all| all.get_mut(index)).map(Value::take);
        views.extend(freed.iter().flat_map(|accessor| references(accessor, &["bufferView"])));
    }
    let shared = references(&root["accessors"], &["bufferView"]);
    for &index in views.difference(&shared) {
        root.get_mut("bufferViews").and_then(|all| all.get_mut(index)).map(Value::take);
    }
}

/// The names of what the file holds and no other format can.
fn unshared(root: &Value, placed: &[PlacedPrimitive]) -> Vec<String> {
    let has = |list: &Value| !items(list).is_empty();
    let has_attribute = |name: &str| placed.iter().any(|primitive| primitive.attributes.contains_key(name));
    let shown: HashSet<_> = items(&root["nodes"]).iter().filter_map(|node| as_index(&node["mesh"])).collect();
    let mut has_extras = false;
    let fields = root.as_object().into_iter().flatten().filter(|(key, _)| *key != "asset");
    fields.for_each(|(_, field)| walk(field, &mut |inner| has_extras |= !inner["extras"].is_null()));
    let asset_extras = root["asset"]["extras"].as_object().into_iter().flat_map(|extras| extras.keys());
    let held = [
        ("node tree", items(&root["nodes"]).iter().any(|node| has(&node["children"]))),
        ("other scenes", items(&root["scenes"]).len() > 1),
        (
            "hidden objects",
            placed.iter().any(|primitive| primitive.is_hidden) || shown.len() < items(&root["meshes"]).len(),
        ),
        ("cameras", has(&root["cameras"])),
        ("lights", has(&root["extensions"]["KHR_lights_punctual"]["lights"])),
        ("animations", has(&root["animations"])),
        ("skins", has(&root["skins"])),
        ("morph targets", placed.iter().any(|primitive| !primitive.targets.is_empty())),
        ("further sets of texture coordinates", has_attribute("TEXCOORD_1")),
        ("further sets of colours", has_attribute("COLOR_1")),
        (
            "extras",
            has_extras || !root["extras"].is_null() || asset_extras.into_iter().any(|key| key != "comments"),
        ),
    ];
    let extensions = names(&root["extensionsUsed"]).filter(|name| !SHARED.contains(name));
    let held = held.into_iter().filter(|(_, is_held)| *is_held).map(|(name, _)| name.to_owned());
    held.chain(extensions.map(|name| format!("`{}`", excerpt(name)))).collect()
}

pub(super) fn retain(
    mut root: Value,
    buffers: Buffers,
    images: Vec<Option<TextureImage>>,
    primitives: Vec<PlacedPrimitive>,
    resolver: PathResolver,
    progress: Progress,
) -> Result<GltfDocument> {
    free_replaced(&mut root, &primitives);
    for name in INDEXING.into_iter().chain(COMPRESSIONS.map(|(name, _)| name)) {
        if names(&root["extensionsUsed"]).any(|used| used == name) {
            remove_extension(&mut root, name);
            if INDEXING.contains(&name) {
                progress.warn(&format!(
                    "{}: `{name}` is left out, since it names vertices by number",
                    resolver.of.display()
                ));
            }
        }
    }
    let views = items(&root["bufferViews"]).iter().enumerate().map(|(index, view)| match view {
        Value::Null => Ok(Vec::new()),
        _ => view_bytes(&root, &buffers, index).map(<[u8]>::to_vec),
    });
    let views = views.collect::<Result<_>>()?;
    remove(&mut root, "buffers");
    for (index, _) in
        images.iter().enumerate().filter(|(_, image)| matches!(image, Some(TextureImage::Embedded(_))))
    {
        remove(&mut root["images"][index], "uri");
    }
    let unshared = unshared(&root, &primitives);
    Ok(GltfDocument { json: root, views, images, primitives, buffer_files: buffers.files, unshared })
}
