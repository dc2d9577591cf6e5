//! What a glTF file holds besides its geometry, kept so that new geometry can be put back into it.

use std::array::from_fn;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use serde_json::Value;

use super::{Attribute, TextureImage};
use crate::geometry::{Affine3, Point};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct GltfDocument {
    /// The file's JSON, with no buffers. The accessors and buffer views that held geometry or images are
    /// `null`, and the others keep their places, so even an unknown extension's indices stay right.
    pub json: Value,
    /// The bytes of each buffer view that is not `null`.
    pub views: Vec<Vec<u8>>,
    /// One for each of the file's images.
    pub images: Vec<Option<TextureImage>>,
    pub primitives: Vec<PlacedPrimitive>,
    /// The buffers that were files of their own.
    pub buffer_files: Vec<PathBuf>,
    /// The names of what it holds and no other format can.
    pub unshared: Vec<String>,
}

/// glTF's names, such as `TEXCOORD_1`, each with an index into
/// [`Mesh::vertex_attributes`](super::Mesh::vertex_attributes).
pub(crate) type NamedAttributes = BTreeMap<String, usize>;

/// A primitive of a glTF mesh, as one node shows it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PlacedPrimitive {
    pub node: usize,
    /// Its place in the list of the node's mesh.
    pub index: usize,
    /// It is not seen when the file is opened: it may be in another scene.
    pub is_hidden: bool,
    /// Its triangles are clockwise in the file.
    pub is_mirrored: bool,
    pub attributes: NamedAttributes,
    /// The attributes of each morph target.
    pub targets: Vec<NamedAttributes>,
    pub pose: RestPose,
}

/// How a primitive's vertices come to the world while no animation plays.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct RestPose {
    /// The node's transform, after which come all its parents'.
    pub node: Affine3,
    /// The attribute of the vertices' influences, and each joint's transform. They stand in for the node's.
    pub skin: Option<(usize, Arc<[Affine3]>)>,
    /// The attribute and the weight of each displacement that is applied.
    pub morphs: Vec<(usize, f64)>,
}

impl RestPose {
    /// Morphing, and then linear blend skinning.
    pub fn at(&self, attributes: &[Attribute], vertex: usize) -> Affine3 {
        let placed = self.skinned(attributes, vertex).unwrap_or(self.node);
        self.morphs.iter().fold(placed, |placed, &(attribute, weight)| {
            let shift = attributes[attribute].vector(vertex).map(|value| weight * value);
            Affine3 { offset: placed.apply(shift), ..placed }
        })
    }

    fn skinned(&self, attributes: &[Attribute], vertex: usize) -> Option<Affine3> {
        let (attribute, joints) = self.skin.as_ref()?;
        let row = attributes[*attribute].values(vertex);
        let weights = row.clone().skip(row.len() / 2);
        let add = |sum: Point<3>, term: Point<3>, weight: f64| from_fn(|k| sum[k] + weight * term[k]);
        let mut blended = None;
        for (joint, weight) in row.zip(weights).filter(|(_, weight)| *weight > 0.0) {
            let (sum, joint) = (blended.unwrap_or(Affine3::scale([0.0; 3])), joints.get(joint as usize)?);
            blended = Some(Affine3 {
                linear: from_fn(|row| add(sum.linear[row], joint.linear[row], weight)),
                offset: add(sum.offset, joint.offset, weight),
            });
        }
        blended
    }
}
