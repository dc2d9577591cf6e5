// What the shaders of fractal transformations need to know of two dimensions. space.wgsl has the
// same names for three.

const D = 2u;
alias Point = vec2f;
alias Index = vec2u;
alias Signed = vec2i;
alias Matrix = mat2x2f;

// p ↦ offset + linear·p + twist·xy.
struct Map {
    linear: Matrix,
    offset: Point,
    twist: Point,
}

fn point_of(padded: vec4f) -> Point {
    return padded.xy;
}

fn index_of(padded: vec4u) -> Index {
    return padded.xy;
}

fn largest(p: Point) -> f32 {
    return max(p.x, p.y);
}

fn either_matrix(a: Matrix, b: Matrix, take_b: bool) -> Matrix {
    return Matrix(select(a[0], b[0], take_b), select(a[1], b[1], take_b));
}

fn either_map(a: Map, b: Map, take_b: bool) -> Map {
    return Map(either_matrix(a.linear, b.linear, take_b), select(a.offset, b.offset, take_b), select(a.twist, b.twist, take_b));
}

// Half the sides of the box around the image of the box from −1 to 1.
fn extents(m: Matrix) -> Point {
    return abs(m[0]) + abs(m[1]);
}

// The inverse times the determinant. Its rows are normal to the faces of a box's image.
fn adjugate(m: Matrix) -> Matrix {
    return Matrix(m[1].y, -m[0].y, -m[1].x, m[0].x);
}

fn apply_twisted(map: Map, p: Point) -> Point {
    return map.offset + map.linear * p + map.twist * (p.x * p.y);
}

fn wedge(p: Point, q: Point) -> f32 {
    return p.x * q.y - p.y * q.x;
}

// As `Multilinear::invert_bilinear`, which has the derivation. Only space needs the symbol's index.
fn invert_aim(map: Map, index: u32, p: Point) -> Point {
    let a = map.linear[0];
    let b = map.linear[1];
    let h = p - map.offset;
    let side = select(-1.0, 1.0, wedge(a, b) > 0.0);
    let area = side * wedge(a, b);
    let bend = side * wedge(a, map.twist);
    let across = side * wedge(h, b);
    let middle = area - side * wedge(h, map.twist);
    let discriminant = middle * middle + 4.0 * bend * across;
    let u = 2.0 * across / max(middle + sqrt(max(discriminant, 0.0)), 1e-15);
    let v = side * wedge(a, h) / max(area + u * bend, 1e-15);
    return select(Point(u, v), Point(FAR), discriminant < 0.0);
}

// The cell of a box of `size` that an index stands for; x runs fastest.
fn cell_at(index: u32, size: Index) -> Index {
    let row = index / size.x;
    return Index(index - row * size.x, row);
}

fn index_at(cell: Index, size: Index) -> u32 {
    return cell.y * size.x + cell.x;
}
