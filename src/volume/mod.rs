//! Grids of voxels.
