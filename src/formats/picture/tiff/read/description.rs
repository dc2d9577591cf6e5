//! What the first page of a stack says of the others: in the words of ImageJ, OME-TIFF or tifffile, or in
//! the fields of Zeiss's LSM and MetaMorph's STK.

use quick_xml::events::{BytesStart, Event};

use super::super::tag::Tag;
use super::directory::Directory;

/// The most bytes of a description that is looked at.
const MAX_BYTES: u64 = 64 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Axis {
    Slice,
    Channel,
    /// Time, or anything else that a volume has no place for.
    Frame,
}

/// A series of planes, each of which is a page.
#[derive(Debug, Default)]
pub(super) struct Description {
    /// With their lengths, the fastest first.
    pub axes: Vec<(Axis, usize)>,
    /// Whether the file gives only the axes' lengths.
    pub is_guess: bool,
    /// The array's own shape (z, y, x, channels), where its pages are cut across its last two axes.
    pub array_shape: Option<[usize; 4]>,
    /// Runs of planes that lie out of order: the first plane, its page, and how many follow each other.
    pub placements: Vec<[usize; 3]>,
    /// Whether pages after the series are parts of it, as when slices were appended one by one.
    pub is_open_ended: bool,
    pub spacing: Option<[f64; 3]>,
    pub unit: Option<String>,
}

impl Description {
    pub fn of(page: &Directory) -> Option<Self> {
        let bytes = (page.count(Tag::ImageDescription) <= MAX_BYTES)
            .then(|| page.bytes(Tag::ImageDescription).ok())??;
        let text = String::from_utf8_lossy(&bytes);
        let text = text.trim_matches(['\0', ' ', '\n']);
        let samples = page.number(Tag::SamplesPerPixel).ok()?.unwrap_or(1).max(1) as usize;
        let mut found = if page.has(Tag::LsmInfo) {
            Self::of_lsm(page)?
        } else if page.has(Tag::MetaMorphPlanes) {
            Self { axes: vec![(Axis::Slice, page.count(Tag::MetaMorphPlanes) as usize)], ..Self::default() }
        } else if text.starts_with("ImageJ=") || text.starts_with("SCIFIO=") {
            Self::of_imagej(text, page)
        } else if text.starts_with('<') {
            Self::of_ome(text, samples)?
        } else {
            Self::of_shape(text, page, samples)?
        };
        found.axes.retain(|&(_, length)| length > 1);
        found.spacing = found.spacing.filter(|steps| steps.iter().all(|step| (1e-30..1e30).contains(step)));
        Some(found)
    }

    pub fn planes(&self) -> usize {
        self.axes.iter().fold(1, |planes, (_, length)| planes.saturating_mul(*length))
    }

    pub fn length(&self, axis: Axis) -> usize {
        self.axes
            .iter()
            .filter(|(own, _)| *own == axis)
            .fold(1, |all, (_, length)| all.saturating_mul(*length))
    }

    /// The plane at `index` along one axis, and at 0 along the others.
    pub fn plane(&self, axis: Axis, mut index: usize) -> usize {
        let (mut plane, mut stride) = (0_usize, 1_usize);
        for &(own, length) in &self.axes {
            if own == axis && length > 0 {
                plane = plane.saturating_add((index % length).saturating_mul(stride));
                index /= length;
            }
            stride = stride.saturating_mul(length);
        }
        plane
    }

    fn of_imagej(text: &str, page: &Directory) -> Self {
        let value =
            |key: &str| text.lines().find_map(|line| Some(line.strip_prefix(key)?.strip_prefix('=')?.trim()));
        let count = |key: &str| value(key).and_then(|text| text.parse().ok()).unwrap_or(1_usize).max(1);
        let order = value("order").filter(|order| order.len() == 3).unwrap_or("czt").to_uppercase();
        let axes = axes_in_order(&order, ["slices", "channels", "frames"].map(count));
        // Its resolutions are fractions that are good for seven digits.
        let step = |tag| {
            page.reals(tag).and_then(|[pixels]| format!("{:.6e}", pixels.recip()).parse().ok()).unwrap_or(1.0)
        };
        let (depth, unit) =
            (value("spacing").and_then(|text| text.parse().ok()).map(f64::abs), value("unit"));
        let spacing = (depth.is_some() || unit.is_some())
            .then(|| [step(Tag::XResolution), step(Tag::YResolution), depth.unwrap_or(1.0)]);
        let mut found = Self { axes, spacing, unit: unit.map(str::to_owned), ..Self::default() };
        // ImageJ too takes a plain stack where the lengths do not make up the count.
        if value("images").is_some() && found.planes() != count("images") {
            found.axes = vec![(Axis::Slice, count("images"))];
        }
        found
    }

