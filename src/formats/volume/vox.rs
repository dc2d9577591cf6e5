//! MagicaVoxel's `.vox`: labels with a palette. The models of a scene are joined in one grid.

use std::array::from_fn;
use std::collections::BTreeMap;
use std::path::Path;

use dot_vox::{Dict, DotVoxData, Frame, Model, SceneNode, ShapeModel, Size, Voxel};

use super::damaged;
use crate::base::error::{Error, Result, invalid};
use crate::base::progress::Progress;
use crate::formats::output::write_file;
use crate::formats::text::read_bytes;
use crate::geometry::{Affine3, Bounds};
use crate::volume::{Labels, Scalar, Volume, VolumeMetadata, VoxelLayout};

/// The most voxels along a side of one model.
const MODEL_SIDE: usize = 256;

/// The most nodes that a walk of the scene may visit. A loop among them runs into it.
const MAX_VISITS: usize = 100_000;

/// Counts the models, and holds every chunk against the file's length. The crate passes silently
/// over a chunk that does not fit.
fn count_models(bytes: &[u8]) -> Result<usize> {
    let word = |at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize);
    let misfit = |at: usize| damaged(format_args!("the chunk at byte {at} claims more than the file holds"));
    let end =
        word(16).map(|children| 20 + children).filter(|&end| end <= bytes.len()).ok_or_else(|| misfit(8))?;
    let (mut at, mut models) = (20, 0);
    while at < end {
        let next = word(at + 4)
            .map(|length| at + 12 + length)
            .filter(|&next| next <= end && word(at + 8) == Some(0));
        models += usize::from(bytes[at..].starts_with(b"XYZI"));
        at = next.ok_or_else(|| misfit(at))?;
    }
    Ok(models)
}

/// Where a frame puts its child. Its turn is a signed permutation, packed into a byte.
fn placement(frame: &Frame) -> Affine3 {
    let offset = frame.position().map_or([0.0; 3], |at| [at.x, at.y, at.z].map(f64::from));
    let packed = frame.attributes.get("_r").and_then(|text| text.parse::<usize>().ok());
    let packed = packed.filter(|r| r & 3 != 3 && r >> 2 & 3 != 3 && r & 3 != r >> 2 & 3).unwrap_or(4);
    let columns = [packed & 3, packed >> 2 & 3, 3 - (packed & 3) - (packed >> 2 & 3)];
    let sign = |row: usize| if packed >> (4 + row) & 1 == 0 { 1.0 } else { -1.0 };
    Affine3 {
        linear: from_fn(|row| from_fn(|column| if column == columns[row] { sign(row) } else { 0.0 })),
        offset,
    }
}

/// The visible models, each with the map from its own grid to the scene's.
fn placed_models(file: &DotVoxData) -> Result<Vec<(&Model, Affine3)>> {
    if file.scenes.is_empty() {
        return Ok(vec![(&file.models[0], Affine3::identity())]);
    }
    let (mut placed, mut pending) = (Vec::new(), vec![(0, Affine3::identity())]);
    let broken = || damaged("its scene has a loop, or an index out of range");
    let mut visits = 0;
    while let Some((node, to_scene)) = pending.pop() {
        visits += 1;
        match file
            .scenes
            .get(node as usize)
            .filter(|_| visits + pending.len() < MAX_VISITS)
            .ok_or_else(broken)?
        {
            SceneNode::Transform { attributes, frames, child, layer_id } => {
                let is_hidden = attributes.get("_hidden").is_some_and(|value| value == "1")
                    || file.layers.get(*layer_id as usize).is_some_and(dot_vox::Layer::hidden);
                if !is_hidden {
                    pending.push((
                        *child,
                        frames.first().map_or(to_scene, |frame| placement(frame).then(&to_scene)),
                    ));
                }
            }
            SceneNode::Group { children, .. } => {
                pending.extend(children.iter().rev().map(|&child| (child, to_scene)))
            }
            SceneNode::Shape { models, .. } => {
                let first = models.first().and_then(|first| file.models.get(first.model_id as usize));
                let model = first.ok_or_else(broken)?;
                let pivot = [model.size.x, model.size.y, model.size.z].map(|side| -f64::from(side / 2));
                placed.push((model, Affine3::translation(pivot).then(&to_scene)));
            }
        }
    }
    Ok(placed)
}

