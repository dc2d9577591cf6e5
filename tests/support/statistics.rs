//! Holding noisy results against expected ones. Points of one orbit are correlated, so errors are measured
//! against the scatter between independent runs.

/// Student's t: the largest error of the runs' mean, in standard errors. An error of `slack` counts as none.
pub fn largest_t(runs: &[Vec<f64>], expected: &[f64], slack: f64) -> f64 {
    assert!(runs.iter().all(|run| run.len() == expected.len()));
    assert!(runs.iter().flatten().chain(expected).all(|value| value.is_finite()));
    let count = runs.len() as f64;
    let score = |(k, expected): (usize, &f64)| {
        let mean = runs.iter().map(|run| run[k]).sum::<f64>() / count;
        let variance = runs.iter().map(|run| (run[k] - mean).powi(2)).sum::<f64>() / (count - 1.0);
        ((mean - expected).abs() - slack).max(0.0) / (variance / count).sqrt().max(1e-12)
    };
    expected.iter().enumerate().map(score).fold(0.0, f64::max)
}
