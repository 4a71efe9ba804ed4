//! Convex polygons in the complex plane.

use crate::numeric::Complex64;

fn cross(first: Complex64, second: Complex64) -> f64 {
    (first.conj() * second).im
}

/// The corners of the points' convex hull, anticlockwise (Andrew's monotone chain).
pub(super) fn hull(mut points: Vec<Complex64>) -> Vec<Complex64> {
    points.sort_by(|a, b| a.re.total_cmp(&b.re).then(a.im.total_cmp(&b.im)));
    points.dedup();
    if points.len() < 3 {
        return points;
    }
    let mut corners: Vec<Complex64> = Vec::new();
    for _ in 0..2 {
        let start: usize = corners.len();
        for &point in &points {
            while let [.., before, last] = corners[start..]
                && cross(last - before, point - before) <= 0.0
            {
                corners.pop();
            }
            corners.push(point);
        }
        corners.pop();
        points.reverse();
    }
    corners
}

/// The distance from the origin to a hull; zero inside it.
pub(super) fn distance(corners: &[Complex64]) -> f64 {
    let edges = || corners.iter().zip(corners.iter().cycle().skip(1));
    // Seen from inside, the edges add up to a full turn.
    if edges().map(|(from, to)| (from.conj() * to).arg()).sum::<f64>().abs() > 4.0 {
        return 0.0;
    }
    let nearest = |(from, to): (&Complex64, &Complex64)| {
        let along: Complex64 = to - from;
        let share: f64 = if along.norm() > 0.0 { (-from).fdiv(along).re.clamp(0.0, 1.0) } else { 0.0 };
        (from + along * share).norm()
    };
    edges().map(nearest).fold(f64::INFINITY, f64::min)
}
