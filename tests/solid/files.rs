//! Plain readers and writers that share nothing with the program's.

use std::collections::HashMap;

use super::Point;

pub const IDENTITY: &str = "--split 0.5,0.5,0.5";
pub const SPLIT: &str = "--split 0.4,0.6,0.45";

/// A box from (1, 2, 3) to (3, 6, 4), of quadrilaterals.
pub const BOX: &str = "v 1 2 3\nv 3 2 3\nv 1 6 3\nv 3 6 3\nv 1 2 4\nv 3 2 4\nv 1 6 4\nv 3 6 4\n\
    f 1 3 4 2\nf 5 6 8 7\nf 1 2 6 5\nf 3 7 8 4\nf 1 5 7 3\nf 2 4 8 6\n";

/// The numbers of each line of an OBJ file that starts with `keyword`; of a face, its vertices.
pub fn statements(obj: &str, keyword: &str) -> Vec<Vec<f64>> {
    let lines = obj.lines().filter_map(|line| line.strip_prefix(keyword)?.strip_prefix(' '));
    lines
        .map(|line| line.split(' ').map(|word| word.split('/').next().unwrap().parse().unwrap()).collect())
        .collect()
}

pub fn obj_vertices(obj: &str) -> Vec<Point> {
    statements(obj, "v").iter().map(|numbers| [numbers[0], numbers[1], numbers[2]]).collect()
}

pub fn obj_triangles(obj: &str) -> Vec<[Point; 3]> {
    let vertices = obj_vertices(obj);
    statements(obj, "f").iter().map(|face| [0, 1, 2].map(|k| vertices[face[k] as usize - 1])).collect()
}

pub fn stl_triangles(bytes: &[u8]) -> Vec<[Point; 3]> {
    let number =
        |record: &[u8], at: usize| f64::from(f32::from_le_bytes(record[4 * at..][..4].try_into().unwrap()));
    bytes[84..]
        .chunks(50)
        .map(|record| [3, 6, 9].map(|at| [0, 1, 2].map(|k| number(record, at + k))))
        .collect()
}

/// Whether every edge is walked once each way, with equal positions taken for one vertex.
pub fn is_closed(triangles: &[[Point; 3]]) -> bool {
    let mut walks = HashMap::new();
    for [a, b, c] in triangles.iter().map(|corners| corners.map(|point| point.map(|x| (x + 0.0).to_bits()))) {
        [(a, b), (b, c), (c, a)].into_iter().for_each(|edge| *walks.entry(edge).or_insert(0) += 1);
    }
    walks.iter().all(|(&(a, b), &count)| a != b && count == 1 && walks.get(&(b, a)) == Some(&1))
}

/// Square to a triangle, and as long as its area.
pub fn area_vector([a, b, c]: [Point; 3]) -> Point {
    [(1, 2), (2, 0), (0, 1)]
        .map(|(i, j)| ((b[i] - a[i]) * (c[j] - a[j]) - (b[j] - a[j]) * (c[i] - a[i])) / 2.0)
}

pub fn npy(descr: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': ({shape}), }}");
    [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes(), data].concat()
}

pub fn npy_data(bytes: &[u8]) -> &[u8] {
    &bytes[10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]]))..]
}

pub fn nrrd(fields: &str, data: &[u8]) -> Vec<u8> {
    [format!("NRRD0004\ndimension: 3\n{fields}\n\n").as_bytes(), data].concat()
}

/// Bytes with no pattern. As floats they have NaNs and infinities among them.
pub fn noise(count: usize) -> Vec<u8> {
    (1..=count as u64).map(|index| (index.pow(3).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as u8).collect()
}
