//! MTL, the material libraries of OBJ, with the usual extension for physically based materials.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::PathResolver;
use super::lines::number;
use super::references::{spelled_for, warn_unless_readable};
use super::textures::{ALPHA, TextureFiles, open_texture};
use crate::base::error::{Result, invalid};
use crate::base::progress::Progress;
use crate::formats::output::write_file;
use crate::formats::text::{self, MAX_TEXT_BYTES, excerpt};
use crate::mesh::{Material, Mesh, Texture, TextureImage, TextureRole, Tiling};

/// The first keyword of each role is the one that is written. Blender takes `map_Bump` for a normal map.
const MAPS: [(&str, TextureRole); 9] = [
    ("map_Kd", TextureRole::Color),
    ("map_d", TextureRole::Opacity),
    ("map_Bump", TextureRole::Normal),
    ("bump", TextureRole::Normal),
    ("norm", TextureRole::Normal),
    ("map_Kn", TextureRole::Normal),
    ("map_Ke", TextureRole::Emission),
    ("map_Pr", TextureRole::Roughness),
    ("map_Pm", TextureRole::Metallic),
];

/// The options of a map, and the most arguments that each has.
const OPTIONS: [(&str, usize); 14] = [
    ("-s", 3),
    ("-o", 3),
    ("-t", 3),
    ("-mm", 2),
    ("-bm", 1),
    ("-clamp", 1),
    ("-imfchan", 1),
    ("-blendu", 1),
    ("-blendv", 1),
    ("-boost", 1),
    ("-cc", 1),
    ("-texres", 1),
    ("-type", 1),
    ("-colorspace", 1),
];

/// The specular exponent of a mirror. Roughness follows from an exponent as it does in Blender.
const MAX_EXPONENT: f32 = 1000.0;

/// The first word, and what follows it.
fn split_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

fn single(word: &str) -> Result<f32> {
    Ok((number(word)? as f32).clamp(f32::MIN, f32::MAX))
}

/// Three numbers, or one that stands for all.
fn color(text: &str) -> Result<[f32; 3]> {
    let words = text.split_whitespace().take_while(|word| !word.starts_with('#'));
    match words.map(single).collect::<Result<Vec<_>>>()?[..] {
        [level] => Ok([level; 3]),
        [r, g, b, ..] => Ok([r, g, b]),
        _ => Err(invalid!("a colour has one number or three")),
    }
}

/// A material as its statements are read.
struct MaterialParser<'a> {
    material: &'a mut Material,
    library: &'a Path,
    resolver: PathResolver<'a>,
    progress: Progress<'a>,
    /// `d` was given, which counts for more than `Tr`.
    has_dissolve: bool,
}

