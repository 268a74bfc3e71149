//! Showing a share to people.

/// A share in percent, to the two decimals that tell taggers apart.
pub fn points(share: f64) -> String {
    format!("{:.2}%", 100.0 * share)
}
