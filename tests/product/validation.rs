//! Jobs of every kind under Vulkan's validation layers, with the checks of synchronisation.

use crate::support::{Folder, Run};

/// The layer reads this from the working folder. At the level `info` it says that it is active.
const SETTINGS: &str = "\
khronos_validation.report_flags = error,warn,info
khronos_validation.debug_action = VK_DBG_LAYER_ACTION_LOG_MSG
khronos_validation.log_filename = stdout
khronos_validation.enables = VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT
";

const XAOS: &str = "\
render = { orbit_length = 10000, oversample = 2, estimator_radius = 3 }
[[map]]
variations = { spherical = 0.5 }
transitions = [1, 2]
[[map]]
affine = [0.5, 0, 0, 0.5, 1, 0]
variations = { swirl = 1 }
";

fn assert_valid(tuning: &str) {
    let folder = Folder::new();
    super::write_photos(&folder);
    folder.write("vk_layer_settings.txt", SETTINGS);
    folder.write("xaos.toml", XAOS);
    for job in [
        "render flame --samples 4",
        "render xaos.toml --samples 4",
        "render fern --tile 32 --samples 4",
        "render dragon --method escape",
        "render dragon --method photocopy",
        "render fern-3d --samples 4",
        "warp photo.jpg --split 0.4,0.6 --method per-pixel",
        "warp spheres --detail 16 --split 0.4,0.6,0.5",
    ] {
        let variables = [
            ("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation"),
            ("WGPU_BACKEND", "vulkan"),
            ("FROND_TUNING", tuning),
        ];
        let mut command = folder.command(&format!("{job} --size 48x48 --backend gpu -o out.png"));
        let run: Run = command.envs(variables).output().unwrap().into();
        assert_eq!(run.status, Some(0), "{job}: {run:?}");
        assert!(run.stdout.contains("SYNCHRONIZATION_VALIDATION"), "the layer is not active: {run:?}");
        let is_fault =
            |line: &&str| ["Validation Error", "Validation Warning"].iter().any(|kind| line.contains(kind));
        assert_eq!(run.stdout.lines().find(is_fault), None, "{job}");
    }
}

#[test]
fn the_hardware_tuning_is_valid() {
    assert_valid("hardware");
}

#[test]
fn the_software_tuning_is_valid() {
    assert_valid("software");
}
