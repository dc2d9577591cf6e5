//! Meshes, volumes and 3D attractors, through the binary.

mod attractors;
mod bad_files;
mod files;
mod gltf;
mod gltf_file;
mod materials;
mod mesh_contents;
mod mesh_formats;
mod pictures;
mod printing;
mod read_only_formats;
mod samples;
mod systems;
mod vertices;
mod volume_formats;
mod voxels;

type Point = crate::reference::Point<3>;
