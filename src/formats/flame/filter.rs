//! The names of filters in flame files.

use crate::scene::FilterShape::{self, *};

/// Each name, with the curve that flam3 draws for it. Seven are not the curve of that name.
const NAMES: [(&str, FilterShape); 14] = [
    ("gaussian", Gaussian),
    ("hermite", Hermite),
    ("box", Box),
    ("triangle", Triangle),
    ("bell", Bell),
    ("bspline", Bspline),
    ("quadratic", Quadratic),
    ("mitchell", Catrom),
    ("blackman", Hanning),
    ("catrom", Hamming),
    ("hanning", Lanczos2),
    ("hamming", Lanczos3),
    ("lanczos3", Mitchell),
    ("lanczos2", Blackman),
];

pub(super) fn named(name: &str) -> Option<FilterShape> {
    NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, shape)| *shape)
}

pub(super) fn name_of(shape: FilterShape) -> Option<&'static str> {
    NAMES.iter().find(|(_, known)| *known == shape).map(|(name, _)| *name)
}
