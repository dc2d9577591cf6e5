//! The presets, each with a small picture.

use std::sync::mpsc::{Receiver, channel};

use egui::{
    Align2, Color32, ColorImage, FontId, Rect, RichText, Sense, Stroke, TextureHandle, Ui, pos2, vec2,
};

use super::theme;
use crate::formats::presets;
use crate::scene::Scene;
use crate::viewer::app::Action;
use crate::viewer::files::{THUMBNAIL_BACKGROUND, thumbnail};

/// The least width of an item in points, and the height of its picture as a share of its width.
const ITEM: (f32, f32) = (164.0, 0.8);
const GAP: f32 = 12.0;

/// The width in points at which the pictures are made. Items are seldom wider.
const DRAWN_WIDTH: f32 = 190.0;

const CAPTION: f32 = 28.0;

/// Pictures that arrive within this time share a frame.
const PAUSE: std::time::Duration = std::time::Duration::from_millis(80);

/// The built-in shapes of `frond warp`.
const SHAPES: [(&str, &str); 3] = [
    ("sphere", "A planet that a transformation gives its mountains"),
    ("spheres", "Nested spheres, to be cut open"),
    ("sheet", "A flat sheet, crumpled"),
];

struct GalleryItem {
    name: &'static str,
    about: &'static str,
    group: &'static str,
    /// `Some(None)` if it could not be drawn.
    picture: Option<Option<TextureHandle>>,
}

#[derive(Default)]
pub(in crate::viewer) struct Gallery {
    items: Vec<GalleryItem>,
    /// Pictures come in the order of the items.
    arrivals: Option<Receiver<Option<ColorImage>>>,
}

fn items() -> Vec<GalleryItem> {
    let item = |group: &'static str, (name, about)| GalleryItem { name, about, group, picture: None };
    let attractor = |entry: (&'static str, &'static str)| match Scene::preset(entry.0) {
        Ok(scene) if scene.is_spatial() => item("In three dimensions", entry),
        _ => item("Attractors", entry),
    };
    let mut items: Vec<GalleryItem> = presets::descriptions().map(attractor).collect();
    items.extend(presets::warp_descriptions().map(|entry| item("Fractal transformations", entry)));
    items.extend(SHAPES.map(|entry| item("In three dimensions", entry)));
    items.sort_by_key(|item| item.group);
    items
}

impl GalleryItem {
    /// Returns whether it was clicked.
    fn show(&self, ui: &mut Ui, width: f32) -> bool {
        let (rect, response) = ui.allocate_exact_size(vec2(width, width * ITEM.1 + CAPTION), Sense::click());
        if ui.is_rect_visible(rect) {
            let (painter, [red, green, blue]) = (ui.painter(), THUMBNAIL_BACKGROUND.0);
            let (picture, caption) = rect.split_top_bottom_at_y(rect.bottom() - CAPTION);
            let (top, foot) = (
                egui::CornerRadius { nw: 6, ne: 6, sw: 0, se: 0 },
                egui::CornerRadius { nw: 0, ne: 0, sw: 6, se: 6 },
            );
            match &self.picture {
                Some(Some(texture)) => {
                    let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
                    painter.add(
                        egui::epaint::RectShape::filled(picture, top, Color32::WHITE)
                            .with_texture(texture.id(), whole),
                    )
                }
                _ => painter.rect_filled(picture, top, Color32::from_rgb(red, green, blue)),
            };
            painter.rect_filled(caption, foot, theme::RAISED);
            let start = caption.left_center() + vec2(10.0, 0.0);
            painter.text(start, Align2::LEFT_CENTER, self.name, FontId::proportional(14.0), theme::TEXT);
            if response.hovered() || response.has_focus() {
                painter.rect_stroke(rect, 6.0, Stroke::new(2.0, theme::ACCENT), egui::StrokeKind::Outside);
            }
        }
        response.on_hover_cursor(egui::CursorIcon::PointingHand).on_hover_text(self.about).clicked()
    }
}

impl Gallery {
    fn start(&mut self, context: &egui::Context) {
        self.items = items();
        let names: Vec<&str> = self.items.iter().map(|item| item.name).collect();
        let width = DRAWN_WIDTH * context.pixels_per_point().min(2.0);
        let (size, context) = ([width as u32, (width * ITEM.1) as u32], context.clone());
        let (sender, arrivals) = channel();
        self.arrivals = Some(arrivals);
        std::thread::spawn(move || {
            for name in names {
                let image = |words: Vec<u32>| {
                    ColorImage::from_rgba_unmultiplied(
                        size.map(|side| side as usize),
                        bytemuck::cast_slice(&words),
                    )
                };
                if sender.send(thumbnail(name, size).ok().map(image)).is_err() {
                    break;
                }
                context.request_repaint_after(PAUSE);
            }
        });
    }

    /// Waits for all pictures, and names the items that got none.
    #[cfg(test)]
    pub fn wait_for_failures(&mut self) -> Vec<&str> {
        let arrivals = self.arrivals.take().unwrap();
        let has_failed = |item: &&GalleryItem| {
            item.picture.as_ref().map_or_else(|| arrivals.recv().unwrap().is_none(), Option::is_none)
        };
        self.items.iter().filter(has_failed).map(|item| item.name).collect()
    }

    pub fn show(&mut self, ui: &mut Ui, actions: &mut Vec<Action>) {
        if self.items.is_empty() {
            self.start(ui.ctx());
        }
        let waiting = self.items.iter_mut().filter(|item| item.picture.is_none());
        for (item, image) in waiting.zip(self.arrivals.iter().flat_map(Receiver::try_iter)) {
            item.picture =
                Some(image.map(|image| ui.ctx().load_texture(item.name, image, Default::default())));
        }
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            egui::Frame::NONE
                .inner_margin(egui::Margin::symmetric(24, 16))
                .show(ui, |ui| self.contents(ui, actions));
        });
    }

    fn contents(&self, ui: &mut Ui, actions: &mut Vec<Action>) {
        ui.horizontal_wrapped(|ui| {
            ui.label("Pick a scene, or drop a scene, flame, photograph, mesh or volume on the window.");
            ui.add_space(6.0);
            for (text, is_flame) in [("Random system", false), ("Random flame", true)] {
                actions.extend(ui.button(text).clicked().then_some(Action::RandomSystem { is_flame }));
            }
        });
        let room = ui.available_width().max(1.0);
        let columns = ((room + GAP) / (ITEM.0 + GAP)).floor().max(1.0);
        let width = ((room + GAP) / columns - GAP).floor().max(1.0);
        ui.spacing_mut().item_spacing = vec2(GAP, GAP);
        for group in self.items.chunk_by(|a, b| a.group == b.group) {
            ui.add_space(4.0);
            ui.label(RichText::new(group[0].group).size(17.0).color(theme::ACCENT));
            for row in group.chunks(columns as usize) {
                ui.horizontal(|ui| {
                    actions.extend(
                        row.iter()
                            .filter(|item| item.show(ui, width))
                            .map(|item| Action::Open(item.name.into())),
                    );
                });
            }
        }
    }
}
