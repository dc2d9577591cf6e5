//! The node tree: where each node is in the world, and whether it is seen.

use std::array::from_fn;
use std::path::Path;
use std::sync::Arc;

use serde_json::{Value, json};

use super::accessor::Accessor;
use super::container::Buffers;
use super::json::{indices, item, items, numbers, push, remove, remove_extension, whole};
use crate::base::error::{Result, invalid};
use crate::base::memory;
use crate::base::progress::Progress;
use crate::formats::text::excerpt;
use crate::geometry::{Affine3, dot};

pub(super) const INSTANCING: &str = "EXT_mesh_gpu_instancing";

/// About what a node takes as JSON.
const NODE_BYTES: u64 = 2048;

#[derive(Clone, Copy)]
pub(super) struct WorldNode {
    pub transform: Affine3,
    /// It is not in the scene that is shown first, or is switched off.
    pub is_hidden: bool,
}

/// A 4×4 matrix by columns.
fn from_matrix(matrix: [f64; 16]) -> Affine3 {
    Affine3 {
        linear: from_fn(|row| from_fn(|column| matrix[4 * column + row])),
        offset: from_fn(|row| matrix[12 + row]),
    }
}

/// The turn of a quaternion, which need not have length 1.
fn from_quaternion(quaternion @ [x, y, z, w]: [f64; 4]) -> Affine3 {
    let s = Some(2.0 / dot(quaternion, quaternion)).filter(|s| s.is_finite()).unwrap_or(0.0);
    let linear = [
        [1.0 - s * (y * y + z * z), s * (x * y - z * w), s * (x * z + y * w)],
        [s * (x * y + z * w), 1.0 - s * (x * x + z * z), s * (y * z - x * w)],
        [s * (x * z - y * w), s * (y * z + x * w), 1.0 - s * (x * x + y * y)],
    ];
    Affine3 { linear, offset: [0.0; 3] }
}

fn local_transform(node: &Value) -> Result<Affine3> {
    if let Some(matrix) = numbers(node, "matrix")? {
        return Ok(from_matrix(matrix));
    }
    Ok(Affine3::scale(numbers(node, "scale")?.unwrap_or([1.0; 3]))
        .then(&from_quaternion(numbers(node, "rotation")?.unwrap_or([0.0, 0.0, 0.0, 1.0])))
        .then(&Affine3::translation(numbers(node, "translation")?.unwrap_or([0.0; 3]))))
}

/// One for each of the file's nodes.
pub(super) fn world_nodes(root: &Value) -> Result<Vec<WorldNode>> {
    let nodes = items(&root["nodes"]);
    let (mut locals, mut has_parent) = (Vec::new(), vec![false; nodes.len()]);
    for (index, node) in nodes.iter().enumerate() {
        let mut read = || {
            let children = indices(node, "children")?;
            for &child in &children {
                item(root, "nodes", child)?;
                if std::mem::replace(&mut has_parent[child], true) {
                    return Err(invalid!("its child {child} has another parent; export the file again"));
                }
            }
            Ok((local_transform(node)?, children))
        };
        locals.push(read().map_err(|error| error.within(format_args!("nodes[{index}]")))?);
    }
    let mut is_in_scene = vec![items(&root["scenes"]).is_empty(); nodes.len()];
    if !items(&root["scenes"]).is_empty() {
        for node in indices(item(root, "scenes", whole(root, "scene")?.unwrap_or(0))?, "nodes")? {
            item(root, "nodes", node)?;
            is_in_scene[node] = true;
        }
    }
    let roots = (0..nodes.len()).filter(|&node| !has_parent[node]);
    let mut pending: Vec<_> = roots.map(|node| (node, Affine3::identity(), false, false)).collect();
    let mut world = vec![None; nodes.len()];
    while let Some((node, parent, is_within, is_off)) = pending.pop() {
        let (transform, is_within) = (locals[node].0.then(&parent), is_within || is_in_scene[node]);
        let is_off = is_off || nodes[node]["extensions"]["KHR_node_visibility"]["visible"] == false;
        world[node] = Some(WorldNode { transform, is_hidden: is_off || !is_within });
        pending.extend(locals[node].1.iter().map(|&child| (child, transform, is_within, is_off)));
    }
    let placed = |(index, node): (usize, Option<_>)| {
        node.ok_or_else(|| invalid!("nodes[{index}] descends from a circle of nodes; export the file again"))
    };
    world.into_iter().enumerate().map(placed).collect()
}

