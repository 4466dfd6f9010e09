//! Workloads and the baseline that every benchmark shares.

pub mod baseline;
pub mod family;
pub mod measure;
pub mod replay;
pub mod report;
pub mod stream;

/// The least-squares slope of ln y against ln x: the exponent of a power law.
pub fn fitted_exponent(points: &[(f64, f64)]) -> f64 {
    let count = points.len() as f64;
    let mean_x = points.iter().map(|point| point.0.ln()).sum::<f64>() / count;
    let mean_y = points.iter().map(|point| point.1.ln()).sum::<f64>() / count;
    let covariance: f64 = points.iter().map(|(x, y)| (x.ln() - mean_x) * (y.ln() - mean_y)).sum();
    let variance: f64 = points.iter().map(|(x, _)| (x.ln() - mean_x).powi(2)).sum();
    covariance / variance
}
