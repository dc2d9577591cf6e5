//! Fractal transformations: pairs of systems, and the jobs that apply them.
