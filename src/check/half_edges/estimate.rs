//! Rough running times on one core, for refusing hopeless tables before they start.

use super::{MAX_DEGREE, MAX_ORDER, last_nonzero_order, lower_degree};

/// The measured time to apply one Y_k to one term.
const SECONDS_PER_TERM: f64 = 3e-8;

/// About how long [`unlabeled`](super::unlabeled) takes; infinite past its fixed limits.
pub fn estimated_seconds(degree: u32, max_order: u32) -> f64 {
    table_seconds(degree, max_order, |degree, order| {
        if degree <= 2 {
            return 1e-9 * f64::from(order).powi(2);
        }
        // Fitted to runs at degrees 3 to 9.
        let longer_cycles = (f64::from(order) / 16.0).powf(6.0 / f64::from(degree));
        fixed_point_seconds(degree, order) * (1.0 + longer_cycles)
    })
}

/// About how long [`labeled`](super::labeled) takes; infinite past its fixed limits.
pub fn estimated_labeled_seconds(degree: u32, max_order: u32) -> f64 {
    table_seconds(degree, max_order, fixed_point_seconds)
}

/// Adds up the runs that a table needs: one, or one for each row if it uses complements.
fn table_seconds(degree: u32, max_order: u32, run: impl Fn(u32, u32) -> f64) -> f64 {
    let last = last_nonzero_order(degree, max_order);
    let lower = lower_degree(degree, last).unwrap_or(0);
    if max_order > MAX_ORDER || lower > MAX_DEGREE {
        return f64::INFINITY;
    }
    if lower == degree {
        return run(degree, last);
    }
    let rows = (0..=last).filter_map(|order| Some(run(lower_degree(degree, order)?, order)));
    rows.fold(0.0, |total, seconds| total + seconds)
}

/// The time for the powers of T_1, whose monomials are partitions into parts below d.
///
/// ```text
/// terms visited = d (d N / 2 + d (d - 1) / 4)^d / (d! (d - 1)!)
/// ```
fn fixed_point_seconds(degree: u32, order: u32) -> f64 {
    let d = f64::from(degree);
    let span = d * f64::from(order) / 2.0 + d * (d - 1.0) / 4.0;
    let volume: f64 = (1..=degree).map(|k| span / f64::from(k * k)).product();
    SECONDS_PER_TERM * d * d * volume
}
