//! What a report says of one point.

use serde_json::json;

use super::Facts;
use crate::base::error::Result;
use crate::geometry::Point;
use crate::plan::lookahead::Lookahead;
use crate::plan::{Framing, SetColoring};
use crate::scene::analysis::Attractor;
use crate::scene::{Coloring, Scene};

/// The point's exact address to within a pixel, and its orbit under `lookahead`.
pub(super) fn describe(scene: &Scene, point: Point<2>, report: &mut Facts) -> Result<()> {
    let attractor = Attractor::of(scene.affine_system()?)?;
    let frame = Framing::fit(scene, &attractor.bounds.corners().collect::<Vec<_>>());
    let pixel = frame.span.to_f64() / f64::from(frame.size[0]);
    let address = attractor.address(point, scene.render.delta.unwrap_or(pixel));
    let (maps, orbit) = address.map(|address| (address.maps, address.orbit)).unzip();
    let exact = json!({"at": point, "on_attractor": maps.is_some(), "address": maps, "orbit": orbit});
    report.insert("point".into(), exact);

    let set_coloring = SetColoring::new(Coloring::Set, &attractor.system);
    let followed = Lookahead::new(&attractor, &frame, &scene.render, set_coloring).map(|lookahead| {
        let (mut steps, ball) = (Vec::new(), lookahead.from_ball);
        let start = [0, 1].map(|axis| (point[axis] - ball.offset[axis]) / ball.linear[0][0]);
        let outcome = lookahead.follow(start, |index, point| {
            steps.push(json!({"step": steps.len() + 1, "map": attractor.system.numbers[index], "point": ball.apply(point)}));
        });
        json!({"center": ball.offset, "radius": ball.linear[0][0], "escapes": !outcome.stays, "orbit": steps})
    });
    report.insert("lookahead".into(), followed.unwrap_or_else(|error| json!({"error": error.to_string()})));
    Ok(())
}
