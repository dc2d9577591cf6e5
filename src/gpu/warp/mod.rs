//! Fractal transformations.