impl MaterialParser<'_> {
    fn statement(&mut self, keyword: &str, rest: &str) -> Result<()> {
        if let Some(&(_, role)) = MAPS.iter().find(|(known, _)| keyword.eq_ignore_ascii_case(known)) {
            return self.map(keyword, role, rest);
        }
        let (material, scalar) = (&mut *self.material, || single(split_word(rest).0));
        match &keyword.to_lowercase()[..] {
            "kd" => material.diffuse.get_or_insert([1.0; 4])[..3].copy_from_slice(&color(rest)?),
            "d" => {
                material.diffuse.get_or_insert([1.0; 4])[ALPHA] = scalar()?;
                self.has_dissolve = true;
            }
            // Some programs write the opacity here, and nothing is meant to be invisible.
            "tr" if self.has_dissolve || scalar()? >= 1.0 => {}
            "tr" => material.diffuse.get_or_insert([1.0; 4])[ALPHA] = 1.0 - scalar()?,
            "ke" => material.emission = Some(color(rest)?),
            "pr" => material.roughness = Some(scalar()?),
            "pm" => material.metallic = Some(scalar()?),
            "ns" => drop(
                material.roughness.get_or_insert(1.0 - (scalar()? / MAX_EXPONENT).clamp(0.0, 1.0).sqrt()),
            ),
            "ni" => material.refractive_index = Some(scalar()?).filter(|&index| index > 1.0),
            // These say no more than the other statements do.
            "illum" if scalar()? <= 2.0 => {}
            "tf" if color(rest).is_ok_and(|filter| filter == [1.0; 3]) => {}
            _ if color(rest).is_ok_and(|value| value == [0.0; 3]) => {}
            _ => material.unshared.push(excerpt(keyword)),
        }
        Ok(())
    }

    /// Options come first. The rest of the line is the file's name, which may have spaces.
    fn map(&mut self, keyword: &str, role: TextureRole, mut rest: &str) -> Result<()> {
        let mut options = HashMap::new();
        while let Some(&(option, most)) =
            OPTIONS.iter().find(|(known, _)| split_word(rest).0.eq_ignore_ascii_case(known))
        {
            let mut arguments = Vec::new();
            rest = split_word(rest).1;
            while let (word, after) = split_word(rest)
                && !after.is_empty()
                && arguments.len() < most
                && (most == 1 || number(word).is_ok())
            {
                arguments.push(word.to_lowercase());
                rest = after;
            }
            options.insert(option, arguments);
        }
        if rest.is_empty() {
            return Ok(());
        }
        let word = |option, place: usize| {
            options.get(option).and_then(|words| words.get(place)).map(|word| &word[..])
        };
        let value = |option, place, usual| word(option, place).map_or(Ok(usual), single);
        let mut file = self.resolver.locate(self.library, rest);
        if let Some((name, _)) = rest.split_once(" #").filter(|_| !file.path.is_file()) {
            file = self.resolver.locate(self.library, name.trim_end());
        }
        warn_unless_readable(&file, self.resolver, self.progress);
        let texture = Texture {
            channel: word("-imfchan", 0)
                .and_then(|name| ["r", "g", "b", "m"].iter().position(|&known| known == name)),
            tiling: Tiling {
                scale: [value("-s", 0, 1.0)?, value("-s", 1, 1.0)?],
                offset: [value("-o", 0, 0.0)?, value("-o", 1, 0.0)?],
            },
            is_clamped: word("-clamp", 0) == Some("on"),
            strength: value("-bm", 0, 1.0)?,
            ..Texture::new(role, TextureImage::File(file))
        };
        let (unshared, keyword) = (&mut self.material.unshared, excerpt(keyword));
        if [value("-mm", 0, 0.0)?, value("-mm", 1, 1.0)?] != [0.0, 1.0] {
            unshared.push(format!("{keyword} -mm"));
        }
        if [value("-t", 0, 0.0)?, value("-t", 1, 0.0)?] != [0.0; 2] {
            unshared.push(format!("{keyword} -t"));
        }
        if keyword.to_lowercase().ends_with("bump") && is_height_map(&texture.image) {
            unshared.push(format!("{keyword} (a height map)"));
        } else {
            self.material.textures.retain(|other| other.role != role);
            self.material.textures.push(texture);
        }
        Ok(())
    }
}

/// A bump map is either heights or normals. Normals point out of the surface, and so are mostly blue.
fn is_height_map(image: &TextureImage) -> bool {
    open_texture(image).is_ok_and(|picture| {
        let excess =
            |pixel: &image::Rgba<u8>| 2 * i64::from(pixel[2]) - i64::from(pixel[0]) - i64::from(pixel[1]);
        picture.pixels().map(excess).sum::<i64>() < 64 * picture.pixels().len() as i64
    })
}

/// Gives the mesh's materials what its libraries define.
pub(super) fn look_up(mesh: &mut Mesh, resolver: PathResolver, progress: Progress) {
    let mut undefined: HashMap<String, &mut Material> =
        mesh.materials.iter_mut().map(|material| (material.name.clone(), material)).collect();
    let mut are_all_read = !mesh.material_libraries.is_empty();
    for reference in &mesh.material_libraries {
        warn_unless_readable(reference, resolver, progress);
        let library = &reference.path;
        let warn = |cause: &_| progress.warn(&format!("{cause}; its materials are shown plain"));
        let bytes =
            reference.is_readable.then(|| text::read_bytes(library, MAX_TEXT_BYTES).inspect_err(warn).ok());
        let Some(bytes) = bytes.flatten() else {
            are_all_read = false;
            continue;
        };
        let mut parser = None;
        for (number, line) in (1..).zip(text::decode(&bytes).lines()) {
            let (keyword, rest) = split_word(line.trim());
            if keyword.eq_ignore_ascii_case("newmtl") {
                let begin =
                    |material| MaterialParser { material, library, resolver, progress, has_dissolve: false };
                parser = undefined.remove(rest).map(begin);
            } else if let Some(parser) = parser.as_mut().filter(|_| keyword.starts_with(char::is_alphabetic))
                && let Err(cause) = parser.statement(keyword, rest)
            {
                progress
                    .warn(&format!("{}: line {number}: {cause}; the line is passed over", library.display()));
            }
        }
    }
    if let Some(name) = undefined.keys().min().filter(|_| are_all_read) {
        let (file, name) = (resolver.of.display(), excerpt(name));
        let others =
            if undefined.len() > 1 { format!(" and {} more", undefined.len() - 1) } else { String::new() };
        progress
            .warn(&format!("{file}: no library defines the material `{name}`{others}; it is shown plain"));
    }
}

