//! A fractal transformation of a mesh and of a volume, both made in code. [`Model::open`] reads files.

use std::f64::consts::TAU;

use frond::{Backend, Destination, Model, Renderer, Scene, Shading, Warp};

fn torus() -> frond::Result<Model> {
    const SIDE: u32 = 160;
    let grid = || (0..SIDE).flat_map(|i| (0..SIDE).map(move |j| (i, j)));
    let position = |(i, j): (u32, u32)| {
        let [round, tube] = [i, j].map(|step| TAU * f64::from(step) / f64::from(SIDE));
        let radius = 1.0 + 0.45 * tube.cos();
        [radius * round.cos(), 0.45 * tube.sin(), -radius * round.sin()]
    };
    let quad = |(i, j): (u32, u32)| {
        let [a, b, c, d] =
            [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)].map(|(i, j)| i % SIDE * SIDE + j % SIDE);
        [[a, b, c], [a, c, d]]
    };
    Model::from_mesh(grid().map(position).collect(), grid().flat_map(quad).collect())
}

fn ball() -> frond::Result<Model> {
    const SIDE: usize = 96;
    let density = |voxel: usize| {
        let offsets = [1, SIDE, SIDE * SIDE].map(|stride| (voxel / stride % SIDE) as f32 / SIDE as f32 - 0.5);
        (0.5 - offsets.iter().map(|offset| offset * offset).sum::<f32>().sqrt()).max(0.0)
    };
    Model::from_voxels([SIDE; 3], &(0..SIDE.pow(3)).map(density).collect::<Vec<f32>>())
}

fn main() -> frond::Result<()> {
    let mut target = Scene::default();
    target.warp_mut().split = Some(vec![0.42, 0.58, 0.45]);
    let (renderer, warp) = (Renderer::new(Backend::Auto)?, Warp::onto(target));
    for (model, file, picture) in [(torus()?, "torus.stl", "torus.png"), (ball()?, "ball.nrrd", "ball.png")] {
        renderer.warp_model(model.clone(), &warp, &())?.save(&Destination::new(file), &())?;
        renderer
            .render_model(model, &warp.clone().with_size(480, 400), &Shading::default(), &())?
            .save(picture)?;
    }
    Ok(())
}
