//! Which of an OpenEXR file's channels are its picture.

use exr::meta::header::Header;

use crate::formats::text::excerpt;

/// What the first three of a layer's channels mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ColorModel {
    Rgb,
    Grey,
    /// Y, RY and BY.
    LuminanceChroma,
}

/// The channels of one part whose names agree up to their last dot.
pub(super) struct Layer {
    pub part: usize,
    pub model: ColorModel,
    /// Places in the part's list of channels. The last is alpha.
    pub channels: [Option<usize>; 4],
    /// Whether the channels are no colours, but depths, normals or the like.
    pub is_data: bool,
    /// The least is taken.
    rank: (u8, u8),
}

/// The names that renderers give to the finished picture.
const BEAUTY: [&str; 6] = ["combined", "rgba", "rgb", "beauty", "image", "c"];

fn split(name: &str) -> (&str, &str) {
    name.rsplit_once('.').unwrap_or(("", name))
}

impl Layer {
    /// `names` are the part's channels', in lower case.
    fn new(part: usize, part_name: &str, names: &[String], prefix: &str) -> Self {
        let own = || (0..names.len()).filter(|&at| split(&names[at]).0 == prefix);
        let find = |wanted: &[&str]| own().find(|&at| wanted.contains(&split(&names[at]).1));
        let [red, green, blue, alpha] =
            [["r", "red"], ["g", "green"], ["b", "blue"], ["a", "alpha"]].map(|wanted| find(&wanted));
        let [x, y, z, ry, by] = ["x", "y", "z", "ry", "by"].map(|wanted| find(&[wanted]));
        let (quality, model, channels) = match [red, green, blue].iter().flatten().count() {
            3 => (0, ColorModel::Rgb, [red, green, blue, alpha]),
            _ if y.and(ry).and(by).is_some() => (0, ColorModel::LuminanceChroma, [y, ry, by, alpha]),
            _ if y.is_some() && x.is_none() => (0, ColorModel::Grey, [y, None, None, alpha]),
            1.. => (1, ColorModel::Rgb, [red, green, blue, alpha]),
            0 if x.and(y).is_some() => (2, ColorModel::Rgb, [x, y, z, None]),
            0 => (2, ColorModel::Grey, [own().find(|&at| Some(at) != alpha).or(alpha), None, None, None]),
        };
        let name = if prefix.is_empty() { part_name } else { prefix };
        let standing = match split(name).1 {
            last if last.is_empty() || BEAUTY.contains(&last) => u8::from(!prefix.is_empty()),
            _ if name.contains("crypto") => 4,
            _ => 2 + u8::from(!prefix.is_empty()),
        };
        Self { part, model, channels, is_data: quality == 2, rank: (quality, standing) }
    }

    /// The layer that is most likely the finished picture. `None` if all parts are deep.
    pub fn choose(headers: &[Header]) -> Option<Self> {
        let of_part = |(part, header): (usize, &Header)| {
            let lower = |name: &exr::prelude::Text| name.to_string().to_lowercase();
            let names: Vec<String> =
                header.channels.list.iter().map(|channel| lower(&channel.name)).collect();
            let part_name = header.own_attributes.layer_name.as_ref().map(lower).unwrap_or_default();
            let mut prefixes: Vec<&str> = names.iter().map(|name| split(name).0).collect();
            prefixes.dedup();
            let layers = prefixes
                .into_iter()
                .take(MAX_LAYERS)
                .map(|prefix| Self::new(part, &part_name, &names, prefix));
            layers.min_by_key(|layer| layer.rank)
        };
        let flat = headers.iter().enumerate().filter(|(_, header)| !header.deep);
        flat.filter_map(of_part).min_by_key(|layer| layer.rank)
    }

    /// What the user must be told of the choice, if anything.
    pub fn remark(&self, headers: &[Header]) -> Option<String> {
        let (mut read, mut left) = (Vec::new(), Vec::new());
        for (part, header) in headers.iter().enumerate() {
            let part_name = header.own_attributes.layer_name.as_ref().filter(|_| headers.len() > 1);
            for (at, channel) in header.channels.list.iter().enumerate() {
                let name = channel.name.to_string();
                let name = match part_name {
                    Some(part_name) if !name.contains('.') => format!("{part_name}.{name}"),
                    _ => name,
                };
                let is_read = part == self.part && self.channels.contains(&Some(at));
                if is_read { &mut read } else { &mut left }.push(name);
            }
        }
        let reading = match (self.is_data, self.model) {
            (false, _) if left.is_empty() => return None,
            (false, _) => format!("only {} is read", list(&read)),
            (true, ColorModel::Grey) => format!("it has no colours, so {} is read as grey", list(&read)),
            (true, _) => format!("it has no colours, so {} is read as RGB", list(&read)),
        };
        if left.is_empty() {
            return Some(reading);
        }
        Some(format!(
            "{reading}, and these channels are left out: {}; `oiiotool IN -ch R=NAME.R,G=NAME.G,B=NAME.B -o out.exr` takes out a layer",
            list(&left)
        ))
    }
}

/// The most layers of a part that are weighed, each against all its channels.
const MAX_LAYERS: usize = 1024;

/// Channels by layers: `diffuse.B/G/R, Z`.
fn list(names: &[String]) -> String {
    const LISTED: usize = 12;
    let layer = |channels: &[String]| {
        let others = channels[1..].iter().take(LISTED).map(|name| format!("/{}", excerpt(split(name).1)));
        std::iter::once(excerpt(&channels[0])).chain(others).collect::<String>()
    };
    let layers: Vec<&[String]> = names.chunk_by(|one, other| split(one).0 == split(other).0).collect();
    let more = (layers.len() > LISTED).then(|| format!("and {} more layers", layers.len() - LISTED));
    layers.iter().take(LISTED).map(|channels| layer(channels)).chain(more).collect::<Vec<_>>().join(", ")
}
