//! Draws into the present folder the figures of two papers: Valantinas and Žumbakis, "On the Use of
//! Shift Dynamics in Synthesizing Fractal Images", and Zhang and Yang's on growth from a fixed point.

use frond::{Backend, Coloring, Method, Renderer, Scene};

fn main() -> frond::Result<()> {
    let renderer = Renderer::new(Backend::Auto)?;
    let figure = |preset: &str, method| {
        Scene::preset(preset).map(|scene| scene.with_size(400, 300).with_method(method))
    };
    let draw = |name: String, scene: Scene| renderer.render(&scene)?.save(format!("{name}.png"));

    // The extended domains, as the published criterion guesses them and as they are.
    for (number, preset) in [("4a", "vz-dragon"), ("4b", "vz-three")] {
        for (ending, method) in [("", Method::Lookahead), ("-exact", Method::Escape)] {
            let mut scene = figure(preset, method)?;
            scene.settings_mut().coloring = Some(Coloring::Domains);
            draw(format!("vz-{number}{ending}"), scene)?;
        }
    }
    for (number, preset, radius, delta) in [
        ("5a", "vz-dragon", 500.0, 1.0),
        ("5b", "vz-dragon", 500.0, 0.75),
        ("5c", "vz-dragon", 500.0, 0.15),
        ("6a", "vz-three", 700.0, 1.0),
        ("6b", "vz-three", 700.0, 0.4),
    ] {
        let mut scene = figure(preset, Method::Lookahead)?;
        let settings = scene.settings_mut();
        (settings.radius, settings.delta) = (Some(radius), Some(delta));
        draw(format!("vz-{number}"), scene)?;
    }

    // The stages of growth.
    for (number, preset, stages) in [(3, "sierpinski", [8, 9, 10, 11]), (4, "fern", [30, 35, 40, 45])] {
        for stage in stages {
            let mut scene = figure(preset, Method::FixedPoint)?;
            scene.settings_mut().stage = Some(stage);
            draw(format!("zy-{number}-stage-{stage}"), scene)?;
        }
    }
    Ok(())
}
