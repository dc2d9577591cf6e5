//! The filters that make a video's frames what a player shows: progressive, in square pixels, upright and RGB.

use super::probe::{MediaStream, ratio};

/// The deinterlacer takes nothing smaller.
const MIN_INTERLACED_SIDE: u32 = 8;

impl MediaStream {
    /// One frame for each pair of fields. Frames that say they are progressive pass as they are.
    pub(super) fn deinterlacer(&self) -> Option<&'static str> {
        (self.is_interlaced && self.width.min(self.height) >= MIN_INTERLACED_SIDE)
            .then_some("bwdif=mode=send_frame:deint=interlaced")
    }

    /// The size in square pixels, before it is turned. An ffmpeg that reports the container's crop applies it.
    fn unturned_size(&self) -> [u32; 2] {
        let [width, height] = self.side_data_list.iter().fold([self.width, self.height], |[x, y], data| {
            [
                x.saturating_sub(data.crop_left).saturating_sub(data.crop_right),
                y.saturating_sub(data.crop_top).saturating_sub(data.crop_bottom),
            ]
        });
        let [wide, high] = ratio(&self.sample_aspect_ratio).unwrap_or([1, 1]).map(f64::from);
        [(f64::from(width) * wide / high).round() as u32, height]
    }

    /// The display matrix, which takes (x, y) to (a·x + c·y, b·x + d·y), with y down.
    fn display_matrix(&self) -> [f64; 4] {
        let of = |text: &str| {
            let numbers: Vec<f64> = text.split_whitespace().filter_map(|word| word.parse().ok()).collect();
            let [a, b, _, c, d, ..] = numbers[..] else { return None };
            (a * d != b * c).then_some([a, b, c, d])
        };
        self.side_data_list.iter().find_map(|data| of(&data.displaymatrix)).unwrap_or([1.0, 0.0, 0.0, 1.0])
    }

    /// The filters that give pixels in ffmpeg's format `raw`, and the size that they give. ffmpeg's own turning
    /// is not used, since it comes before deinterlacing, and older versions do not mirror.
    pub(super) fn filters(&self, raw: &str) -> (String, [u32; 2]) {
        let ([mut width, mut height], [a, b, c, d]) = (self.unturned_size(), self.display_matrix());
        // Players take unmarked video of this size for high definition.
        let is_unmarked = matches!(&self.color_space[..], "" | "unknown");
        let matrix = if is_unmarked && (self.width >= 1280 || self.height > 576) { "bt709" } else { "auto" };
        let scale = format!(
            "scale={width}:{height}:in_color_matrix={matrix}:flags=bicubic+accurate_rnd+full_chroma_int,format={raw}"
        );
        let (angle, mut filters) = (b.atan2(a), Vec::from_iter(self.deinterlacer()));
        let rotate = format!("rotate={angle}");
        filters.push(&scale);
        if (2.0 * angle).sin().abs() > 0.035 {
            filters.push(&rotate);
        } else {
            let is_on_its_side = b.abs() > a.abs();
            if is_on_its_side {
                filters.push("transpose=cclock_flip");
                (width, height) = (height, width);
            }
            let signs = if is_on_its_side { [c, b] } else { [a, d] };
            let flips = signs.into_iter().zip(["hflip", "vflip"]);
            filters.extend(flips.filter_map(|(sign, flip)| (sign < 0.0).then_some(flip)));
        }
        (filters.join(","), [width, height])
    }
}
