//! A NRRD's header.

use std::collections::HashMap;
use std::io::{BufRead, Read};

use crate::base::error::{Result, invalid};
use crate::formats::text::{self, excerpt};
use crate::formats::volume::damaged;
use crate::volume::{Axis, Scalar, StoredAxes, VolumeMetadata};

/// Each type's names. The first is the one that is written.
pub(super) const TYPES: [(Scalar, &[&str]); 10] = [
    (Scalar::U8, &["uint8", "uchar", "unsigned char"]),
    (Scalar::I8, &["int8", "signed char"]),
    (Scalar::U16, &["uint16", "ushort", "unsigned short", "unsigned short int"]),
    (Scalar::I16, &["int16", "short", "short int", "signed short", "signed short int"]),
    (Scalar::U32, &["uint32", "uint", "unsigned int"]),
    (Scalar::I32, &["int32", "int", "signed int"]),
    (Scalar::U64, &["uint64", "ulonglong", "unsigned long long", "unsigned long long int"]),
    (
        Scalar::I64,
        &["int64", "longlong", "long long", "long long int", "signed long long", "signed long long int"],
    ),
    (Scalar::F32, &["float"]),
    (Scalar::F64, &["double"]),
];

/// Fields that the writer makes afresh or that a transformation may make false, without spaces.
const NOT_CARRIED: [&str; 11] = [
    "type",
    "dimension",
    "sizes",
    "encoding",
    "endian",
    "datafile",
    "lineskip",
    "byteskip",
    "number",
    "min",
    "max",
];

pub(super) const MAX_HEADER_BYTES: u64 = 16 << 20;

#[derive(Default)]
pub(super) struct NrrdHeader {
    /// By name, in lower case and without spaces.
    fields: HashMap<String, String>,
    pub carried: Vec<String>,
    /// The names after `data file: LIST`.
    listed: Vec<String>,
}

impl NrrdHeader {
    pub fn read(input: &mut impl BufRead) -> Result<Self> {
        let (mut input, mut bytes) = (input.take(MAX_HEADER_BYTES), Vec::new());
        // Data follows the first empty line.
        while !bytes.ends_with(b"\n\n") && !bytes.ends_with(b"\n\r\n") {
            if input.read_until(b'\n', &mut bytes).map_err(damaged)? == 0 {
                break;
            }
        }
        let (text, mut header) = (text::decode(&bytes), Self::default());
        if !text.starts_with("NRRD") {
            return Err(invalid!("this is not NRRD, whose first line is `NRRD0004` or the like"));
        }
        for (number, line) in (1..).zip(text.lines().map(str::trim)).skip(1) {
            match line.split_once(':') {
                _ if line.is_empty() || line.starts_with('#') => {}
                _ if header.get("datafile").is_some_and(|name| name.starts_with("LIST")) => {
                    header.listed.push(line.into())
                }
                Some((_, value)) if value.starts_with('=') => header.carried.push(line.into()),
                Some((name, value)) => {
                    let (key, value) = (name.to_lowercase().replace(char::is_whitespace, ""), value.trim());
                    if !NOT_CARRIED.contains(&&key[..]) {
                        header.carried.push(format!("{name}: {value}"));
                    }
                    header.fields.insert(key, value.into());
                }
                None => {
                    return Err(invalid!(
                        "line {number}: `{}` is not `field: value`; data follows an empty line, in a header of UTF-8 whose lines end in LF",
                        excerpt(line)
                    ));
                }
            }
        }
        Ok(header)
    }

    fn get(&self, key: &str) -> Option<&str> {
        self.fields.get(key).map(String::as_str)
    }

    pub fn required(&self, key: &str) -> Result<String> {
        let value =
            self.get(key).ok_or_else(|| invalid!("the header has no `{key}`; it may be cut short"))?;
        Ok(value.to_lowercase().split_whitespace().collect::<Vec<_>>().join(" "))
    }

    pub fn skip(&self, key: &str) -> Result<i64> {
        let value = self.get(key).unwrap_or("0");
        value.parse().map_err(|_| invalid!("`{key}` is `{}`, not a whole number", excerpt(value)))
    }

    pub fn scalar(&self) -> Result<Scalar> {
        let name = self.required("type")?;
        let found = TYPES.iter().find(|(_, names)| names.contains(&name.trim_end_matches("_t")));
        Ok(found.ok_or_else(|| invalid!("the type `{}` is no integer or float type", excerpt(&name)))?.0)
    }

    /// A field's entries, one an axis. A vector is one entry, whatever spaces it has.
    fn entries(&self, key: &str) -> Vec<String> {
        let value = self.get(key).unwrap_or_default().to_lowercase();
        let mut entries: Vec<String> = Vec::new();
        for word in value.replace(')', ") ").split_whitespace() {
            match entries.last_mut().filter(|last| last.starts_with('(') && !last.ends_with(')')) {
                Some(vector) => vector.push_str(word),
                None => entries.push(word.into()),
            }
        }
        entries
    }

