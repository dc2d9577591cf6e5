//! JPEGs that the `image` crate cannot write.

use super::UNCHANGED;
use super::color::{Heard, assert_near, first_light};
use crate::support::Folder;

fn segment(marker: u8, data: &[u8]) -> Vec<u8> {
    [&[0xff, marker], &(data.len() as u16 + 2).to_be_bytes(), data].concat()
}

/// A scan of blocks that have only a mean, given by its difference from the component's last.
fn scan(components: &[u8], differences: &[i32]) -> Vec<u8> {
    let mut bits = String::new();
    for &difference in differences {
        let size = (32 - difference.unsigned_abs().leading_zeros()) as usize;
        let digits = format!("{:016b}", (difference - i32::from(difference < 0)) as u16);
        bits += &format!("{size:04b}{}0", &digits[16 - size..]);
    }
    let tables: Vec<u8> = components.iter().flat_map(|&component| [component, 0]).collect();
    let mut bytes = segment(0xda, &[&[components.len() as u8][..], &tables, &[0, 63, 0]].concat());
    for byte in bits.as_bytes().chunks(8) {
        let byte = u8::from_str_radix(&format!("{:1<8}", str::from_utf8(byte).unwrap()), 2).unwrap();
        bytes.extend(&[byte, 0][..1 + usize::from(byte == 0xff)]);
    }
    bytes
}

/// A square picture with the given sampling of each component, and no end marker.
fn unended(side: u8, sampling: &[u8], metadata: &[u8], scans: &[u8]) -> Vec<u8> {
    let components: Vec<u8> = (1..).zip(sampling).flat_map(|(id, &sampling)| [id, sampling, 0]).collect();
    let frame = segment(0xc0, &[&[8, 0, side, 0, side, sampling.len() as u8][..], &components].concat());
    // Every size of a mean has a code of four bits, and the end of a block one of one bit.
    let means = segment(0xc4, &[&[0, 0, 0, 0, 12][..], &[0; 12], &(0..12).collect::<Vec<u8>>()].concat());
    let ends = segment(0xc4, &[&[0x10, 1][..], &[0; 16]].concat());
    let quantizer = segment(0xdb, &[&[0][..], &[8; 64]].concat());
    [b"\xff\xd8", metadata, &quantizer, &frame, &means, &ends, scans].concat()
}

/// 8×8 pixels of one colour.
fn flat(levels: &[u8], metadata: &[u8]) -> Vec<u8> {
    let differences: Vec<i32> = levels.iter().map(|&level| i32::from(level) - 128).collect();
    let scans = scan(&[1, 2, 3, 4][..levels.len()], &differences);
    [unended(8, &vec![0x11; levels.len()], metadata, &scans), vec![0xff, 0xd9]].concat()
}

fn adobe(transform: u8) -> Vec<u8> {
    segment(0xee, &[b"Adobe\0\x64\0\0\0\0", &[transform][..]].concat())
}

#[track_caller]
fn assert_flat(file: &[u8], expected: [u8; 3]) {
    let folder = Folder::new();
    folder.write("in.jpg", file);
    let Heard { photo, warnings } = Heard::open(&folder, "in.jpg");
    assert_eq!(warnings, "");
    for &[red, green, blue, _] in photo.to_rgba8().as_chunks().0 {
        assert_near([red, green, blue].map(f32::from), expected.map(f32::from), 1.0);
    }
}

#[test]
fn inks_become_colours() {
    // No cyan, half magenta, full yellow and a fifth of black, stored inverted.
    assert_flat(&flat(&[255, 128, 0, 204], &adobe(0)), [204, 102, 0]);
    assert_flat(&flat(&[104, 213, 54, 204], &adobe(2)), [204, 102, 0]);
}

