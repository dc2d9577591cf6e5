//! The panel for a fractal transformation.

use egui::{ComboBox, Ui};

use super::{Tools, widgets};
use crate::formats::presets;
use crate::scene::Scene;
use crate::scene::warp::WarpSettings;
use crate::viewer::app::Action;
use crate::viewer::edit::nodes::{self, Family};
use crate::viewer::session::{Mode, Session};

/// The most passes of `refine` that are offered. By then little moves.
const MOST_PASSES: u32 = 16;

/// Seconds between two passes while they play.
const PASS_TIME: f64 = 0.45;

/// Lists the presets that can be a target: transformations, and then attractors to paint.
fn presets(ui: &mut Ui, session: &mut Session, dimensions: usize) {
    ComboBox::from_id_salt("target").width(190.0).height(420.0).selected_text("Choose…").show_ui(ui, |ui| {
        let attractors = presets::descriptions().filter(|_| dimensions == 2);
        for (name, about) in presets::warp_descriptions().chain(attractors) {
            let Ok(scene) = Scene::preset(name) else { continue };
            let is_flat = scene.warp.nodes.iter().flatten().any(|node| node.len() != 2 * dimensions);
            let fits = if scene.maps.is_empty() { !is_flat } else { scene.dimensions() == dimensions };
            if fits && ui.selectable_label(false, name).on_hover_text(about).clicked() {
                let scene = Scene { camera: session.scene().camera.clone(), ..scene };
                session.switch_scene(|document| document.replace(scene));
            }
        }
    });
}

fn cuts<const D: usize>(ui: &mut Ui, warp: &mut WarpSettings, what: &str) {
    let mut cuts = nodes::split::<D>(warp);
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate().take(D) {
        if let Some(cut) =
            widgets::slider(ui, &format!("{what} {name}"), cuts[axis], nodes::split_range(warp))
        {
            cuts[axis] = cut;
            nodes::set_split(warp, cuts);
        }
    }
}

fn grid<const D: usize>(ui: &mut Ui, warp: &mut WarpSettings) {
    let given = warp.grid.clone().unwrap_or_default();
    let mut counts: [u32; D] = std::array::from_fn(|axis| *given.get(axis).or(given.first()).unwrap_or(&2));
    for (axis, name) in ["Columns", "Rows", "Layers"].into_iter().enumerate().take(D) {
        if let Some(count) = widgets::count(ui, name, counts[axis], 2..=8) {
            counts[axis] = count;
            (warp.grid, warp.split, warp.nodes, warp.from) = (Some(counts.to_vec()), None, None, None);
        }
    }
    // Nodes that were placed among others could fold their cells once those move.
    if let Some(jitter) = widgets::slider(ui, "Jitter", warp.jitter.unwrap_or(0.0), 0.0..=1.0) {
        (warp.jitter, warp.nodes) = (Some(jitter.clamp(0.0, 1.0)), None);
    }
    widgets::row(ui, "", |ui| {
        if ui.button("Shake").on_hover_text("Other places at random").clicked() {
            let jitter = warp.jitter.filter(|&jitter| jitter > 0.0).or(Some(0.4));
            (warp.seed, warp.jitter, warp.nodes) =
                (Some(warp.seed.unwrap_or(0) % 1_000_000 + 1), jitter, None);
        }
        if ui.button("Straighten").on_hover_text("Every node back in its place").clicked() {
            (warp.grid, warp.split, warp.seed, warp.jitter, warp.nodes) =
                (Some(counts.to_vec()), None, None, None, None);
        }
    });
}

fn family<const D: usize>(ui: &mut Ui, warp: &mut WarpSettings) {
    match Family::of(warp) {
        Some(Family::Split) => cuts::<D>(ui, warp, "Split"),
        Some(Family::Grid) => grid::<D>(ui, warp),
        Some(Family::Masks) => {
            if let Some(ratio) = widgets::slider(ui, "Overlap", warp.overlap.unwrap_or_default(), 0.5..=0.8) {
                warp.overlap = Some(ratio.clamp(0.5, 0.95));
                nodes::set_split(warp, nodes::split::<D>(warp));
            }
            cuts::<D>(ui, warp, "Line");
        }
        None => {}
    }
}

fn refine(ui: &mut Ui, session: &mut Session, tools: &mut Tools) {
    let now = ui.input(|input| input.time);
    let modes = [(false, "exact"), (true, "refine")];
    if let Some(refines) =
        widgets::row(ui, "Method", |ui| widgets::tabs(ui, Some(session.passes.is_some()), &modes))
    {
        (session.passes, tools.last_pass_at) = (refines.then_some(0), refines.then_some(now));
    }
    let Some(passes) = &mut session.passes else { return };
    if let Some(count) = widgets::count(ui, "Passes", *passes, 0..=MOST_PASSES) {
        (*passes, tools.last_pass_at) = (count, None);
    }
    if widgets::row(ui, "", |ui| ui.button("Play"))
        .on_hover_text("Each pass corrects one more symbol of every address")
        .clicked()
    {
        (*passes, tools.last_pass_at) = (0, Some(now));
    }
    tools.last_pass_at.take_if(|_| *passes >= MOST_PASSES);
    if let Some(last) = &mut tools.last_pass_at {
        if now - *last >= PASS_TIME {
            (*passes, *last) = (*passes + 1, now);
        }
        ui.ctx().request_repaint_after_secs((*last + PASS_TIME + 0.02 - now) as f32);
    }
}

pub(super) fn show(ui: &mut Ui, session: &mut Session, tools: &mut Tools, actions: &mut Vec<Action>) {
    let dimensions = if session.mode() == Mode::Photo { 2 } else { 3 };
    widgets::row(ui, "Preset", |ui| presets(ui, session, dimensions));
    let scene = &mut session.document.scene;
    let families = [(Family::Split, "split"), (Family::Grid, "grid"), (Family::Masks, "masks")];
    if let Some(family) =
        widgets::row(ui, "Family", |ui| widgets::tabs(ui, Family::of(&scene.warp), &families))
    {
        *scene = Scene { warp: scene.warp.clone(), camera: scene.camera.clone(), ..Scene::default() };
        family.impose(&mut scene.warp, dimensions);
    }
    let warp = &mut scene.warp;
    if dimensions == 2 {
        family::<2>(ui, warp)
    } else {
        family::<3>(ui, warp)
    }
    widgets::setting(ui, "Strength", &mut warp.strength, 1.0, 0.0..=1.0);
    let mut is_inverse = warp.inverse == Some(true);
    if widgets::row(ui, "", |ui| ui.checkbox(&mut is_inverse, "Inverse"))
        .on_hover_text("Exchange the two systems")
        .changed()
    {
        warp.inverse = is_inverse.then_some(true);
    }
    if dimensions == 2 {
        let mut compares = tools.wipe.is_some();
        if widgets::row(ui, "", |ui| ui.checkbox(&mut compares, "Before and after")).changed() {
            tools.wipe = compares.then_some(0.5);
        }
        refine(ui, session, tools);
    }
    if let Some(mesh) = session.warp_input.as_ref().filter(|input| input.is_mesh()) {
        // Only vertices move, so large triangles hide the fractal.
        let edges = [(None, "as read"), (Some(2), "fine"), (Some(1), "finer")];
        actions.extend(
            widgets::row(ui, "Triangles", |ui| widgets::tabs(ui, Some(mesh.edge), &edges))
                .map(Action::Subdivide),
        );
    }
    if session.warp_input.as_ref().is_some_and(|input| input.path.is_none()) {
        ui.weak("Drop a photograph on the window to use your own.");
    }
}
