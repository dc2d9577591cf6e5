//! Choosing an exposure before any sampling, so that tiles, shards and backends all agree on it.

use crate::geometry::Point;

/// How an attractor's mass is spread over a picture. Densities are relative to the picture's mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DensityStats {
    /// The share of the surveyed points that landed in the picture.
    pub in_view: f64,
    /// The mean of ln(density) over the points, at the scale of a bin.
    pub log_density: f64,
    /// Its standard deviation.
    pub log_deviation: f64,
    /// The mean of ln(density) over the area that has any.
    pub log_usual: f64,
    /// No bin takes much more than this share of the points.
    pub hottest: f64,
    /// The share of the whole measure that all the samples together stand for.
    pub mass: f64,
}

impl DensityStats {
    /// From points of equal mass, in bins, some of which may lie outside.
    ///
    /// So few points cannot show the density of single bins. But for a fractal measure the mean and
    /// the variance of ln(density) grow in step with ln(resolution), so two coarse grids predict them.
    pub fn of(points: &[Point<2>], bins: [u32; 2]) -> Self {
        let size = bins.map(f64::from);
        let is_inside = |point: &&Point<2>| (0..2).all(|axis| (0.0..size[axis]).contains(&point[axis]));
        let inside: Vec<Point<2>> = points.iter().filter(is_inside).copied().collect();
        let in_view = inside.len().max(1) as f64 / points.len().max(1) as f64;
        // The finer grid leaves about four points a cell where the whole picture is filled.
        let fine_side = (size[0] * size[1] * 4.0 / inside.len().max(4) as f64).sqrt().max(1.0);
        let (fine, coarse) = (moments(&inside, size, fine_side), moments(&inside, size, 4.0 * fine_side));
        let onward = fine_side.ln() / 4f64.ln();
        // From one grid to the next, density can rise 16 times for a point; a line's rises 4 times.
        let rise = (fine.mean - coarse.mean).clamp(0.0, 16f64.ln());
        let variance = fine.variance + (fine.variance - coarse.variance).max(0.0) * onward;
        Self {
            in_view,
            log_density: fine.mean + rise * onward,
            log_usual: fine.usual + (fine.usual - coarse.usual).clamp(0.0, rise) * onward,
            log_deviation: variance.sqrt(),
            hottest: (4.0 * fine.hottest * in_view).min(1.0),
            mass: 1.0,
        }
    }
}

struct Moments {
    mean: f64,
    variance: f64,
    usual: f64,
    hottest: f64,
}

/// The statistics of ln(density) on a grid of square cells, `side` bins across.
fn moments(points: &[Point<2>], size: [f64; 2], side: f64) -> Moments {
    let [across, down] = size.map(|length| (length / side).ceil() as usize);
    let mut counts = vec![0u32; across * down];
    for point in points {
        let [x, y] = point.map(|value| (value / side) as usize);
        counts[y.min(down - 1) * across + x.min(across - 1)] += 1;
    }
    let total = points.len().max(1) as f64;
    let even = total * side.min(size[0]) * side.min(size[1]) / (size[0] * size[1]);
    let (mut mean, mut square, mut sum, mut lit) = (0.0, 0.0, 0.0, 0.0f64);
    for count in counts.iter().filter(|&&count| count > 0).map(|&count| f64::from(count)) {
        // Seen from one of its points, a cell holds about half a point more than its due.
        let log = ((count - 0.5) / even).ln();
        mean += count * log / total;
        square += count * log * log / total;
        (sum, lit) = (sum + log, lit + 1.0);
    }
    // Chance alone gives ln(count) a variance of 1 / count.
    let variance = (square - mean * mean - lit / total).max(0.0);
    Moments {
        mean,
        variance,
        usual: sum / lit.max(1.0),
        hottest: f64::from(counts.into_iter().max().unwrap_or(0)) / total,
    }
}
