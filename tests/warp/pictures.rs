//! Pictures to transform, and ways to compare the results.

use image::{DynamicImage, Rgba, RgbaImage};

use crate::reference::Point;
use crate::support::Folder;

/// A different value for each number, with no pattern.
pub fn hash(number: u32) -> u32 {
    let mixed = (u64::from(number) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32) as u32
}

/// Opaque, with every pixel unlike its neighbours.
pub fn noise(width: u32, height: u32, seed: u32) -> RgbaImage {
    RgbaImage::from_fn(width, height, |x, y| {
        Rgba((hash(hash(seed) ^ (y * width + x)) | 0xff << 24).to_le_bytes())
    })
}

/// A folder with noise of this size in `in.png`.
pub fn folder_with(width: u32, height: u32) -> Folder {
    let folder = Folder::new();
    noise(width, height, 0).save(folder.path("in.png")).unwrap();
    folder
}

/// Where each pixel of an output came from.
pub struct PositionMap {
    pub size: [usize; 2],
    pub positions: Vec<Point>,
    pub stderr: String,
}

impl PositionMap {
    /// Runs `warp in.png` with these arguments.
    #[track_caller]
    pub fn of(folder: &Folder, arguments: &str) -> Self {
        let stderr = folder.ok(&format!("warp in.png {arguments} --map map.npy")).stderr;
        let array = folder.array("map.npy");
        assert_eq!(array.shape[2..], [2]);
        let positions =
            array.values.as_chunks::<2>().0.iter().map(|position| position.map(f64::from)).collect();
        Self { size: [array.shape[1], array.shape[0]], positions, stderr }
    }

    /// Each pixel's centre in the unit square, and its position.
    pub fn pixels(&self) -> impl Iterator<Item = (Point, Point)> + '_ {
        let [width, height] = self.size;
        let center = move |index: usize| {
            [
                ((index % width) as f64 + 0.5) / width as f64,
                1.0 - ((index / width) as f64 + 0.5) / height as f64,
            ]
        };
        self.positions.iter().enumerate().map(move |(index, &position)| (center(index), position))
    }

    /// The share of pixels whose centre and position fail a test.
    pub fn share_failing(&self, holds: impl Fn(Point, Point) -> bool) -> f64 {
        self.pixels().filter(|&(center, position)| !holds(center, position)).count() as f64
            / self.positions.len() as f64
    }

    /// The distance between two points, in pixels.
    pub fn distance(&self, a: Point, b: Point) -> f64 {
        ((a[0] - b[0]) * self.size[0] as f64).hypot((a[1] - b[1]) * self.size[1] as f64)
    }
}

/// In 8-bit levels, over the colour channels.
pub fn mean_square_error(a: &DynamicImage, b: &DynamicImage) -> f64 {
    let (a, b) = (a.to_rgb8(), b.to_rgb8());
    assert_eq!(a.dimensions(), b.dimensions());
    a.iter().zip(b.iter()).map(|(&a, &b)| f64::from(a.abs_diff(b)).powi(2)).sum::<f64>() / a.len() as f64
}

/// The peak signal-to-noise ratio, in decibels.
pub fn psnr(a: &DynamicImage, b: &DynamicImage) -> f64 {
    10.0 * (255.0 * 255.0 / mean_square_error(a, b)).log10()
}
