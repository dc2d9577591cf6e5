//! Draws into the present folder the figures of two papers: Valantinas and Žumbakis, "On the Use of
//! Shift Dynamics in Synthesizing Fractal Images", and Zhang and Yang's on growth from a fixed point.

use frond::{Backend, Renderer, Scene};

fn main() -> frond::Result<()> {
    let renderer = Renderer::new(Backend::Auto)?;
    let draw = |name: &str, preset: &str, settings: &str| {
        let text = format!("{}\n[render]\nsize = [400, 300]\n{settings}", Scene::preset(preset)?.to_toml()?);
        renderer.render(&Scene::parse(text)?)?.save(format!("{name}.png"))
    };

    // The extended domains, as the published criterion guesses them and as they are.
    for (figure, preset) in [("4a", "vz-dragon"), ("4b", "vz-three")] {
        draw(&format!("vz-{figure}"), preset, "method = 'lookahead'\ncoloring = 'domains'")?;
        draw(&format!("vz-{figure}-exact"), preset, "method = 'escape'\ncoloring = 'domains'")?;
    }
    for (figure, preset, radius, delta) in [
        ("5a", "vz-dragon", 500, 1.0),
        ("5b", "vz-dragon", 500, 0.75),
        ("5c", "vz-dragon", 500, 0.15),
        ("6a", "vz-three", 700, 1.0),
        ("6b", "vz-three", 700, 0.4),
    ] {
        draw(
            &format!("vz-{figure}"),
            preset,
            &format!("method = 'lookahead'\nradius = {radius}\ndelta = {delta}"),
        )?;
    }

    // The stages of growth.
    for (figure, preset, stages) in [(3, "sierpinski", [8, 9, 10, 11]), (4, "fern", [30, 35, 40, 45])] {
        for stage in stages {
            draw(
                &format!("zy-{figure}-stage-{stage}"),
                preset,
                &format!("method = 'fixed-point'\nstage = {stage}"),
            )?;
        }
    }
    Ok(())
}
