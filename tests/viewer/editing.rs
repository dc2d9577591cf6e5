//! Zooming, dragging a handle, undoing and saving.

use super::desktop::{Desktop, eventually, showing_triangle};

fn number(value: &toml::Value) -> f64 {
    let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    text.parse().unwrap()
}

/// Saves, and returns the file once it is as `is_new` expects.
fn saved(desktop: &Desktop, is_new: impl Fn(&toml::Table) -> bool) -> toml::Table {
    desktop.xdotool("key ctrl+s");
    eventually("the saved scene", || Some(desktop.folder.text("scene.toml").parse().unwrap()).filter(&is_new))
}

fn offset_of_second_map(scene: &toml::Table) -> [f64; 2] {
    [4, 5].map(|index| number(&scene["map"][1]["affine"][index]))
}

#[test]
fn what_is_zoomed_dragged_and_undone_is_shown_and_saved() {
    let mut desktop = showing_triangle();
    let first = desktop.screenshot();

    // The second map's dot, which stands for (0.75, 0.25), stays under the pointer.
    // winit takes the press and the release of a simulated wheel for a notch each.
    desktop.xdotool("mousemove 250 200 click 4");
    eventually("the zoom", || (desktop.screenshot() != first).then_some(()));
    desktop.wait_until_idle();
    let zoomed = desktop.screenshot();
    let view = saved(&desktop, |scene| number(&scene["view"]["span"]) < 2.0)["view"].clone();
    let pixel = number(&view["span"]) / 400.0;
    assert!((0.0025..0.004).contains(&pixel), "{view}");
    assert!((number(&view["center"][0]) + 50.0 * pixel - 0.75).abs() < 1e-5, "{view}");
    assert!((number(&view["center"][1]) - 50.0 * pixel - 0.25).abs() < 1e-5, "{view}");
    desktop.xdotool("key Escape p");
    assert!(desktop.wait_for_picture("scene.toml") == zoomed);

    desktop.xdotool("key h");
    desktop.drag([250, 200], [30, -40]);
    desktop.wait_for_title("scene.toml*");
    let [x, y] = offset_of_second_map(&saved(&desktop, |scene| offset_of_second_map(scene) != [0.5, 0.0]));
    assert!(
        (x - 0.5 - 30.0 * pixel).abs() < pixel / 2.0 && (y - 40.0 * pixel).abs() < pixel / 2.0,
        "{x} {y}"
    );
    desktop.xdotool("key Escape p h");
    assert!(desktop.wait_for_picture("scene.toml") != zoomed);

    desktop.xdotool("key ctrl+z");
    desktop.wait_for_title("scene.toml*");
    eventually("the picture before the drag", || (desktop.screenshot() == zoomed).then_some(()));
    let scene = saved(&desktop, |scene| offset_of_second_map(scene) == [0.5, 0.0]);
    assert_eq!(scene["view"], view);
    assert!(desktop.folder.text("scene.toml").starts_with("# A triangle\n"));
    desktop.quit_with("ctrl+q");
}
