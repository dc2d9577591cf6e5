//! Pictures of meshes, volumes and 3D attractors.
