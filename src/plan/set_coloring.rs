//! The colours of the set methods. `shared/sweep.wgsl` has the same rules.

use super::{PackedColor, PackedPalette};
use crate::scene::{AffineSystem, Coloring, Rgb};

#[derive(Clone, Debug)]
pub(crate) struct SetColoring {
    pub coloring: Coloring,
    /// The place in the palette of a point whose address is not known.
    pub mean_color: f64,
    maps: usize,
    /// For the extended domains, 1 over each map's contraction factor. Otherwise empty.
    pub weights: Vec<f64>,
}

impl SetColoring {
    pub fn new(coloring: Coloring, system: &AffineSystem<2>) -> Self {
        let weights = system.maps.iter().filter(|_| coloring == Coloring::Domains);
        let weights = weights.map(|map| 1.0 / map.contraction().clamp(1e-2, 1.0)).collect();
        Self { coloring, mean_color: system.mean_color(), maps: system.maps.len(), weights }
    }

    /// For a method that knows nothing of a point but its colour.
    pub fn plain(coloring: Coloring) -> Self {
        Self { coloring, mean_color: 0.5, maps: 1, weights: Vec::new() }
    }

    /// Whether bins outside the set get a colour too.
    pub fn paints_outside(&self) -> bool {
        matches!(self.coloring, Coloring::EscapeTime | Coloring::Domains)
    }

    /// The place in the palette that stands for the map of this index.
    pub fn label(&self, map: usize) -> f64 {
        (map as f64 + 0.5) / self.maps as f64
    }

    /// For a bin of the set, with the colour of its address and the label of its first map.
    pub fn inside(&self, packed_palette: &PackedPalette, color: f64, label: f64) -> PackedColor {
        match self.coloring {
            Coloring::Set => packed_palette.at(0.5),
            Coloring::Address => packed_palette.at(color),
            Coloring::EscapeTime => PackedColor::of(Rgb([255; 3])),
            Coloring::Domains => packed_palette.at(label),
        }
    }

    /// For any other bin. `closeness` is 1 beside the set and 0 far from it.
    pub fn outside(&self, packed_palette: &PackedPalette, closeness: f64, label: f64) -> PackedColor {
        let closeness = closeness.clamp(0.0, 1.0);
        let (packed_color, level) = match self.coloring {
            Coloring::Domains => (packed_palette.at(label), 0.35),
            _ => (packed_palette.at(closeness), (1.5 * closeness).min(0.9)),
        };
        let [red, green, blue, weight] = packed_color.channels();
        let [red, green, blue] = [red, green, blue].map(|channel| (f64::from(channel) * level + 0.5) as u16);
        PackedColor::from_channels([red, green, blue, weight])
    }
}
