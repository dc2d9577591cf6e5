//! All but the maps between keys: the view, the palette, and every number of the scene's other tables.

use toml::{Table, Value};

use super::{Shares, palette, rules};
use crate::base::error::Result;
use crate::geometry::Decimal;
use crate::render::animation::{blend, tree};
use crate::scene::interpolation::AffineBlend;
use crate::scene::{Palette, Rgb, Scene, View};

/// The factor of a flame's `zoom`, which it also takes more samples for.
fn zoom(scene: &Scene) -> f64 {
    scene.render.samples_factor.unwrap_or(1.0).sqrt()
}

fn view(keys: &[Scene], shares: &Shares) -> View {
    if keys.iter().all(|key| key.view == keys[0].view) {
        return keys[0].view.clone();
    }
    let mut angles: Vec<f64> = keys.iter().map(|key| key.view.rotate.unwrap_or(0.0)).collect();
    for key in (1..keys.len()).filter(|key| rules(&keys[key - 1]).affine != AffineBlend::Literal) {
        let gap = angles[key] - angles[key - 1];
        angles[key] -= 360.0 * ((gap.abs() - 180.0) / 360.0).ceil().copysign(gap);
    }
    let center = [0, 1].map(|axis| {
        shares
            .mix(keys.iter().map(|key| key.view.center.as_ref().map_or(0.0, |center| center[axis].to_f64())))
    });
    // The scale changes by equal steps, and the zoom by equal ratios.
    let span = |key: &Scene| key.view.span.as_ref().map_or(1.0, Decimal::to_f64);
    let scale = shares.mix(keys.iter().map(|key| (span(key) * zoom(key)).recip()));
    let span = (scale * shares.mix(keys.iter().map(|key| zoom(key).ln())).exp()).recip();
    View {
        center: Some(center.map(Decimal::from_f64)),
        span: Some(span).filter(|span| span.is_finite()).map(Decimal::from_f64),
        rotate: Some(shares.mix(angles)),
    }
}

/// Of one value for each key. What has nothing between, such as a word, stays as the way starts.
fn mixed(name: &str, values: &[&Value], shares: &Shares) -> Value {
    fn all<'a, T>(values: &[&'a Value], read: impl Fn(&'a Value) -> Option<T>) -> Option<Vec<T>> {
        values.iter().map(|value| read(value)).collect()
    }
    let start = values[values.len() / 2 - 1];
    if name == "name" || values.iter().all(|value| *value == start) {
        start.clone()
    } else if let Some(tables) = all(values, Value::as_table) {
        let mut table = Table::new();
        for (name, given) in tables.iter().copied().flatten() {
            let values: Vec<&Value> = tables.iter().map(|table| table.get(name).unwrap_or(given)).collect();
            table.entry(name).or_insert_with(|| mixed(name, &values, shares));
        }
        table.into()
    } else if let Some(lists) = all(values, Value::as_array)
        && lists.iter().all(|list| list.len() == lists[0].len())
    {
        let item =
            |index: usize| mixed(name, &lists.iter().map(|list| &list[index]).collect::<Vec<_>>(), shares);
        Value::Array((0..lists[0].len()).map(item).collect())
    } else if let Some(numbers) = all(values, blend::number) {
        let least = if numbers.iter().all(|number| *number >= 0.0) { 0.0 } else { f64::MIN };
        match name {
            "samples_factor" => shares.mix(numbers.into_iter().map(f64::ln)).exp().into(),
            _ if values.iter().all(|value| value.is_integer()) => {
                (shares.mix(numbers).round_ties_even() as i64).into()
            }
            _ => shares.mix(numbers).max(least).into(),
        }
    } else if let Some(colors) = all(values, blend::typed::<Rgb>) {
        let level =
            |channel: usize| shares.mix(colors.iter().map(|color| color.0[channel].into())).round() as u8;
        Rgb(std::array::from_fn(level)).to_string().into()
    } else {
        start.clone()
    }
}

/// A scene with no maps.
pub(super) fn between(keys: &[Scene], shares: &Shares) -> Result<Scene> {
    let (mut palettes, mut trees) = (Vec::<Palette>::new(), Vec::new());
    for key in keys {
        let mut rest = Scene { maps: Vec::new(), final_map: None, ..key.clone() };
        rest.view = View::default();
        rest.render.samples_factor.get_or_insert(1.0);
        rest.render.estimator_minimum.get_or_insert(0.0);
        rest.render.estimator_curve.get_or_insert(0.4);
        palettes.extend(rest.color.palette.take());
        trees.push(tree::of(&rest)?);
    }
    let mut scene = tree::scene(&mixed("", &trees.iter().collect::<Vec<_>>(), shares))?;
    scene.render.samples_factor.take_if(|factor| *factor == 1.0);
    scene.view = view(keys, shares);
    scene.color.palette = Some(palette::between(&palettes, shares, &rules(&keys[0]))?);
    Ok(scene)
}