    /// Which axes the header says are spatial, if that makes them a volume or a slice.
    fn spatial_axes(&self, dimension: usize) -> Option<Vec<bool>> {
        let marked = |key: &str, is_spatial: fn(&str) -> bool| {
            let marks: Vec<bool> = self.entries(key).iter().map(|entry| is_spatial(entry)).collect();
            (marks.len() == dimension).then_some(marks)
        };
        let count = |marks: &[bool]| marks.iter().filter(|&&is_spatial| is_spatial).count();
        let directed = marked("spacedirections", |entry| entry != "none");
        let kinds = marked("kinds", |kind| ["domain", "space", "???", "none"].contains(&kind));
        let spaced = marked("spacings", |entry| entry != "nan");
        let has_three = |marks: &&Vec<bool>| count(marks) == 3;
        if let Some(marks) = [&directed, &kinds, &spaced].into_iter().flatten().find(has_three) {
            return Some(marks.clone());
        }
        // Two sides and a time are a volume, and two sides and a colour are a slice.
        let is_slice = !self.entries("kinds").iter().any(|kind| kind == "time");
        let mut marks =
            directed.or(kinds).filter(|marks| count(marks) > 3 || count(marks) == 2 && is_slice)?;
        // Space has no fourth side, so that one is time.
        marks.iter_mut().filter(|is_spatial| **is_spatial).skip(3).for_each(|is_spatial| *is_spatial = false);
        Some(marks)
    }

    pub fn axes(&self, warn: &dyn Fn(&str)) -> Result<StoredAxes> {
        let (dimension, text) = (self.required("dimension")?, self.required("sizes")?);
        let sizes = text.split(' ').map(str::parse).collect::<Result<Vec<usize>, _>>().unwrap_or_default();
        if dimension.parse() != Ok(sizes.len()) || sizes.len() < 2 {
            return Err(invalid!(
                "`dimension: {}` with `sizes: {}` is no volume; it takes a size for x, y, z and any channels",
                excerpt(&dimension),
                excerpt(&text)
            ));
        }
        if let Some(marks) = self.spatial_axes(sizes.len()) {
            let axis = |(size, is_spatial)| Axis { size, is_spatial };
            return Ok(StoredAxes(sizes.into_iter().zip(marks).map(axis).collect()));
        }
        // pynrrd writes an array of (x, y, z, channels) in that order, and says nothing of it.
        let axes = match sizes[..] {
            [(5..), _, _, 0..=4] => StoredAxes::spatial_from(&sizes, 0),
            _ => StoredAxes::guess(&sizes),
        };
        if let Some(at) = axes.0.iter().position(|axis| !axis.is_spatial && axis.size > 1) {
            warn(&format!(
                "axis {} of `sizes: {}` is taken for the channels; a line such as `kinds: domain domain domain list` says which it is",
                at + 1,
                excerpt(&text)
            ));
        }
        Ok(axes)
    }

    pub fn spacing(&self, axes: &StoredAxes) -> Option<[f64; 3]> {
        let step = |entry: &String| {
            let parts = entry.trim_matches(['(', ')']).split(',').map(text::number);
            parts.map(|part| Some(part?.powi(2))).sum::<Option<f64>>().map(f64::sqrt)
        };
        let entries =
            self.entries(if self.get("spacedirections").is_some() { "spacedirections" } else { "spacings" });
        let is_spatial = |at: usize| entries.len() != axes.0.len() || axes.0[at].is_spatial;
        let steps: Vec<f64> =
            (0..entries.len()).filter(|&at| is_spatial(at)).filter_map(|at| step(&entries[at])).collect();
        steps.last_chunk().copied().filter(|steps| steps.iter().all(|step| (1e-30..1e30).contains(step)))
    }

    /// The names of the data files: none if the data is attached, and otherwise equal shares of it.
    pub fn data_files(&self) -> Result<Vec<String>> {
        let Some(value) = self.get("datafile") else { return Ok(Vec::new()) };
        let words: Vec<&str> = value.split_whitespace().collect();
        let numbered = || {
            let (start, rest) = words.first()?.split_once('%')?;
            let (width, end) = rest.split_once('d')?;
            let width = if width.is_empty() { 0 } else { width.parse::<u8>().ok()?.into() };
            let [first, last, step] = [1, 2, 3].map(|at| words.get(at)?.parse::<i32>().ok().map(i64::from));
            let (first, step) = (first?, step?);
            let count = (last? - first).checked_div(step).filter(|count| (0..1 << 16).contains(count))?;
            Some((0..=count).map(|at| format!("{start}{:0width$}{end}", first + at * step)).collect())
        };
        match words.first() {
            Some(&"LIST") if self.listed.is_empty() => Err(invalid!("no names follow `data file: LIST`")),
            Some(&"LIST") => Ok(self.listed.clone()),
            _ => Ok(numbered().unwrap_or_else(|| vec![value.to_owned()])),
        }
    }
}

/// The names of what a header said of a volume, which other formats have no place for.
pub(crate) fn stated(notes: &VolumeMetadata) -> Vec<String> {
    const LISTED: usize = 8;
    let is_from_file = !notes.nrrd_fields.is_empty() || notes.rows_from_top;
    let is_spaced = is_from_file && notes.spacing.is_some_and(|spacing| spacing != [1.0; 3]);
    let name = |line: &String| {
        let (name, value) = line.split_once(':')?;
        let is_plain = !value.starts_with('=') && ["kinds", "spacings"].contains(&&name.to_lowercase()[..]);
        // The fields of a volume that frond made are no loss.
        (!is_plain && notes.nrrd_axes.is_some()).then(|| format!("`{}`", excerpt(name)))
    };
    let mut names: Vec<String> = is_spaced
        .then(|| "spacing".to_owned())
        .into_iter()
        .chain(notes.nrrd_fields.iter().filter_map(name))
        .collect();
    if names.len() > LISTED {
        let more = names.split_off(LISTED).len();
        names.push(format!("and {more} more fields"));
    }
    names
}
