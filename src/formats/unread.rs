//! The formats that frond knows and does not read, each with a way to convert it.

use std::path::Path;

use super::text;
use crate::base::error::{Error, invalid};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct UnreadFormat {
    /// As it follows "this is".
    name: &'static str,
    /// What to do. IN stands for the file.
    advice: &'static str,
}

impl UnreadFormat {
    pub fn error(self) -> Error {
        invalid!("this is {}, which frond does not read; {}", self.name, self.advice)
    }
}

enum Signature {
    /// Bytes at an offset, in a file that is not text.
    At(usize, &'static [u8]),
    /// The start of the file, after any blank space.
    Text(&'static str),
    /// The root element of XML.
    Root(&'static str),
    /// The major brand of an ISO media file. Those of sequences are left to ffmpeg.
    Brand(&'static [u8; 4]),
    /// Part of a name near the start of a ZIP archive.
    Zipped(&'static [u8]),
    Test(fn(&str) -> bool),
}

use Signature::{At, Brand, Root, Test, Text, Zipped};

struct Row {
    format: UnreadFormat,
    signatures: &'static [Signature],
    /// Apart by spaces. Those of text begin with `+`.
    extensions: &'static str,
}

const fn row(
    name: &'static str,
    advice: &'static str,
    signatures: &'static [Signature],
    extensions: &'static str,
) -> Row {
    Row { format: UnreadFormat { name, advice }, signatures, extensions }
}

const MAGICK: &str = "convert it with `magick IN out.png`";
const FLATTEN: &str = "convert it with `magick 'IN[0]' out.png`, which takes its first picture";
const FFMPEG: &str = "convert it with `ffmpeg -i IN out.png`";
const ASSIMP: &str = "convert it with `assimp export IN out.glb`";
const BLENDER: &str = "open it in Blender, and export it as glTF";
const CLOUD_COMPARE: &str = "open it in CloudCompare, and save it as PLY";
const ITK: &str = "convert it with \
    `python3 -c \"import SimpleITK as s; s.WriteImage(s.ReadImage('IN'), 'out.nrrd')\"`";

const ZIP: &[u8] = b"PK\x03\x04";

const CAMERA_RAW: Row = row(
    "a camera's raw file",
    "develop it with `darktable-cli IN out.tif`",
    &[
        At(0, b"II*\0\x10\0\0\0CR"),
        At(6, b"HEAPCCDR"),
        Brand(b"crx "),
        At(0, b"FUJIFILMCCD-RAW"),
        At(0, b"IIRO"),
        At(0, b"MMOR"),
        At(0, b"IIU\0"),
        At(0, b"FOVb"),
    ],
    "dng cr2 cr3 crw nef nrw arw srf sr2 raf orf rw2 pef srw x3f 3fr iiq erf kdc dcr mos",
);

/// Containers come last, since other formats lie in them.
#[rustfmt::skip]
const TABLE: &[Row] = &[
    row("an AVIF picture", "convert it with `avifdec IN out.png`", &[Brand(b"avif")], "avif"),
    row("a HEIC (HEIF) picture", "convert it with `heif-convert IN out.png`",
        &[Brand(b"heic"), Brand(b"heix"), Brand(b"heim"), Brand(b"heis"), Brand(b"mif1")],
        "heic heif hif"),
    row("a JPEG XL picture", "convert it with `djxl IN out.png`", &[At(0, b"\xff\x0a"), At(4, b"JXL \r\n")], "jxl"),
    row("a JPEG 2000 picture", MAGICK, &[At(4, b"jP  \r\n"), At(0, b"\xff\x4f\xff\x51")], "jp2 j2k j2c jpf jpx"),
    row("a JPEG XR picture", "convert it with `JxrDecApp -i IN -o out.tif`", &[At(0, b"II\xbc\x01")], "jxr wdp"),
    row("a Photoshop document (PSD)", FLATTEN, &[At(0, b"8BPS\0")], "psd psb"),
    row("a GIMP document (XCF)", "open it in GIMP, and export it as PNG", &[At(0, b"gimp xcf ")], "xcf"),
    row("a Krita (KRA) or OpenRaster document", "take its picture out with `unzip IN mergedimage.png`",
        &[Zipped(b"application/x-krita"), Zipped(b"image/openraster")], "kra ora"),
    CAMERA_RAW,
    row("a TGA picture", "convert it with `magick IN -auto-orient out.png`", &[], "tga targa"),
    row("a PNM (Netpbm) picture", FFMPEG, &[Test(is_netpbm)], "pbm pgm ppm pnm pam"),
    row("a PFM picture", "convert it with `oiiotool IN -o out.exr`", &[At(0, b"PF\n"), At(0, b"Pf\n")], "pfm"),
    row("a Radiance HDR picture", "convert it with `oiiotool IN -o out.exr`", &[Text("#?RADIANCE"), Text("#?RGBE")], "rgbe"),
    row("a QOI picture", FFMPEG, &[At(0, b"qoif")], "qoi"),
    row("a DDS texture", FLATTEN, &[At(0, b"DDS |\0")], "dds"),
    row("a KTX texture", "convert it with `ktx extract IN out.png`", &[At(0, b"\xabKTX ")], "ktx ktx2"),
    row("an icon (ICO)", FLATTEN, &[At(0, b"\0\0\x01\0")], "ico cur"),
    row("a DPX or Cineon picture", MAGICK, &[At(0, b"SDPX"), At(0, b"XPDS"), At(0, b"\x80\x2a\x5f\xd7")], "dpx cin"),
    row("a PCX picture", MAGICK, &[], "pcx"),
    row("an SVG drawing", "convert it with `rsvg-convert IN -o out.png`", &[Root("svg")], "svgz"),
    row("a PDF document", "convert its first page with `pdftoppm -png -singlefile IN out`", &[Text("%PDF-")], "pdf"),
    row("a PostScript document", "convert it with `gs -sDEVICE=pngalpha -dEPSCrop -o out.png IN`", &[Text("%!PS")], "eps"),

    row("an FBX model", "convert it with `assimp export IN out.glb`, or export it from Blender as glTF",
        &[At(0, b"Kaydara FBX"), Text("; FBX ")], "fbx"),
    row("a USD scene", BLENDER, &[At(0, b"PXR-USDC"), Text("#usda "), Zipped(b".usd")], "usd usdc usdz"),
    row("a Blender file", BLENDER, &[At(0, b"BLENDER")], "blend"),
    row("an Alembic scene", BLENDER, &[At(0, b"Ogawa")], "abc"),
    row("a COLLADA (DAE) model", ASSIMP, &[Root("COLLADA")], "+dae"),
    row("a 3DS model", ASSIMP, &[], "3ds"),
    row("a VRML or X3D model", "open it in MeshLab, and export it as PLY", &[Text("#VRML "), Root("X3D")], "+wrl +x3d"),
    row("a STEP or IGES model", "open it in FreeCAD, and export it as STL", &[Text("ISO-10303-21")], "+step +stp +iges +igs"),
    row("a LAS or LAZ point cloud", "convert it with `pdal translate IN out.ply`", &[At(0, b"LASF")], "las laz"),
    row("an E57 point cloud", CLOUD_COMPARE, &[At(0, b"ASTM-E57")], "e57"),
    row("a PCD point cloud", "convert it with `pcl_pcd2ply IN out.ply`", &[Text("# .PCD ")], "+pcd"),
    row("a VTK data set", "open it in ParaView and save a mesh as PLY, or in 3D Slicer and save a volume as NRRD",
        &[Text("# vtk DataFile"), Root("VTKFile")], "+vtk +vti +vtp"),

    row("a DICOM image", "convert its folder with `dcm2niix -e y FOLDER`, which writes NRRD", &[At(128, b"DICM")], "dcm dicom ima"),
    row("a NIfTI or Analyze volume", ITK, &[At(344, b"n+1\0"), At(344, b"ni1\0"), At(4, b"n+2\0")], "nii nii.gz hdr"),
    row("an MRC volume",
        "convert it with `python3 -c \"import mrcfile, numpy; numpy.save('out.npy', mrcfile.read('IN'))\"`",
        &[At(208, b"MAP ")], "mrc mrcs ccp4"),
    row("a MetaImage volume", ITK, &[Text("ObjectType = Image"), Text("NDims = ")], "+mha +mhd"),
    row("an OpenVDB volume", "copy a grid to an array with `copyToArray` of OpenVDB's Python module, and `numpy.save` it",
        &[At(0, b" BDV\0")], "vdb"),
    row("an NPZ archive of arrays", "take its .npy files out with `unzip IN`", &[Zipped(b".npy")], "npz"),
    row("a FITS image",
        "convert it with `python3 -c \"import astropy.io.fits as f, numpy; numpy.save('out.npy', f.getdata('IN'))\"`",
        &[Text("SIMPLE  =")], "fits fit fts"),
    row("a MATLAB file", "read a variable with `scipy.io.loadmat`, and `numpy.save` it", &[Text("MATLAB 5.0 MAT")], "mat"),
    row("a microscope's own file", "convert it with `bfconvert IN out.tif`", &[At(0, b"ZISRAWFILE")], "czi nd2 lif oib vsi"),
    row("a spreadsheet", "save it as CSV", &[Zipped(b"xl/work"), Zipped(b"xl/_rels"), Zipped(b"opendocument.spreadsheet")], "xlsx xls ods"),

    row("an HDF5 file",
        "convert a data set with `python3 -c \"import h5py, numpy; numpy.save('out.npy', h5py.File('IN')['NAME'][()])\"`",
        &[At(0, b"\x89HDF\r\n"), At(512, b"\x89HDF\r\n")], "h5 hdf5"),
    row("a ZIP archive", "unpack it with `unzip IN`", &[At(0, ZIP)], "zip"),
    row("a gzip file", "unpack it with `gunzip -k IN`", &[At(0, b"\x1f\x8b\x08")], "gz"),
    row("an xz file", "unpack it with `unxz -k IN`", &[At(0, b"\xfd7zXZ\0")], "xz"),
    row("a 7z archive", "unpack it with `7z x IN`", &[At(0, b"7z\xbc\xaf")], "7z"),
];

/// The words of a header, without comments.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.lines().flat_map(|line| line.split('#').next().unwrap_or_default().split_whitespace())
}

fn is_count(word: Option<&str>) -> bool {
    word.and_then(|word| word.parse::<u32>().ok()).is_some_and(|count| count > 0)
}

/// A table's maps may be labelled P1, P2 and so on.
fn is_netpbm(text: &str) -> bool {
    let mut words = words(text);
    match words.next() {
        Some("P1") => is_count(words.next()) && is_count(words.next()) && !words.any(|word| word == "P2"),
        Some("P2" | "P3" | "P4" | "P5" | "P6") => is_count(words.next()) && is_count(words.next()),
        Some("P7") => words.any(|word| word == "WIDTH"),
        _ => false,
    }
}

/// The name of the first element of XML.
fn root(text: &str) -> Option<&str> {
    let tag = text.strip_prefix('<')?.split('<').find(|tag| tag.starts_with(char::is_alphabetic))?;
    tag.split(|character: char| !character.is_alphanumeric()).next()
}

/// Text, unlike nearly all else, has no control characters but those of layout.
fn is_binary(head: &[u8]) -> bool {
    text::decode(&head.iter().copied().filter(|&byte| byte != 0x1a).collect::<Vec<u8>>())
        .contains(|character| matches!(character, '\0'..='\x08'))
}

/// The format of a file that starts with `head`.
pub(super) fn by_signature(head: &[u8]) -> Option<UnreadFormat> {
    let (text, is_binary) = (text::decode(head), is_binary(head));
    let has = |at: usize, word: &[u8]| is_binary && head.get(at..).is_some_and(|rest| rest.starts_with(word));
    let matches = |signature: &Signature| match *signature {
        At(at, word) => has(at, word),
        Text(start) => text.trim_start().starts_with(start),
        Root(name) => root(text.trim_start()) == Some(name),
        Brand(brand) => has(4, b"ftyp") && has(8, brand),
        Zipped(name) => has(0, ZIP) && head.windows(name.len()).any(|found| found == name),
        Test(test) => test(&text),
    };
    TABLE.iter().find(|row| row.signatures.iter().any(matches)).map(|row| row.format)
}

/// Whether an ISO media file holds a still picture, by its brand.
pub(super) fn is_still_brand(head: &[u8]) -> bool {
    let mut signatures = TABLE.iter().flat_map(|row| row.signatures);
    signatures.any(|signature| matches!(signature, Brand(brand) if head.get(8..12) == Some(&brand[..])))
}

impl Row {
    fn names(&self, path: &Path, is_binary: bool) -> bool {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let mut extensions =
            self.extensions.split(' ').filter(|extension| is_binary || extension.starts_with('+'));
        extensions.any(|extension| name.ends_with(&format!(".{}", extension.trim_start_matches('+'))))
    }
}

/// The format that a file's name shows, where its signature shows none or only a container. Text is
/// never taken for a binary format.
pub(super) fn by_name(path: &Path, head: &[u8]) -> Option<UnreadFormat> {
    let (is_binary, signed) = (is_binary(head), by_signature(head));
    let is_container =
        |format: UnreadFormat| TABLE.iter().rev().take(CONTAINERS).any(|row| row.format == format);
    let named = TABLE.iter().find(|row| row.names(path, is_binary)).map(|row| row.format);
    named.filter(|&named| signed.is_none_or(|signed| is_container(signed) && !is_container(named)))
}

/// How many rows at the end of the table are containers.
const CONTAINERS: usize = 5;

/// Most raw files are TIFFs whose first picture is a thumbnail, and only their names tell.
pub(super) fn camera_raw(path: &Path) -> Option<UnreadFormat> {
    CAMERA_RAW.names(path, true).then_some(CAMERA_RAW.format)
}
