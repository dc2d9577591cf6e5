//! A scene built in code, of an affine map, formulas and flame variations, and then inspected.

use frond::{Backend, Map, Palette, Renderer, Report, Scene};

fn main() -> frond::Result<()> {
    let (sin, cos) = 25f64.to_radians().sin_cos();
    let spiral = Map::affine([0.9 * cos, -0.9 * sin, 0.9 * sin, 0.9 * cos, 0.0, 0.0]);
    let ripple = Map::formulas("0.2*x + ripple*sin(4*y) + 1", "0.2*y").with_parameter("ripple", 0.04)?;
    let ring = Map::variations([("julian", 0.3)])?.with_parameter("julian_power", 5.0)?;
    let ring =
        ring.with_affine([1.0, 0.0, 0.0, 1.0, 0.3, 0.0])?.with_post([1.0, 0.0, 0.0, 1.0, -1.0, 0.0])?;

    let maps = [spiral.with_weight(12.0).with_color(0.0), ripple.with_weight(1.0), ring.with_weight(1.5)];
    let mut scene = Scene::new(maps)?.with_size(640, 640).with_palette(Palette::named("sunset")?);
    scene.tone_mut().gamma = Some(2.6);

    for (map, chance) in scene.maps().iter().zip(scene.probabilities()) {
        println!(
            "{chance:.2}: {:?} {:?} {:?}",
            map.coefficients(),
            map.formula_texts(),
            map.variation_weights()
        );
    }
    print!("{}", Report::of(&scene)?);
    Renderer::new(Backend::Auto)?.render(&scene)?.save("spiral.png")
}
