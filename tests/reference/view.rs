//! The camera: where the plane lies in a picture.

use super::Point;

/// The `[view]` of a scene, with its picture's size.
#[derive(Clone, Copy, Debug)]
pub struct View {
    pub center: Point,
    /// Units across the picture's width.
    pub span: f64,
    /// Degrees by which the plane is turned anticlockwise about the centre.
    pub rotate: f64,
    /// Width and height in pixels.
    pub size: [usize; 2],
}

impl View {
    pub const fn square(center: Point, span: f64, side: usize) -> Self {
        Self { center, span, rotate: 0.0, size: [side; 2] }
    }

    /// The side of a pixel, in units.
    pub fn pixel_size(&self) -> f64 {
        self.span / self.size[0] as f64
    }

    /// Pixels right of and below the top left corner.
    pub fn project(&self, [x, y]: Point) -> Point {
        let [right, up] = rotated([x - self.center[0], y - self.center[1]], self.rotate);
        [
            self.size[0] as f64 / 2.0 + right / self.pixel_size(),
            self.size[1] as f64 / 2.0 - up / self.pixel_size(),
        ]
    }

    /// The number of the pixel that holds a point, counted along the rows from the top left.
    pub fn pixel_of(&self, point: Point) -> Option<usize> {
        let ([column, row], [width, height]) = (self.project(point), self.size);
        let is_inside = (0.0..width as f64).contains(&column) && (0.0..height as f64).contains(&row);
        is_inside.then(|| row as usize * width + column as usize)
    }

    /// The point at the middle of a pixel.
    pub fn pixel_center(&self, column: usize, row: usize) -> Point {
        let right = (column as f64 + 0.5 - self.size[0] as f64 / 2.0) * self.pixel_size();
        let up = (self.size[1] as f64 / 2.0 - row as f64 - 0.5) * self.pixel_size();
        let [x, y] = rotated([right, up], -self.rotate);
        [self.center[0] + x, self.center[1] + y]
    }

    /// The middles of all pixels, along the rows from the top left.
    pub fn pixel_centers(&self) -> impl Iterator<Item = Point> {
        let [width, height] = self.size;
        (0..width * height).map(move |pixel| self.pixel_center(pixel % width, pixel / width))
    }
}

fn rotated([x, y]: Point, degrees: f64) -> Point {
    let (sin, cos) = degrees.to_radians().sin_cos();
    [x * cos - y * sin, x * sin + y * cos]
}