    /// The first image of OME-XML.
    fn of_ome(text: &str, samples: usize) -> Option<Self> {
        let (mut reader, mut found) = (quick_xml::Reader::from_str(text), None::<Self>);
        loop {
            match reader.read_event().ok()? {
                Event::Start(element) | Event::Empty(element) => {
                    match (element.local_name().as_ref(), &mut found) {
                        ("Pixels", None) => found = Some(Self::of_ome_pixels(&element, samples)?),
                        ("TiffData", Some(found)) => {
                            let number = |name| attribute::<usize>(&element, name);
                            let firsts =
                                [(Axis::Slice, "FirstZ"), (Axis::Channel, "FirstC"), (Axis::Frame, "FirstT")];
                            let planes =
                                firsts.map(|(axis, name)| found.plane(axis, number(name).unwrap_or(0)));
                            let count = number("PlaneCount").or(number("NumPlanes"));
                            found.placements.extend(number("IFD").map(|page| {
                                [planes.into_iter().fold(0, usize::saturating_add), page, count.unwrap_or(1)]
                            }));
                        }
                        ("Image", Some(_)) => return found,
                        _ => {}
                    }
                }
                Event::Eof => return found,
                _ => {}
            }
        }
    }

    fn of_ome_pixels(pixels: &BytesStart, samples: usize) -> Option<Self> {
        let [slices, channels, frames] =
            ["SizeZ", "SizeC", "SizeT"].map(|name| attribute(pixels, name).unwrap_or(1_usize).max(1));
        let order: String = attribute(pixels, "DimensionOrder")?;
        let step = |axis: char| {
            let unit: Option<String> = attribute(pixels, &format!("PhysicalSize{axis}Unit"));
            let micrometres = match unit.as_deref().unwrap_or("µm") {
                "m" => 1e6,
                "cm" => 1e4,
                "mm" => 1e3,
                "nm" => 1e-3,
                "Å" => 1e-4,
                _ => 1.0,
            };
            Some(attribute::<f64>(pixels, &format!("PhysicalSize{axis}"))? * micrometres)
        };
        let spacing = step('X').map(|x| [x, step('Y').unwrap_or(x), step('Z').unwrap_or(x)]);
        Some(Self {
            axes: axes_in_order(&order, [slices, channels.div_ceil(samples), frames]),
            spacing,
            unit: spacing.map(|_| "um".to_owned()),
            ..Self::default()
        })
    }

    /// tifffile's `{"shape": [6, 2, 16, 16], "axes": "ZCYX"}`, whose last axes are those of a page.
    fn of_shape(text: &str, page: &Directory, samples: usize) -> Option<Self> {
        let json: serde_json::Value = serde_json::from_str(text).ok()?;
        let lengths =
            json["shape"].as_array()?.iter().map(|length| length.as_u64().map(|length| length as usize));
        let shape: Vec<usize> = lengths.collect::<Option<_>>()?;
        let letters = json["axes"].as_str().filter(|letters| letters.len() == shape.len()).map(str::as_bytes);
        let of_page =
            page.size().into_iter().try_fold(samples, |count, side| count.checked_mul(side as usize))?;
        let product =
            |lengths: &[usize]| lengths.iter().fold(1_usize, |all, length| all.saturating_mul(*length));
        let leading = (0..shape.len().min(32)).find(|&count| product(&shape[count..]) == of_page)?;
        let long: Vec<usize> = (0..leading).rev().filter(|&at| shape[at] > 1).collect();
        let mut found = Self { is_open_ended: long.len() <= 1, ..Self::default() };
        if let (&[z, y, x, channels], 2, 1) = (&shape[..], leading, samples)
            && letters.map_or(channels <= 4, |letters| letters.ends_with(b"YXC"))
        {
            let axes = vec![(Axis::Slice, z.saturating_mul(y))];
            return Some(Self { axes, array_shape: Some([z, y, x, channels]), ..Self::default() });
        }
        for (rank, &at) in long.iter().enumerate() {
            let axis = match letters.map_or(b'Q', |letters| letters[at].to_ascii_uppercase()) {
                b'Z' => Axis::Slice,
                b'C' | b'S' | b'E' => Axis::Channel,
                b'Q' | b'I' if long.len() == 1 => Axis::Slice,
                // ImageJ's order.
                b'Q' if letters.is_none() => [Axis::Channel, Axis::Slice, Axis::Frame][rank.min(2)],
                _ => Axis::Frame,
            };
            found.axes.push((axis, shape[at]));
        }
        found.is_guess = letters.is_none() && long.len() > 1;
        Some(found)
    }

    /// An LSM's channels are the samples of its pages.
    fn of_lsm(page: &Directory) -> Option<Self> {
        let record = page.bytes(Tag::LsmInfo).ok()?;
        let record = record.get(..64)?;
        let count = |at: usize| u32::from_le_bytes(record.as_chunks().0[at]) as usize;
        let spacing = [5, 6, 7].map(|at| f64::from_le_bytes(record.as_chunks().0[at]) * 1e6);
        Some(Self {
            axes: vec![(Axis::Slice, count(4)), (Axis::Frame, count(6))],
            spacing: Some(spacing),
            unit: Some("um".to_owned()),
            ..Self::default()
        })
    }
}

/// `order` has the letters Z, C and T, the fastest first.
fn axes_in_order(order: &str, [slices, channels, frames]: [usize; 3]) -> Vec<(Axis, usize)> {
    let mut axes = [('Z', Axis::Slice, slices), ('C', Axis::Channel, channels), ('T', Axis::Frame, frames)];
    axes.sort_by_key(|&(letter, ..)| order.find(letter));
    axes.map(|(_, axis, length)| (axis, length)).into()
}

fn attribute<T: std::str::FromStr>(element: &BytesStart, name: &str) -> Option<T> {
    element.try_get_attribute(name).ok()??.value.trim().parse().ok()
}
