//! Every entry of a file, with what its reader has to say: `cargo run --release --example read_file -- some.flame`.

use frond::{Backend, Renderer, SceneFile, Warnings};

/// The first has an attribute that frond passes over, and the second a variation that does not exist.
const FLAMES: &str = r#"<flames>
<flame name="gasket" size="320 320" center="0 0" scale="150" quality="50" cam_pitch="0.4">
  <xform weight="1" color="0" linear="1" coefs="0.5 0 0 0.5 -0.5 0.5"/>
  <xform weight="1" color="0.5" linear="1" coefs="0.5 0 0 0.5 0.5 0.5"/>
  <xform weight="1" color="1" linear="1" coefs="0.5 0 0 0.5 0 -0.5"/>
</flame>
<flame name="broken"><xform weight="1" wobble="1" coefs="1 0 0 1 0 0"/></flame>
</flames>"#;

fn main() -> frond::Result<()> {
    let file = std::env::args_os().nth(1).map_or_else(|| SceneFile::parse(FLAMES), SceneFile::open)?;
    let (renderer, warnings) = (Renderer::new(Backend::Auto)?, Warnings::default());
    for (index, name) in file.names().enumerate() {
        match file.scene(index, &warnings) {
            Ok(scene) => renderer.render_with(&scene, &warnings)?.save(format!("entry-{index}.png"))?,
            Err(error) => println!("left out `{name}`: {error}"),
        }
    }
    warnings.lines().iter().for_each(|line| println!("warning: {line}"));
    Ok(())
}