#[test]
fn a_cmyk_profile_is_applied() {
    // Its table of 2×2×2×2 colours has L* = 50 for every ink.
    let ramps = |count: usize| (0..=255u8).cycle().take(256 * count).collect::<Vec<u8>>();
    let matrix = [1, 0, 0, 0, 1, 0, 0, 0, 1].map(|entry: u32| (entry << 16).to_be_bytes());
    let table =
        [b"mft1\0\0\0\0\x04\x03\x02\0", matrix.as_flattened(), &ramps(4), &[128; 48], &ramps(3)].concat();
    let tags = [1, u32::from_be_bytes(*b"A2B0"), 144, table.len() as u32].map(u32::to_be_bytes);
    let mut profile = [&[0; 128][..], tags.as_flattened(), &table].concat();
    profile[..4].copy_from_slice(&(144 + table.len() as u32).to_be_bytes());
    profile[8..24].copy_from_slice(b"\x02\x10\0\0prtrCMYKLab ");
    profile[36..40].copy_from_slice(b"acsp");
    let metadata = [adobe(0), segment(0xe2, &[b"ICC_PROFILE\0\x01\x01", &profile[..]].concat())].concat();
    assert_flat(&flat(&[255, 128, 0, 204], &metadata), [119; 3]);
}

#[test]
fn a_camera_s_mark_of_adobe_rgb_stands_for_its_profile() {
    let directory = |tag: u16, kind: u16, count: u32, value: [u8; 4]| {
        [&[0, 1][..], &tag.to_be_bytes(), &kind.to_be_bytes(), &count.to_be_bytes(), &value, &[0; 4]].concat()
    };
    let exif = [
        b"Exif\0\0MM\0*\0\0\0\x08".to_vec(),
        directory(0x8769, 4, 1, [0, 0, 0, 26]),
        directory(0xa005, 4, 1, [0, 0, 0, 44]),
        directory(1, 2, 4, *b"R03\0"),
    ];
    let folder = Folder::new();
    folder.write("in.jpg", flat(&[255, 0, 0], &[segment(0xe1, &exif.concat()), adobe(0)].concat()));
    assert_near(first_light(&folder, "in.jpg"), [1.3983, 0.0, 0.0], 1e-3);
}

#[test]
fn what_follows_the_scans_does_not_matter() {
    let whole = flat(&[90], &[]);
    assert_flat(&[&whole[..], b"\0\0\0\x18ftypmp42"].concat(), [90; 3]);
    assert_flat(&whole[..whole.len() - 2], [90; 3]);
    let folder = Folder::new();
    folder.write("cut.jpg", &whole[..whole.len() - 3]);
    folder.fails(&format!("warp cut.jpg {UNCHANGED} -o a.png"), 1, &["cut.jpg", "cut short"]);
}

#[test]
fn other_coding_processes_are_named() {
    let (folder, whole) = (Folder::new(), flat(&[90], &[]));
    let frame = whole.windows(2).position(|marker| marker == [0xff, 0xc0]).unwrap();
    for (at, byte, name) in
        [(1, 0xc9, "arithmetic"), (1, 0xc3, "lossless"), (4, 12, "12-bit"), (11, 0x31, "third column")]
    {
        folder.write("in.jpg", [&whole[..frame + at], &[byte], &whole[frame + at + 1..]].concat());
        folder.fails(&format!("warp in.jpg {UNCHANGED} -o a.png"), 1, &["in.jpg", name, "convert it with"]);
    }
}

#[test]
fn subsampled_components_may_each_have_a_scan_of_their_own() {
    // 32×32 pixels have 16 blocks of luma, and 4 of each chroma.
    let first = |difference: i32, blocks: usize| [vec![difference], vec![0; blocks - 1]].concat();
    let scans = [scan(&[1], &first(-24, 16)), scan(&[2], &first(-20, 4)), scan(&[3], &first(50, 4))];
    assert_flat(
        &[unended(32, &[0x22, 0x11, 0x11], &[], &scans.concat()), vec![0xff, 0xd9]].concat(),
        [174, 75, 69],
    );
}
