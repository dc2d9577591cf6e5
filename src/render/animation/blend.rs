//! The value between two values of a scene's tree. Its key says what kind of thing it is.

use serde::Deserialize;
use toml::Value;

use super::lerp;
use super::turn::{turn2, turn3};
use crate::formats::text;
use crate::geometry::{Affine, Decimal};
use crate::scene::{Palette, Rgb, View};

/// Keys that take whole numbers alone.
const WHOLE: [&str; 8] = ["seed", "stage", "tau", "oversample", "grid", "orbit_length", "size", "depth"];

/// Keys whose steps are felt as ratios.
const RATIOS: [&str; 3] = ["zoom", "samples", "samples_factor"];

pub(super) fn number(value: &Value) -> Option<f64> {
    match value {
        Value::Float(number) => Some(*number),
        Value::Integer(number) => Some(*number as f64),
        Value::String(word) => text::number(word),
        _ => None,
    }
}

fn numbers(value: &Value) -> Option<Vec<f64>> {
    value.as_array()?.iter().map(number).collect()
}

fn both<T>(ends: [&Value; 2], read: impl Fn(&Value) -> Option<T>) -> Option<[T; 2]> {
    Some([read(ends[0])?, read(ends[1])?])
}

pub(super) fn typed<'de, T: Deserialize<'de>>(value: &Value) -> Option<T> {
    T::deserialize(value.clone()).ok()
}

fn color(from: Rgb, to: Rgb, part: f64) -> Value {
    let level = |channel: usize| lerp(from.0[channel].into(), to.0[channel].into(), part).round() as u8;
    Rgb(std::array::from_fn(level)).to_string().into()
}

/// A span that shrinks or grows by the same factor in each equal step, at any depth.
fn span([from, to]: [&Decimal; 2], part: f64) -> Decimal {
    let [from, to] = [from, to].map(|span| {
        let power: Decimal = format!("1e{}", span.magnitude()).parse().unwrap_or_default();
        f64::from(span.magnitude()) + span.over(&power).log10()
    });
    let log = lerp(from, to, part);
    format!("{:.12}e{}", 10f64.powf(log - log.floor()), log.floor()).parse().unwrap_or_default()
}

/// The centre of a view of `span` on the way between two others, such that the whole way is a zoom
/// about one point. So the deeper end never leaves the view. `part` serves where the spans are alike.
pub(super) fn center(
    centers: &[[Decimal; 2]; 2],
    spans: [&Decimal; 2],
    span: &Decimal,
    part: f64,
) -> [Decimal; 2] {
    let (deep, wide) = if spans[1].over(spans[0]) < 1.0 { (1, 0) } else { (0, 1) };
    let range = spans[wide].minus(spans[deep]);
    // The share of the way from the deep end is `above` / `range`, which a double may not hold.
    let above = span.minus(spans[deep]);
    let is_zoom = range.over(spans[wide]) > 1e-3 && (-1e-9..=1.0 + 1e-9).contains(&above.over(&range));
    [0, 1].map(|axis| {
        let gap = centers[wide][axis].minus(&centers[deep][axis]);
        let shift = match is_zoom {
            true => above.times(gap.over(&range)),
            false => gap.times(if deep == 0 { part } else { 1.0 - part }),
        };
        centers[deep][axis].plus(&shift).rounded_to(span.magnitude() - 9)
    })
}

/// The view between two that leave nothing open.
pub(super) fn view(ends: &[View; 2], part: f64) -> View {
    let rotate = lerp(ends[0].rotate.unwrap_or(0.0), ends[1].rotate.unwrap_or(0.0), part);
    let [View { center: Some(from), span: Some(first), .. }, View { center: Some(to), span: Some(last), .. }] =
        ends
    else {
        return ends[0].clone();
    };
    if part <= 0.0 || part >= 1.0 {
        return ends[usize::from(part >= 1.0)].clone();
    }
    let span = span([first, last], part);
    let center = center(&[from.clone(), to.clone()], [first, last], &span, part);
    View { center: Some(center), span: Some(span), rotate: Some(rotate) }
}

/// `None` where there is nothing between the two, as between words. `key` is the last step of their
/// path that is no number.
pub(super) fn value(key: &str, ends: [&Value; 2], part: f64) -> Option<Value> {
    let list = |numbers: Vec<f64>| Some(numbers.into());
    match (key, ends) {
        _ if ends[0] == ends[1] || part <= 0.0 => return Some(ends[0].clone()),
        (_, [Value::Table(from), Value::Table(to)]) => {
            let mut table = to.clone();
            for (key, from) in from {
                let ends = [from, to.get(key).unwrap_or(from)];
                table.insert(
                    key.clone(),
                    value(key, ends, part).unwrap_or_else(|| ends[usize::from(part >= 0.5)].clone()),
                );
            }
            return Some(table.into());
        }
        _ if part >= 1.0 => return Some(ends[1].clone()),
        // It may look like a number.
        ("name", _) => return None,
        ("affine" | "post", _) => match both(ends, numbers) {
            Some(ends) if ends.iter().all(|end| end.len() == 6) => {
                let [from, to] = ends.map(|end| Affine::from_coefficients(&end));
                return list(turn2(&from, &to, part).coefficients());
            }
            Some(ends) if ends.iter().all(|end| end.len() == 12) => {
                let [from, to] = ends.map(|end| Affine::from_coefficients(&end));
                return list(turn3(&from, &to, part).coefficients());
            }
            _ => {}
        },
        ("span", _) => {
            return both(ends, typed).map(|[from, to]| span([&from, &to], part).to_string().into());
        }
        ("background" | "background_gradient", [Value::String(_), _]) => {
            return both(ends, typed).map(|[from, to]| color(from, to, part));
        }
        ("palette", _) => {
            let [from, to] = both(ends, typed::<Palette>)?.map(|palette| palette.table());
            return Some(Value::Array(
                from.into_iter().zip(to).map(|(from, to)| color(from, to, part)).collect(),
            ));
        }
        _ => {}
    }
    if let [Value::Array(from), Value::Array(to)] = ends {
        let items = from.iter().zip(to).map(|(from, to)| value(key, [from, to], part));
        return items.collect::<Option<_>>().filter(|_| from.len() == to.len()).map(Value::Array);
    }
    let [from, to] = both(ends, number)?;
    Some(match key {
        _ if WHOLE.contains(&key) => (lerp(from, to, part).round() as i64).into(),
        _ if RATIOS.contains(&key) && from > 0.0 && to > 0.0 => lerp(from.ln(), to.ln(), part).exp().into(),
        _ => lerp(from, to, part).into(),
    })
}
