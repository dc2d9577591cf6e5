//! The colour curves of Apophysis and Fractorium.

use super::attributes::XmlAttributes;
use super::xml::Element;
use crate::base::error::Result;
use crate::scene::Tone;

/// In the order of a scene's.
const NAMES: [&str; 4] = ["overall_curve", "red_curve", "green_curve", "blue_curve"];

/// The old attribute, which holds four points of each curve. Each has a weight, which does nothing.
const ALL: &str = "curves";

/// `None` for a curve that does nothing.
fn curve(numbers: &[f64], stride: usize) -> Option<Vec<[f64; 2]>> {
    let point = |numbers: &[f64]| [numbers[0], numbers[1]].map(|level| level.clamp(0.0, 1.0));
    let mut points: Vec<_> = numbers.chunks_exact(stride).map(point).collect();
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    // Apophysis's straight curve has each end twice. Ember moves one of each pair along the diagonal.
    for (first, end, inner) in [(0, 0.0, 0.25), (2, 1.0, 0.75)] {
        if points.get(first..first + 2) == Some(&[[end; 2]; 2]) {
            points[first + 1] = [inner; 2];
        }
    }
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    points.dedup_by(|next, last| next[0] - last[0] < 1e-9);
    let is_whole = [points.first()?[0], points.last()?[0]] == [0.0, 1.0];
    (!is_whole || points.iter().any(|[from, to]| from != to)).then_some(points)
}

pub(super) fn read(head: &Element, tone: &mut Tone) -> Result<()> {
    for (index, (points, name)) in tone.curves_mut().into_iter().zip(NAMES).enumerate() {
        *points = match head.last_of(&[ALL, name]) {
            Some((key, _)) if key.eq_ignore_ascii_case(ALL) => {
                head.list(ALL)?.chunks_exact(12).nth(index).and_then(|numbers| curve(numbers, 3))
            }
            _ => curve(&head.list(name)?, 2),
        };
    }
    Ok(())
}

pub(super) fn write(tag: &mut XmlAttributes, tone: &Tone) {
    const STRAIGHT: [[f64; 2]; 5] = [[0.0; 2], [0.25; 2], [0.5; 2], [0.75; 2], [1.0; 2]];
    for (points, name) in tone.curves().into_iter().zip(NAMES) {
        tag.numbers(name, points.unwrap_or(&STRAIGHT).as_flattened().iter().copied());
    }
}
