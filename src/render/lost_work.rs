//! Every kind of job fails, whichever of its submissions the device loses and in whichever way.

use std::time::Duration;

use super::Renderer;
use super::engine::Engine;
use super::solid::{Model, Shading};
use super::warp::Warp;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::gpu::Gpu;
use crate::gpu::check::fresh_gpu;
use crate::picture::Photo;
use crate::plan::solid::cloud::PointCloud;
use crate::plan::warp::WarpMethod;
use crate::scene::{Method, Scene};

/// Runs `job` with every fault at every submission, and then with none. One renderer outlives them all.
fn assert_notices(gpu: &Gpu, name: &str, job: impl Fn(&Renderer) -> Result<()>) {
    let renderer = Renderer::on_gpu(gpu.new_stream());
    gpu.assert_faults_are_noticed(name, || job(&renderer));
}

fn small(preset: &str) -> Scene {
    Scene::preset(preset).unwrap().with_size(16, 16).with_samples(2.0)
}

#[test]
fn attractors_by_every_method() {
    use Method::{Chaos, Debruijn, Escape, FixedPoint, Lookahead, Photocopy, Stratified};
    let gpu = fresh_gpu();
    for method in [Chaos, Stratified, Escape, Lookahead, FixedPoint, Photocopy, Debruijn] {
        let scene = small("sierpinski").with_method(method);
        assert_notices(&gpu, method.into(), |renderer| renderer.render(&scene).map(drop));
    }
}

#[test]
fn filters_and_histograms() {
    let (gpu, mut scene) = (fresh_gpu(), small("sierpinski").with_method(Method::Chaos));
    (scene.render.oversample, scene.render.estimator_radius) = (Some(2), Some(2.0));
    assert_notices(&gpu, "filters", |renderer| renderer.render(&scene).map(drop));
    assert_notices(&gpu, "histogram", |renderer| renderer.accumulate(&scene, &()).map(drop));
}

#[test]
fn textures_and_clears_and_a_new_scene_mends_the_picture() {
    let (gpu, scene) = (fresh_gpu(), small("sierpinski").with_method(Method::Chaos));
    let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: 16, height: 16, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba8Unorm,
        usage: wgpu::TextureUsages::COPY_DST,
        view_formats: &[],
    });
    let mut progressive = Renderer::on_gpu(gpu.clone()).progressive(&scene).unwrap();
    gpu.assert_faults_are_noticed("progressive", || {
        // The second time finds buffers that it can clear.
        (0..2).try_for_each(|_| progressive.restart(&scene, &()))?;
        progressive.refine(Duration::MAX)?;
        progressive.write_to(&texture)
    });
}

#[test]
fn photographs_by_every_method() {
    let (gpu, photo) = (fresh_gpu(), Photo::from_rgba8(8, 8, &[200; 256]).unwrap());
    for method in
        [WarpMethod::Auto, WarpMethod::PerPixel, WarpMethod::Chaos, WarpMethod::Hybrid, WarpMethod::Refine]
    {
        let warp = Warp::split(0.4, 0.6).with_method(method);
        let warp = if method == WarpMethod::Refine { warp.with_passes(2) } else { warp };
        assert_notices(&gpu, method.into(), |renderer| renderer.warp(&photo, &warp).map(drop));
    }
}

#[test]
fn meshes_volumes_and_clouds() {
    let gpu = fresh_gpu();
    let mut split = Scene::default();
    split.warp.split = Some(vec![0.4, 0.6, 0.45]);
    let (warp, shading) = (Warp::onto(split).with_size(16, 16), Shading::default());
    let corners = vec![[0.0; 3], [1.0, 0.0, 0.5], [0.0, 1.0, 1.0]];
    let mesh = Model::from_mesh(corners, vec![[0, 1, 2]]).unwrap();
    for (name, model) in [("mesh", mesh), ("volume", Model::from_voxels([4; 3], &[1.0; 64]).unwrap())] {
        assert_notices(&gpu, name, |renderer| {
            renderer.render_model(model.clone(), &warp, &shading, &()).map(drop)
        });
    }
    let cloud = PointCloud::of(&small("tetrahedron")).unwrap();
    gpu.assert_faults_are_noticed("cloud", || {
        cloud.points(&Engine::from(gpu.new_stream()), 100, Progress::new(&())).map(drop)
    });
}