/// For each joint of a skin, the way from a mesh's own coordinates to the world.
pub(super) fn joints(
    root: &Value,
    buffers: &Buffers,
    world: &[WorldNode],
    skin: usize,
) -> Result<Arc<[Affine3]>> {
    let skin = item(root, "skins", skin)?;
    let nodes = indices(skin, "joints")?;
    let open =
        |index| Accessor::open(root, buffers, index)?.expect("`inverseBindMatrices`", nodes.len(), &[16]);
    let binds = whole(skin, "inverseBindMatrices")?.map(open).transpose()?;
    let joint = |(place, &node): (usize, &usize)| {
        item(root, "nodes", node)?;
        let bind = binds.as_ref().map_or(Affine3::identity(), |binds| from_matrix(binds.vector(place)));
        Ok(bind.then(&world[node].transform))
    };
    nodes.iter().enumerate().map(joint).collect()
}

/// Gives each mesh a node, if the file is only a library of meshes.
pub(super) fn place_bare_meshes(root: &mut Value) {
    if items(&root["nodes"]).iter().all(|node| node["mesh"].is_null()) {
        for mesh in 0..items(&root["meshes"]).len() {
            let node = push(root, "nodes", json!({ "mesh": mesh }));
            if items(&root["scenes"]).is_empty() {
                (root["scenes"], root["scene"]) = (json!([{}]), json!(0));
            }
            let shown = whole(root, "scene").ok().flatten().unwrap_or(0);
            root["scenes"].get_mut(shown).map(|scene| push(scene, "nodes", node.into()));
        }
    }
}

/// Makes a child node of each instance that the GPU was to draw, since each will get a shape of its own.
pub(super) fn expand_instances(
    root: &mut Value,
    buffers: &Buffers,
    file: &Path,
    progress: Progress,
) -> Result<()> {
    const PARTS: [(&str, usize); 3] = [("TRANSLATION", 3), ("ROTATION", 4), ("SCALE", 3)];
    for parent in 0..items(&root["nodes"]).len() {
        let named = root["nodes"][parent]["extensions"][INSTANCING]["attributes"].clone();
        let Some(names) = named.as_object().filter(|names| !names.is_empty()) else { continue };
        let (mut count, mut parts) = (usize::MAX, Vec::new());
        for name in names.keys() {
            let Some(index) = whole(&named, name)? else { continue };
            let accessor = Accessor::open(root, buffers, index)?;
            count = count.min(accessor.count);
            match PARTS.iter().find(|(known, _)| known == name) {
                Some(&(name, width)) => {
                    parts.push((name.to_lowercase(), accessor.expect(name, 0, &[width])?))
                }
                None => progress.warn(&format!(
                    "{}: the instances' `{}` is left out",
                    file.display(),
                    excerpt(name)
                )),
            }
        }
        let count = if parts.is_empty() { 1 } else { count };
        memory::check(NODE_BYTES * count as u64, "a node for each instance")?;
        let mut child = json!({});
        for key in ["mesh", "skin", "weights"] {
            remove(&mut root["nodes"][parent], key).into_iter().for_each(|value| child[key] = value);
        }
        for instance in 0..count {
            for (key, accessor) in &parts {
                let values: Vec<f64> = accessor.values(instance).collect();
                // Quantised quaternions are not quite of length 1.
                let length =
                    if key == "rotation" { values.iter().map(|x| x * x).sum::<f64>().sqrt() } else { 1.0 };
                child[key] = values.iter().map(|value| value / length).collect();
            }
            let node = push(root, "nodes", child.clone());
            push(&mut root["nodes"][parent], "children", node.into());
        }
    }
    remove_extension(root, INSTANCING);
    Ok(())
}
