//! Bilinear and trilinear maps.
