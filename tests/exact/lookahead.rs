//! `lookahead` is the algorithm of Valantinas and Žumbakis, losses and all.

use super::coverage::Footprint;
use super::systems::preset;
use crate::reference::attractor::framing;
use crate::support::system::{GASKET, table, view_flags};
use crate::support::{BACKENDS, Folder};

#[test]
fn the_papers_worked_orbit() {
    let (folder, height) = (Folder::new(), 100.0 * 2f64.sqrt());
    let report = folder.json(&format!(
        "info vz-rectangle --json --orbit 208,{height} --center 100,{} --radius 400",
        height / 2.0
    ));
    let orbit = report["lookahead"]["orbit"].as_array().unwrap();
    assert_eq!(
        orbit.iter().map(|step| step["map"].as_u64().unwrap()).collect::<Vec<_>>(),
        [2, 2, 1, 1, 2, 2, 1, 1, 2, 2, 1]
    );
    for (step, expected) in [
        (1, [200.0, -11.314]),
        (2, [-16.0, 0.0]),
        (3, [0.0, 164.049]),
        (4, [232.0, 141.421]),
        (11, [0.0, 503.46]),
    ] {
        let point = &orbit[step - 1]["point"];
        assert!(
            (0..2).all(|axis| (point[axis].as_f64().unwrap() - expected[axis]).abs() < 0.005),
            "{step}: {point}"
        );
    }
    assert!(report["lookahead"]["escapes"] == true && report["point"]["on_attractor"] == false);
}

#[test]
fn info_gives_a_points_exact_address() {
    let folder = Folder::new();
    folder.write("a.txt", table(&GASKET, &[]));
    // x = 0.010101… and y = 0.101010… in binary.
    let report = folder.json("info a.txt --json --orbit 0.33333333,0.66666667");
    assert_eq!(report["point"]["address"].as_array().unwrap()[..6], [3, 2, 3, 2, 3, 2]);
    assert!((report["point"]["orbit"][1][0].as_f64().unwrap() - 2.0 / 3.0).abs() < 0.01);
    assert!(
        folder.json("info fern --json --orbit 0,1")["lookahead"]["error"]
            .as_str()
            .unwrap()
            .contains("singular")
    );
}

#[test]
fn it_draws_the_shares_of_the_attractor_that_the_manual_states() {
    let folder = Folder::new();
    let stated = [
        ("vz-rectangle", [100, 59]),
        ("vz-dragon", [62, 67]),
        ("vz-three", [30, 54]),
        ("sierpinski", [100, 100]),
    ];
    for (name, shares) in stated {
        let maps = preset(&folder, name);
        let view = framing(&maps, 240);
        let footprint = Footprint::of(&maps, &view, 3);
        for (backend, tau) in BACKENDS.into_iter().flat_map(|backend| [(backend, 2), (backend, 3)]) {
            let flags =
                format!("{name} {} --method lookahead --tau {tau} --backend {backend}", view_flags(&view));
            let errors = footprint.compare(&folder.render_array(&flags));
            assert!(
                (100.0 * (1.0 - errors.missed) - f64::from(shares[tau - 2])).abs() < 1.0,
                "{flags}: {errors:?}"
            );
            assert_eq!(errors.stray, 0.0, "{flags}");
        }
    }
}

#[test]
fn a_smaller_delta_and_a_fixed_time_draw_less() {
    let folder = Folder::new();
    folder.write("a.txt", "0.7 0.1 0 0.4 0 0\n0.3 0 0 0.3 1 0\n0.3 0 0.1 0.4 0 1\n");
    let counts = BACKENDS.map(|backend| {
        ["", "--delta 0.003", "--escape-time fixed"].map(|flags| {
            let array = folder
                .render_array(&format!("a.txt --size 160 --method lookahead --backend {backend} {flags}"));
            array.values.iter().sum::<f32>()
        })
    });
    let [[variable, finer, fixed], on_cpu] = counts;
    assert!(variable > 300.0 && finer < 0.8 * variable && fixed < 0.8 * variable, "{counts:?}");
    assert!(counts[0].iter().zip(on_cpu).all(|(gpu, cpu)| (gpu - cpu).abs() <= 0.01 * cpu), "{counts:?}");
}
