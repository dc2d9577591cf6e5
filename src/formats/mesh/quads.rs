//! Writing a [`QuadMesh`] as triangles, in any format, with no copy of it.
//!
//! There are no normals but STL's: slicers need none, and viewers then shade each triangle flat.

use std::cell::Cell;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use serde_json::json;

use super::{MeshEncoding, MeshFormat, gltf, not_written, stl};
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::base::timing::{self, Phase};
use crate::formats::output::StagedFile;
use crate::mesh::QuadMesh;
use crate::picture::srgb::to_linear;

/// A mesh that counts its vertices and triangles as they are taken.
struct CountedMesh<'a> {
    mesh: &'a QuadMesh,
    taken: Cell<usize>,
}

/// Reports progress with each buffer that it passes on, and fails once the job is cancelled.
struct Reporting<W, F> {
    out: W,
    report: F,
}

impl<W: Write, F: Fn() -> Result<()>> Write for Reporting<W, F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        (self.report)().map_err(io::Error::other)?;
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// PLY and glTF get the mesh's colours, which it must have.
pub(crate) fn write_quads(
    mesh: &QuadMesh,
    path: &Path,
    format: MeshFormat,
    encoding: MeshEncoding,
    progress: Progress,
) -> Result<()> {
    let _span = timing::span(Phase::Encoding);
    let (file, counted) = (StagedFile::create(path)?, CountedMesh { mesh, taken: Cell::new(0) });
    let elements = mesh.triangles().len() + if format == MeshFormat::Stl { 0 } else { mesh.positions.len() };
    let report = || progress.report(counted.taken.get() as f64 / elements as f64);
    let mut out = BufWriter::with_capacity(1 << 18, Reporting { out: file.file(), report });
    let written = match format {
        MeshFormat::Stl => {
            let facets = counted.triangles().map(|triangle| triangle.map(|vertex| mesh.position(vertex)));
            stl::write_facets(&mut out, facets, encoding)
        }
        MeshFormat::Obj => counted.write_obj(&mut out),
        MeshFormat::Ply => counted.write_ply(&mut out, encoding),
        MeshFormat::Glb | MeshFormat::Gltf => counted.write_gltf(&mut out, format),
        MeshFormat::Off | MeshFormat::Xyz | MeshFormat::ThreeMf => return Err(not_written()),
    };
    let written = written.and_then(|()| out.flush());
    drop(out);
    written.map_err(|cause| cause.downcast().unwrap_or_else(|cause| Error::writing(path, cause)))?;
    file.finish()
}

impl CountedMesh<'_> {
    fn count<T>(&self, items: impl ExactSizeIterator<Item = T>) -> impl ExactSizeIterator<Item = T> {
        items.inspect(|_| self.taken.update(|taken| taken + 1))
    }

    fn positions(&self) -> impl Iterator<Item = [f32; 3]> {
        self.count(self.mesh.positions.iter().copied())
    }

    fn triangles(&self) -> impl ExactSizeIterator<Item = [u32; 3]> {
        self.count(self.mesh.triangles())
    }

    fn write_obj(&self, out: &mut impl Write) -> io::Result<()> {
        self.positions().try_for_each(|[x, y, z]| writeln!(out, "v {x} {y} {z}"))?;
        self.triangles().try_for_each(|[a, b, c]| writeln!(out, "f {} {} {}", a + 1, b + 1, c + 1))
    }

    fn write_ply(&self, out: &mut impl Write, encoding: MeshEncoding) -> io::Result<()> {
        let (QuadMesh { entries, palette, .. }, is_text) = (self.mesh, encoding == MeshEncoding::Text);
        writeln!(
            out,
            "ply\nformat {} 1.0\nelement vertex {}\nproperty float x\nproperty float y\nproperty float z\n\
             property uchar red\nproperty uchar green\nproperty uchar blue\n\
             element face {}\nproperty list uchar int vertex_indices\nend_header",
            if is_text { "ascii" } else { "binary_little_endian" },
            entries.len(),
            self.mesh.triangles().len()
        )?;
        for ([x, y, z], &entry) in self.positions().zip(entries) {
            let [red, green, blue, _] = palette[usize::from(entry)];
            if is_text {
                writeln!(out, "{x} {y} {z} {red} {green} {blue}")?;
            } else {
                out.write_all([x, y, z].map(f32::to_le_bytes).as_flattened())?;
                out.write_all(&[red, green, blue])?;
            }
        }
        self.triangles().try_for_each(|[a, b, c]| {
            if is_text {
                return writeln!(out, "3 {a} {b} {c}");
            }
            out.write_all(&[3])?;
            out.write_all([a, b, c].map(u32::to_le_bytes).as_flattened())
        })
    }

    fn write_gltf(&self, out: &mut impl Write, format: MeshFormat) -> io::Result<()> {
        const UNSIGNED_SHORT: u32 = 5123;
        const UNSIGNED_INT: u32 = 5125;
        const FLOAT: u32 = 5126;
        const VERTICES: u32 = 34962;
        const INDICES: u32 = 34963;
        let (mesh, bounds) = (self.mesh, self.mesh.bounds());
        let (vertices, indices) = (mesh.positions.len(), 3 * mesh.triangles().len());
        let (colors_start, indices_start, length) =
            (12 * vertices, 20 * vertices, 20 * vertices + 4 * indices);
        let view = |start: usize, end: usize, target: u32| json!({ "buffer": 0, "byteOffset": start, "byteLength": end - start, "target": target });
        let root = json!({
            "asset": { "version": "2.0", "generator": "frond" },
            "scene": 0, "scenes": [{ "nodes": [0] }], "nodes": [{ "mesh": 0 }],
            "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0, "COLOR_0": 1 }, "indices": 2, "material": 0 }] }],
            "materials": [{ "pbrMetallicRoughness": { "metallicFactor": 0.0, "roughnessFactor": 0.7 } }],
            "accessors": [
                { "bufferView": 0, "componentType": FLOAT, "count": vertices, "type": "VEC3", "min": bounds.min, "max": bounds.max },
                { "bufferView": 1, "componentType": UNSIGNED_SHORT, "count": vertices, "type": "VEC4", "normalized": true },
                { "bufferView": 2, "componentType": UNSIGNED_INT, "count": indices, "type": "SCALAR" },
            ],
            "bufferViews": [
                view(0, colors_start, VERTICES), view(colors_start, indices_start, VERTICES), view(indices_start, length, INDICES),
            ],
        });
        gltf::write_container(out, format, root, length, |out| self.write_gltf_buffer(out))
    }

    fn write_gltf_buffer(&self, out: &mut dyn Write) -> io::Result<()> {
        let mesh = self.mesh;
        self.positions()
            .try_for_each(|position| out.write_all(position.map(f32::to_le_bytes).as_flattened()))?;
        let linear =
            |level: u8| ((to_linear(f32::from(level) / 255.0) * 65535.0).round() as u16).to_le_bytes();
        let palette: Vec<_> = mesh.palette.iter().map(|color| color.map(linear)).collect();
        mesh.entries
            .iter()
            .try_for_each(|&entry| out.write_all(palette[usize::from(entry)].as_flattened()))?;
        self.triangles().try_for_each(|triangle| out.write_all(triangle.map(u32::to_le_bytes).as_flattened()))
    }
}