pub(super) fn read(path: &Path, progress: Progress) -> Result<Volume> {
    let bytes = read_bytes(path, 1 << 30)?;
    let count = count_models(&bytes)?;
    let file = dot_vox::load_bytes(&bytes).map_err(|_| invalid!("this is not a MagicaVoxel file"))?;
    if count == 0 || file.models.len() != count {
        return Err(damaged("a model is missing, or claims more voxels than it has"));
    }
    if file.scenes.is_empty() && count > 1 {
        progress.warn(&format!("{}: only the first of its {count} frames is read", path.display()));
    }
    let placed = placed_models(&file)?;
    let is_animated = |node: &SceneNode| match node {
        SceneNode::Transform { frames, .. } => frames.len() > 1,
        SceneNode::Shape { models, .. } => models.len() > 1,
        SceneNode::Group { .. } => false,
    };
    let is_special =
        |material: &dot_vox::Material| material.material_type().is_some_and(|kind| kind != "_diffuse");
    for (is_lost, what) in [
        (file.scenes.iter().any(is_animated), "its animation is left out, but for the first frame"),
        (!file.scenes.is_empty() && placed.len() < count, "its hidden or unused models are left out"),
        (file.materials.iter().any(is_special), "its materials are left out, but for their colours"),
    ] {
        if is_lost {
            progress.warn(&format!("{}: {what}", path.display()));
        }
    }
    let sides = |model: &Model| [model.size.x, model.size.y, model.size.z].map(f64::from);
    if placed.iter().any(|(model, _)| sides(model).iter().any(|&side| side > MODEL_SIDE as f64)) {
        return Err(damaged(format_args!("a model claims more than {MODEL_SIDE} voxels a side")));
    }
    let corners =
        placed.iter().flat_map(|(model, map)| [[0.0; 3], sides(model)].map(|corner| map.apply(corner)));
    let bounds = Bounds::around(corners);
    let layout = VoxelLayout::new(bounds.size().map(|side| side as usize), 1, Scalar::U8)?;
    let color = |label: usize| file.palette.get(label.wrapping_sub(1)).map_or([0; 4], <[u8; 4]>::from);
    let mut volume = Volume::zeroed(
        layout,
        VolumeMetadata { palette: Some(Box::new(from_fn(color))), ..VolumeMetadata::default() },
    )?;
    for (model, to_scene) in placed {
        for &Voxel { x, y, z, i } in &model.voxels {
            let center = [x, y, z].map(|index| f64::from(index) + 0.5);
            if !(Bounds { min: [0.0; 3], max: sides(model) }).contains(center) {
                let Size { x: width, y: height, z: depth } = model.size;
                return Err(invalid!(
                    "voxel ({x}, {y}, {z}) is out of range in a model of {width}x{height}x{depth}"
                ));
            }
            let at = to_scene.apply(center);
            let [x, y, z] = from_fn(|axis| (at[axis] - bounds.min[axis]) as usize);
            volume.data[x + layout.size[0] * (y + layout.size[1] * z)] = i + 1;
        }
    }
    Ok(volume)
}

/// A scene that puts each model with its lowest corner at the given place.
fn scene_of(models: &[Model], corners: impl Iterator<Item = [usize; 3]>) -> Vec<SceneNode> {
    let transform = |child: u32, frame: Dict, layer_id: u32| SceneNode::Transform {
        attributes: Dict::default(),
        frames: vec![Frame::new(frame)],
        child,
        layer_id,
    };
    let children = (0..models.len() as u32).map(|index| 2 + 2 * index).collect();
    let mut nodes = vec![
        transform(1, Dict::default(), u32::MAX),
        SceneNode::Group { attributes: Dict::default(), children },
    ];
    for (model_id, (Model { size, .. }, [x, y, z])) in (0..).zip(models.iter().zip(corners)) {
        let pivot = format!("{} {} {}", x as u32 + size.x / 2, y as u32 + size.y / 2, z as u32 + size.z / 2);
        nodes.push(transform(3 + 2 * model_id, Dict::from_iter([("_t".to_owned(), pivot)]), 0));
        let models = vec![ShapeModel { model_id, attributes: Dict::default() }];
        nodes.push(SceneNode::Shape { attributes: Dict::default(), models });
    }
    nodes
}

pub(super) fn write(volume: &Volume, path: &Path, progress: Progress) -> Result<()> {
    let Labels { labels, palette, is_exact } = volume.labels();
    if !matches!(volume.layout.channels, 1 | 3 | 4) {
        progress.warn(&format!("{} holds only the first of the volume's channels", path.display()));
    }
    if !is_exact {
        progress.warn(&format!(
            "{} holds 255 colours, so the volume's values are rounded to them",
            path.display()
        ));
    }
    if labels.iter().filter(|&&label| label != 0).count() > 250_000_000 {
        return Err(Error::Limit(format!(
            "{}: .vox is limited to 250 million filled voxels; write .nrrd",
            path.display()
        )));
    }
    let size = volume.layout.size;
    let model_at = |corner: [usize; 3]| {
        let [x, y, z] = from_fn(|axis| (size[axis] - corner[axis]).min(MODEL_SIDE) as u32);
        Model { size: Size { x, y, z }, voxels: Vec::new() }
    };
    // The first and last models fix the grid's extent, so they are there even when empty.
    let corner_of = |voxel: [usize; 3]| voxel.map(|index| index / MODEL_SIDE * MODEL_SIDE);
    let mut models =
        BTreeMap::from([[0; 3], corner_of(size.map(|side| side - 1))].map(|at| (at, model_at(at))));
    for (index, &label) in labels.iter().enumerate().filter(|(_, label)| **label != 0) {
        let [x, y, z] = [index % size[0], index / size[0] % size[1], index / size[0] / size[1]];
        let model = models.entry(corner_of([x, y, z])).or_insert_with_key(|&corner| model_at(corner));
        model.voxels.push(Voxel { x: x as u8, y: y as u8, z: z as u8, i: label - 1 });
    }
    let (corners, models): (Vec<_>, Vec<_>) = models.into_iter().unzip();
    let file = DotVoxData {
        version: 150,
        index_map: Vec::new(),
        scenes: if models.len() > 1 { scene_of(&models, corners.into_iter()) } else { Vec::new() },
        models,
        palette: (1..=256)
            .map(|label| palette.get(label).copied().unwrap_or_default())
            .map(|[r, g, b, a]| dot_vox::Color { r, g, b, a })
            .collect(),
        materials: Vec::new(),
        layers: Vec::new(),
    };
    write_file(path, |out| file.write_vox(out))
}
