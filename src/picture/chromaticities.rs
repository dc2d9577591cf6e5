//! The primaries and the white of an RGB space, and the way from them to sRGB's.

use crate::geometry::Affine3;

/// CIE x and y of red, green, blue and white.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Chromaticities(pub [[f32; 2]; 4]);

/// From XYZ to the cone responses of the Bradford chromatic adaptation.
const BRADFORD: [[f64; 3]; 3] =
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]];

const D65: [f32; 2] = [0.3127, 0.329];

fn linear(rows: [[f64; 3]; 3]) -> Affine3 {
    Affine3 { linear: rows, offset: [0.0; 3] }
}

impl Chromaticities {
    pub const SRGB: Self = Self([[0.64, 0.33], [0.3, 0.6], [0.15, 0.06], D65]);
    pub const ADOBE_RGB: Self = Self([[0.64, 0.33], [0.21, 0.71], [0.15, 0.06], D65]);
    /// Channels that are X, Y and Z themselves.
    const XYZ: Self = Self([[1.0, 0.0], [0.0, 1.0], [0.0, 0.0], [1.0 / 3.0; 2]]);

    /// The spaces that have a code point in ITU-T H.273.
    pub const CODED: [(u8, Self); 7] = [
        (1, Self::SRGB),
        (5, Self([[0.64, 0.33], [0.29, 0.6], [0.15, 0.06], D65])),
        (6, Self([[0.63, 0.34], [0.31, 0.595], [0.155, 0.07], D65])),
        (9, Self([[0.708, 0.292], [0.17, 0.797], [0.131, 0.046], D65])),
        (10, Self::XYZ),
        (11, Self([[0.68, 0.32], [0.265, 0.69], [0.15, 0.06], [0.314, 0.351]])),
        (12, Self([[0.68, 0.32], [0.265, 0.69], [0.15, 0.06], D65])),
    ];

    /// Whether they differ only as programs' roundings of one space do.
    pub fn is_near(self, other: Self) -> bool {
        self.0.as_flattened().iter().zip(other.0.as_flattened()).all(|(a, b)| (a - b).abs() < 1e-3)
    }

    /// From linear RGB to XYZ, with white at Y = 1. `None` if the points span no space.
    pub fn to_xyz(self) -> Option<Affine3> {
        let [red, green, blue, white] =
            self.0.map(|point| point.map(f64::from)).map(|[x, y]| [x, y, 1.0 - x - y]);
        let primaries = linear(std::array::from_fn(|row| [red[row], green[row], blue[row]]));
        let gains = primaries.inverse()?.apply(white.map(|value| value / white[1]));
        Some(Affine3::scale(gains).then(&primaries)).filter(|map| map.is_finite() && map.inverse().is_some())
    }

    /// From linear RGB to linear sRGB. White stays white, except in XYZ, whose values are absolute.
    pub fn to_srgb(self) -> Option<Affine3> {
        let (own, srgb, cones) = (self.to_xyz()?, Self::SRGB.to_xyz()?, linear(BRADFORD));
        let [from, to] = [own, srgb].map(|space| cones.apply(space.apply([1.0; 3])));
        let gains =
            std::array::from_fn(|cone| if self.is_near(Self::XYZ) { 1.0 } else { to[cone] / from[cone] });
        let adapted = own.then(&cones).then(&Affine3::scale(gains)).then(&cones.inverse()?);
        Some(adapted.then(&srgb.inverse()?)).filter(Affine3::is_finite)
    }
}
