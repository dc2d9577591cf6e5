//! Meshes, volumes and 3D attractors, through the binary.

mod attractors;
mod bad_files;
mod files;
mod mesh_formats;
mod oracle;
mod pictures;
mod samples;
mod vertices;
mod volume_formats;
mod voxels;
