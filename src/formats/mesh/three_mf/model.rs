//! One model part of a 3MF file: its resources and its build.

use std::collections::{BTreeSet, HashMap};
use std::io::{Read, Seek};

use super::package::{Package, Tag, part_name};
use crate::base::error::{Result, invalid};
use crate::base::memory;
use crate::formats::mesh::{check_count, checked, lines};
use crate::formats::text::excerpt;
use crate::geometry::{Affine3, Point};
use crate::mesh::VertexColor;

pub(super) type ResourceId = u32;

#[derive(Default)]
pub(super) struct ModelPart {
    pub unit: Option<String>,
    pub objects: HashMap<ResourceId, Object>,
    pub groups: HashMap<ResourceId, PropertyGroup>,
    pub pictures: HashMap<ResourceId, Picture>,
    pub build: Vec<Instance>,
    /// The names of the elements and attributes that are passed over.
    pub unread: BTreeSet<String>,
}

#[derive(Default)]
pub(super) struct Object {
    pub name: String,
    pub positions: Vec<Point<3>>,
    pub triangles: Vec<([u32; 3], Option<Properties>)>,
    pub components: Vec<Instance>,
}

/// An entry of a group for each corner of a triangle.
#[derive(Clone, Copy)]
pub(super) struct Properties {
    pub group: ResourceId,
    pub entries: [u32; 3],
}

pub(super) enum PropertyGroup {
    /// Each with its name.
    Materials(Vec<(String, VertexColor)>),
    Colors(Vec<VertexColor>),
    Coordinates {
        picture: ResourceId,
        uvs: Vec<[f32; 2]>,
    },
}

pub(super) struct Picture {
    pub part: String,
    pub is_clamped: bool,
}

/// An item of the build, or a component of an object.
pub(super) struct Instance {
    /// Where its object is, if that is another part.
    pub part: Option<String>,
    pub object: ResourceId,
    pub transform: Affine3,
}

/// A resource whose contents are being read.
enum Resource {
    /// With the properties of the triangles that have none of their own.
    Object(Object, Option<Properties>),
    Group(PropertyGroup),
}

/// The attributes in which slicers keep what was painted on a triangle.
const PAINT: [&str; 2] = ["paint_color", "mmu_segmentation"];

/// How deep the resources lie: in `model` and `resources`.
const RESOURCE_DEPTH: usize = 2;

impl ModelPart {
    pub fn read(package: &mut Package<impl Read + Seek>, name: &str) -> Result<Self> {
        let (mut part, mut open) = (Self::default(), None);
        package.walk(name, |tag, depth| {
            if depth <= RESOURCE_DEPTH {
                part.close(open.take());
            }
            let is_read = match &mut open {
                Some((_, resource)) => part.add_to(resource, &tag)?,
                None => part.start(&tag, &mut open)?,
            };
            if !is_read && !tag.name().starts_with("metadata") && part.unread.len() < 8 {
                part.unread.insert(excerpt(tag.name()));
            }
            Ok(is_read)
        })?;
        part.close(open);
        Ok(part)
    }

    fn close(&mut self, open: Option<(ResourceId, Resource)>) {
        match open {
            Some((id, Resource::Object(object, _))) => drop(self.objects.insert(id, object)),
            Some((id, Resource::Group(group))) => drop(self.groups.insert(id, group)),
            None => {}
        }
    }

