//! Meshes and volumes.

use frond::{Destination, Filter, Model, ModelOptions, Scene, Shading, Warp};

use super::{assert_refused, cpu, renderers};
use crate::support::Folder;

fn split(at: [f64; 3]) -> Warp {
    let mut target = Scene::default();
    target.warp_mut().split = Some(at.into());
    Warp::onto(target)
}

#[test]
fn the_middle_of_a_mesh_goes_to_the_split() {
    let mesh = Model::from_mesh(vec![[0.0; 3], [2.0, 4.0, 8.0], [1.0, 2.0, 4.0]], vec![[0, 1, 2]]).unwrap();
    for (renderer, name) in renderers() {
        let moved = renderer.warp_model(mesh.clone(), &split([0.4, 0.6, 0.25]), &()).unwrap();
        let due = [[0.0; 3], [2.0, 4.0, 8.0], [0.8, 2.4, 2.0]];
        let errors = moved
            .positions()
            .as_flattened()
            .iter()
            .zip(due.as_flattened())
            .map(|(found, due)| (found - due).abs());
        assert!(
            moved.positions().len() == 3 && errors.fold(0.0, f64::max) < 1e-5,
            "{name}: {:?}",
            moved.positions()
        );
        assert_eq!((moved.triangles(), moved.grid()), (mesh.triangles(), None));
    }
}

#[test]
fn the_middle_of_a_volume_goes_to_the_split() {
    let volume = Model::from_voxels([8, 1, 1], &[1.0, 1.0, 1.0, 1.0, 5.0, 5.0, 5.0, 5.0]).unwrap();
    for (renderer, name) in renderers() {
        let warp = split([0.25, 0.5, 0.5]).with_filter(Filter::Nearest);
        let moved = renderer.warp_model(volume.clone(), &warp, &()).unwrap();
        assert_eq!(moved.voxels(), [1.0, 1.0, 5.0, 5.0, 5.0, 5.0, 5.0, 5.0], "{name}");
        assert_eq!(moved.grid(), Some([8, 1, 1]));
    }
}

#[test]
fn files_and_pictures_are_the_command_s() -> frond::Result<()> {
    let (folder, warp) = (Folder::new(), split([0.4, 0.6, 0.5]));
    folder.ok("warp sphere --detail 12 --split 0.5,0.5,0.5 --backend cpu -o ball.nrrd");
    let ball = Model::open(folder.path("ball.nrrd"))?;
    cpu().warp_model(ball.clone(), &warp, &())?.save(&Destination::new(folder.path("library.nrrd")), &())?;
    folder.ok("warp ball.nrrd --split 0.4,0.6,0.5 --backend cpu -o command.nrrd");
    assert!(
        folder.read("library.nrrd") == folder.read("command.nrrd")
            && folder.read("ball.nrrd") != folder.read("command.nrrd")
    );

    let mut shading = Shading::default();
    shading.camera.yaw = Some(70.0);
    let picture = cpu().render_model(ball, &warp.with_size(32, 24), &shading, &())?;
    folder.ok("warp ball.nrrd --split 0.4,0.6,0.5 --size 32x24 --yaw 70 --backend cpu -o command.png");
    assert!(picture.to_rgba8() == folder.image("command.png").into_rgba8().into_raw());
    Ok(())
}

#[test]
fn malformed_models_are_refused() {
    assert_refused(Model::from_mesh(vec![[0.0; 3]; 3], vec![[0, 1, 3]]), "index 3");
    assert_refused(Model::from_mesh(vec![[f64::NAN; 3]], Vec::new()), "not finite");
    assert_refused(Model::from_mesh(Vec::new(), Vec::new()), "1 to");
    assert_refused(Model::from_voxels([2, 2, 2], &[0.0; 7]), "7 values");
    let mut options = ModelOptions::default();
    options.detail = Some(0);
    assert_refused(Model::open_with("sphere", &options, &()), "detail");
    let (folder, volume) = (Folder::new(), Model::from_voxels([1; 3], &[0.0]).unwrap());
    assert_refused(
        cpu().warp_model(volume.clone(), &split([0.5; 3]).with_size(9, 9), &()),
        "‘size’ is for pictures",
    );
    assert_refused(volume.save(&Destination::new(folder.path("never.stl")), &()), "a volume is saved as");
}