/// The library that an OBJ file at `output` gets, and its textures, if the materials came from no library.
fn new_library<'a>(mesh: &'a Mesh, output: &'a Path) -> Option<(PathBuf, TextureFiles<'a>)> {
    let is_defined =
        |material: &Material| *material != Material { name: material.name.clone(), ..Material::default() };
    let textures = mesh.materials.iter().flat_map(|material| &material.textures);
    (mesh.material_libraries.is_empty() && mesh.materials.iter().any(is_defined))
        .then(|| (output.with_extension("mtl"), TextureFiles::new(textures, output)))
}

/// The files that [`libraries_for`] writes.
pub(super) fn files_for(mesh: &Mesh, output: &Path) -> Vec<PathBuf> {
    let Some((library, textures)) = new_library(mesh, output) else { return Vec::new() };
    textures.new_files().chain([library]).collect()
}

/// The libraries that an OBJ file at `output` should name. A new one is written here.
pub(super) fn libraries_for(mesh: &Mesh, output: &Path, progress: Progress) -> Result<Vec<String>> {
    let Some((library, textures)) = new_library(mesh, output) else {
        return Ok(mesh.material_libraries.iter().map(|library| spelled_for(library, output)).collect());
    };
    let mut names = textures.write(progress)?.into_iter();
    write_file(&library, |out| {
        mesh.materials.iter().try_for_each(|material| {
            write_factors(out, material)?;
            let named = material.textures.iter().zip(names.by_ref());
            let mut named = named.filter_map(|(texture, name)| Some((texture, name?)));
            named.try_for_each(|(texture, name)| write_map(out, texture, &name))
        })
    })?;
    Ok(vec![library.file_name().unwrap_or_default().to_string_lossy().into_owned()])
}

fn write_factors(out: &mut impl Write, material: &Material) -> io::Result<()> {
    let [r, g, b, alpha] = material.diffuse.unwrap_or([1.0; 4]);
    writeln!(out, "newmtl {}\nKd {r} {g} {b}", material.name)?;
    material.emission.iter().try_for_each(|[r, g, b]| writeln!(out, "Ke {r} {g} {b}"))?;
    let factors = [
        ("d", Some(alpha).filter(|&alpha| alpha < 1.0)),
        ("Ns", material.roughness.map(|roughness| MAX_EXPONENT * (1.0 - roughness).powi(2))),
        ("Pr", material.roughness),
        ("Pm", material.metallic),
        ("Ni", material.refractive_index),
    ];
    let mut given = factors.into_iter().filter_map(|(keyword, value)| Some((keyword, value?)));
    given.try_for_each(|(keyword, value)| writeln!(out, "{keyword} {value}"))
}

fn write_map(out: &mut impl Write, texture: &Texture, name: &str) -> io::Result<()> {
    let keyword = MAPS.iter().find(|(_, role)| *role == texture.role).map_or("", |(keyword, _)| keyword);
    write!(out, "{keyword}")?;
    if texture.tiling != Tiling::NONE {
        let Tiling { scale: [width, height], offset: [u, v] } = texture.tiling;
        write!(out, " -s {width} {height} 1 -o {u} {v} 0")?;
    }
    if texture.is_clamped {
        write!(out, " -clamp on")?;
    }
    if texture.strength != 1.0 {
        write!(out, " -bm {}", texture.strength)?;
    }
    writeln!(out, " {name}")
}