    /// Takes an element that lies in no resource, and returns whether it knows it.
    fn start(&mut self, tag: &Tag, open: &mut Option<(ResourceId, Resource)>) -> Result<bool> {
        let mut begin = |resource| tag.require("id", whole).map(|id| *open = Some((id, resource)));
        match tag.name() {
            "model" => self.unit = tag.get("unit").map(|unit| excerpt(&unit)),
            "resources" | "build" => {}
            "item" => self.build.push(instance(tag)?),
            "object" => {
                let entries = [tag.optional("pindex", whole)?.unwrap_or(0); 3];
                let usual = tag.optional("pid", whole)?.map(|group| Properties { group, entries });
                begin(Resource::Object(
                    Object { name: tag.get("name").unwrap_or_default().into(), ..Object::default() },
                    usual,
                ))?;
            }
            "basematerials" => begin(Resource::Group(PropertyGroup::Materials(Vec::new())))?,
            "colorgroup" => begin(Resource::Group(PropertyGroup::Colors(Vec::new())))?,
            "texture2dgroup" => {
                begin(Resource::Group(PropertyGroup::Coordinates {
                    picture: tag.require("texid", whole)?,
                    uvs: Vec::new(),
                }))?;
            }
            "texture2d" => {
                let part = tag.require("path", |path| Some(part_name(path)))?;
                let styles = ["tilestyleu", "tilestylev"].map(|key| tag.get(key).unwrap_or("wrap".into()));
                if styles[0] != styles[1] || !["wrap", "clamp"].contains(&&*styles[0]) {
                    self.unread.insert("tilestyle".into());
                }
                self.pictures
                    .insert(tag.require("id", whole)?, Picture { part, is_clamped: styles[0] == "clamp" });
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Takes an element that lies in a resource, and returns whether it knows it.
    fn add_to(&mut self, resource: &mut Resource, tag: &Tag) -> Result<bool> {
        match (resource, tag.name()) {
            (Resource::Object(..), "mesh" | "vertices" | "triangles" | "components") => {}
            (Resource::Object(object, _), "component") => object.components.push(instance(tag)?),
            (Resource::Object(object, _), "vertex") => {
                let [x, y, z] = ["x", "y", "z"].map(|key| tag.require(key, real));
                push(&mut object.positions, checked([x?, y?, z?])?, "vertices")?;
            }
            (Resource::Object(object, usual), "triangle") => {
                let count = object.positions.len();
                let vertex = |text: &str| whole(text).filter(|&index| (index as usize) < count);
                let [a, b, c] = ["v1", "v2", "v3"].map(|key| tag.require(key, vertex));
                let mut properties = *usual;
                if let Some(first) = tag.optional("p1", whole)? {
                    let [second, third] = ["p2", "p3"].map(|key| tag.optional(key, whole));
                    let entries = [first, second?.unwrap_or(first), third?.unwrap_or(first)];
                    let group = tag.optional("pid", whole)?.or(usual.map(|usual| usual.group));
                    properties = group.map(|group| Properties { group, entries });
                }
                self.unread.extend(PAINT.into_iter().filter(|key| tag.get(key).is_some()).map(str::to_owned));
                push(&mut object.triangles, ([a?, b?, c?], properties), "triangles")?;
            }
            (Resource::Group(PropertyGroup::Materials(materials)), "base") => {
                let name = tag.get("name").unwrap_or_default().into();
                push(
                    materials,
                    (name, tag.optional("displaycolor", color)?.unwrap_or([1.0; 4])),
                    "materials",
                )?;
            }
            (Resource::Group(PropertyGroup::Colors(colors)), "color") => {
                push(colors, tag.require("color", color)?, "colours")?
            }
            (Resource::Group(PropertyGroup::Coordinates { uvs, .. }), "tex2coord") => {
                let uv = [tag.require("u", real)?, tag.require("v", real)?];
                push(uvs, uv.map(|value| value as f32), "texture coordinates")?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    pub fn object(&self, id: ResourceId) -> Result<&Object> {
        self.objects
            .get(&id)
            .ok_or_else(|| invalid!("object {id} is used, and is not in the file; export the model again"))
    }
}

/// Adds to a list whose length the file decides.
fn push<T>(list: &mut Vec<T>, item: T, what: &str) -> Result<()> {
    if list.len() == list.capacity() {
        memory::check(2 * size_of_val(&list[..]) as u64, "the mesh")?;
    }
    list.push(item);
    check_count(list.len(), what)
}

fn whole(text: &str) -> Option<u32> {
    text.parse().ok()
}

fn real(text: &str) -> Option<f64> {
    lines::number(text).ok()
}

/// `#RRGGBB` or `#RRGGBBAA`.
fn color(text: &str) -> Option<VertexColor> {
    let digits = text.strip_prefix('#').filter(|digits| [6, 8].contains(&digits.len()))?;
    let levels = u32::from_str_radix(&format!("{digits:f<8}"), 16).ok()?;
    Some(levels.to_be_bytes().map(|level| f32::from(level) / 255.0))
}

fn instance(tag: &Tag) -> Result<Instance> {
    // The matrix multiplies row vectors, so each three numbers are the image of an axis.
    let matrix = |text: &str| {
        let numbers: [f64; 12] =
            text.split_whitespace().map(real).collect::<Option<Vec<_>>>()?.try_into().ok()?;
        let linear = [0, 1, 2].map(|row| [0, 3, 6].map(|column| numbers[column + row]));
        Some(Affine3 { linear, offset: [numbers[9], numbers[10], numbers[11]] })
    };
    Ok(Instance {
        part: tag.optional("path", |path| Some(part_name(path)))?,
        object: tag.require("objectid", whole)?,
        transform: tag.optional("transform", matrix)?.unwrap_or_else(Affine3::identity),
    })
}
