//! The 3D Manufacturing Format: its core, its production extension, and the colours and textures of its
//! materials extension. It is only read.

mod assemble;
mod model;
mod package;

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{Read, Seek};

use self::assemble::Assembly;
use self::model::{Instance, ModelPart};
use self::package::{Package, part_name};
use super::PathResolver;
use crate::base::error::{Error, Result, invalid};
use crate::base::progress::Progress;
use crate::geometry::Affine3;
use crate::mesh::Mesh;

const RELATIONSHIPS: &str = "_rels/.rels";
const USUAL_ROOT: &str = "3d/3dmodel.model";

/// How deep components may lie in each other.
const MAX_DEPTH: usize = 64;

/// The most copies of objects in a build.
const MAX_INSTANCES: usize = 1_000_000;

/// The model parts, by their names.
type Parts = BTreeMap<String, ModelPart>;

/// Whether a file starts as an archive with a 3D model does.
pub(crate) fn is_three_mf(head: &[u8]) -> bool {
    head.starts_with(b"PK\x03\x04")
        && head.array_windows::<10>().any(|name| name.eq_ignore_ascii_case(b"3D/3dmodel"))
}

pub(super) fn read(input: impl Read + Seek, resolver: PathResolver, progress: Progress) -> Result<Mesh> {
    let mut package = Package::open(input)?;
    let root = root_name(&mut package)?;
    let parts = read_parts(&mut package, &root)?;
    let has_settings = package.names().any(|name| name.ends_with(".config"));
    let mut placer = Placer { parts: &parts, assembly: Assembly::new(package), placed: 0 };
    parts[&root].build.iter().try_for_each(|item| placer.place(item, &root, "", &Affine3::identity(), 0))?;
    let (mesh, has_exact_colors) = placer.assembly.finish();

    let unread: BTreeSet<&str> = parts.values().flat_map(|part| &part.unread).map(String::as_str).collect();
    let unread = Vec::from_iter(unread).join("`, `");
    if mesh.positions.is_empty() {
        let besides = if unread.is_empty() {
            String::new()
        } else {
            format!(", and frond does not read its `{unread}`")
        };
        return Err(invalid!("its build has no mesh{besides}; export the model from a slicer as STL"));
    }
    let unit = parts[&root].unit.as_deref().filter(|&unit| unit != "millimeter");
    let warnings = [
        (!unread.is_empty())
            .then(|| format!("frond reads its meshes, colours and textures, and leaves out `{unread}`")),
        has_settings.then(|| {
            "a slicer's settings are left out, so any modifier or negative part is a plain one".to_owned()
        }),
        (!has_exact_colors).then(|| "where colours blend within a triangle, it gets their mean".to_owned()),
        unit.map(|unit| format!("its unit, the {unit}, is left out; the numbers stay as they are")),
    ];
    warnings.iter().flatten().for_each(|text| progress.warn(&format!("{}: {text}", resolver.of.display())));
    Ok(mesh)
}

/// The part that has the build.
fn root_name(package: &mut Package<impl Read + Seek>) -> Result<String> {
    let mut root = None;
    if package.names().any(|name| name == RELATIONSHIPS) {
        package.walk(RELATIONSHIPS, |tag, _| {
            if root.is_none() && tag.get("Type").is_some_and(|kind| kind.ends_with("/3dmodel")) {
                root = tag.get("Target").map(|target| part_name(&target));
            }
            Ok(true)
        })?;
    }
    Ok(root.unwrap_or(USUAL_ROOT.into()))
}

/// The root, and every part that it leads to.
fn read_parts(package: &mut Package<impl Read + Seek>, root: &str) -> Result<Parts> {
    let (mut parts, mut wanted) = (Parts::new(), vec![root.to_owned()]);
    while let Some(name) = wanted.pop() {
        if let Entry::Vacant(slot) = parts.entry(name) {
            let part = ModelPart::read(package, slot.key())?;
            let instances = part.objects.values().flat_map(|object| &object.components).chain(&part.build);
            wanted.extend(instances.filter_map(|instance| instance.part.clone()));
            slot.insert(part);
        }
    }
    Ok(parts)
}

struct Placer<'a, R> {
    parts: &'a Parts,
    assembly: Assembly<R>,
    placed: usize,
}

impl<R: Read + Seek> Placer<'_, R> {
    /// Adds an instance that lies in the part `home`, and all its components. An object with no name gets `name`.
    fn place(
        &mut self,
        instance: &Instance,
        home: &str,
        name: &str,
        outer: &Affine3,
        depth: usize,
    ) -> Result<()> {
        self.placed += 1;
        if depth > MAX_DEPTH {
            return Err(invalid!(
                "object {} is a component of itself; export the model again",
                instance.object
            ));
        } else if self.placed > MAX_INSTANCES {
            return Err(Error::Limit(format!("more copies of objects than the limit of {MAX_INSTANCES}")));
        }
        let home = instance.part.as_deref().unwrap_or(home);
        let (part, transform) = (&self.parts[home], instance.transform.then(outer));
        let object = part.object(instance.object)?;
        let name = if object.name.is_empty() { name } else { &object.name };
        let added = self.assembly.add((home, part), object, name, &transform);
        added.map_err(|error| error.within(format_args!("object {}", instance.object)))?;
        object
            .components
            .iter()
            .try_for_each(|component| self.place(component, home, name, &transform, depth + 1))
    }
}
