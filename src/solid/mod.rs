//! Host work on meshes, volumes and 3D attractors that both backends share.

mod shot;
mod skin;
mod stage;
mod voxels;

pub(crate) use shot::{Outline, Shot};
pub(crate) use skin::{NO_TEXTURE, Skin};
pub(crate) use stage::{SUN, Stage, Subject};
pub(crate) use voxels::{BRICK, Voxels};
