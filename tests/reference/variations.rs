//! Some of the variations Vⱼ of Scott Draves and Erik Reckase, "The Fractal Flame Algorithm".

use std::f64::consts::PI;

use super::Point;

#[derive(Clone, Copy, Debug)]
pub enum Variation {
    Linear,
    Sinusoidal,
    Spherical,
    Swirl,
    Horseshoe,
    Polar,
}

impl Variation {
    /// Their y points down, and a scene's points up.
    pub fn apply(self, [x, y]: Point) -> Point {
        let [x, y] = self.apply_with_y_down([x, -y]);
        [x, -y]
    }

    fn apply_with_y_down(self, [x, y]: Point) -> Point {
        let r2 = x * x + y * y;
        match self {
            Self::Linear => [x, y],
            Self::Sinusoidal => [x.sin(), y.sin()],
            Self::Spherical => [x / r2, y / r2],
            Self::Swirl => [x * r2.sin() - y * r2.cos(), x * r2.cos() + y * r2.sin()],
            Self::Horseshoe => [(x - y) * (x + y) / r2.sqrt(), 2.0 * x * y / r2.sqrt()],
            // Their θ is measured from the y axis.
            Self::Polar => [f64::atan2(x, y) / PI, r2.sqrt() - 1.0],
        }
    }
}
