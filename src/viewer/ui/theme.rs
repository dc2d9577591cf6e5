//! Colours, type and spacing.

use egui::{Color32, CornerRadius, FontId, Stroke, TextStyle, vec2};

pub(in crate::viewer) const PANEL: Color32 = Color32::from_rgb(23, 25, 31);
pub(super) const RAISED: Color32 = Color32::from_rgb(33, 36, 45);
pub(super) const TEXT: Color32 = Color32::from_rgb(226, 229, 236);
pub(super) const FAINT: Color32 = Color32::from_rgb(146, 152, 167);
pub(super) const ACCENT: Color32 = Color32::from_rgb(112, 224, 156);
pub(super) const WARNING: Color32 = Color32::from_rgb(255, 200, 100);
pub(super) const ERROR: Color32 = Color32::from_rgb(255, 122, 122);

/// Lies under light lines and text, so that they show on any picture.
pub(super) const SHADE: Color32 = Color32::from_black_alpha(150);

/// The colour by which a map is known.
pub(super) fn map_color(index: usize) -> Color32 {
    const COLORS: [[u8; 3]; 8] = [
        [255, 138, 101],
        [100, 190, 255],
        [255, 214, 92],
        [214, 144, 255],
        [94, 230, 208],
        [255, 128, 184],
        [186, 232, 104],
        [160, 168, 255],
    ];
    let [red, green, blue] = COLORS[index % COLORS.len()];
    Color32::from_rgb(red, green, blue)
}

pub(in crate::viewer) fn install(context: &egui::Context) {
    context.set_theme(egui::Theme::Dark);
    context.global_style_mut(|style| {
        style.text_styles.extend([
            (TextStyle::Body, FontId::proportional(14.0)),
            (TextStyle::Button, FontId::proportional(14.0)),
            (TextStyle::Small, FontId::proportional(12.0)),
            (TextStyle::Heading, FontId::proportional(20.0)),
            (TextStyle::Monospace, FontId::monospace(12.5)),
        ]);
        style.interaction.selectable_labels = false;
        let spacing = &mut style.spacing;
        (spacing.item_spacing, spacing.button_padding) = (vec2(6.0, 6.0), vec2(8.0, 3.0));
        (spacing.interact_size.y, spacing.slider_width, spacing.slider_rail_height) = (22.0, 124.0, 4.0);
        let visuals = &mut style.visuals;
        (visuals.panel_fill, visuals.window_fill) = (Color32::TRANSPARENT, RAISED);
        (visuals.extreme_bg_color, visuals.weak_text_color) = (Color32::from_rgb(13, 14, 18), Some(FAINT));
        (visuals.selection.bg_fill, visuals.selection.stroke) =
            (Color32::from_rgb(38, 104, 74), Stroke::new(1.0, TEXT));
        (visuals.error_fg_color, visuals.warn_fg_color) = (ERROR, WARNING);
        (visuals.window_corner_radius, visuals.slider_trailing_fill) = (CornerRadius::same(8), true);
        // A blinking cursor would keep the window from sleeping.
        visuals.text_cursor.blink = false;
        let widgets = &mut visuals.widgets;
        (widgets.noninteractive.fg_stroke.color, widgets.noninteractive.bg_stroke.color) =
            (TEXT, Color32::from_rgb(46, 50, 61));
        for (widget, level) in [
            (&mut widgets.inactive, 46),
            (&mut widgets.hovered, 64),
            (&mut widgets.active, 78),
            (&mut widgets.open, 56),
        ] {
            let fill = Color32::from_rgb(level, level + 4, level + 15);
            (widget.bg_fill, widget.weak_bg_fill, widget.corner_radius) = (fill, fill, CornerRadius::same(4));
            widget.fg_stroke.color = TEXT;
        }
    });
}
