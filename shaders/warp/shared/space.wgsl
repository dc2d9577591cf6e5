// What the shaders of fractal transformations need to know of three dimensions. plane.wgsl has the
// same names for two.

const D = 3u;
alias Point = vec3f;
alias Index = vec3u;
alias Signed = vec3i;
alias Matrix = mat3x3f;

// p ↦ offset + linear·p + twist·(xy, xz, yz) + knot·xyz.
struct Map {
    linear: Matrix,
    offset: Point,
    twist: Matrix,
    knot: Point,
}

fn point_of(padded: vec4f) -> Point {
    return padded.xyz;
}

fn index_of(padded: vec4u) -> Index {
    return padded.xyz;
}

fn largest(p: Point) -> f32 {
    return max(p.x, max(p.y, p.z));
}

fn either_matrix(a: Matrix, b: Matrix, take_b: bool) -> Matrix {
    return Matrix(select(a[0], b[0], take_b), select(a[1], b[1], take_b), select(a[2], b[2], take_b));
}

fn either_map(a: Map, b: Map, take_b: bool) -> Map {
    return Map(
        either_matrix(a.linear, b.linear, take_b),
        select(a.offset, b.offset, take_b),
        either_matrix(a.twist, b.twist, take_b),
        select(a.knot, b.knot, take_b),
    );
}

// Half the sides of the box around the image of the box from −1 to 1.
fn extents(m: Matrix) -> Point {
    return abs(m[0]) + abs(m[1]) + abs(m[2]);
}

// The inverse times the determinant. Its rows are normal to the faces of a box's image.
fn adjugate(m: Matrix) -> Matrix {
    return transpose(Matrix(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])));
}

fn apply_twisted(map: Map, p: Point) -> Point {
    let pairs = p.xxy * p.yzz;
    return map.offset + map.linear * p + map.twist * pairs + map.knot * (pairs.x * p.z);
}

// As `Multilinear::invert_by_newton`. `aim` is the target map of the symbol at `index`.
fn invert_aim(aim: Map, index: u32, p: Point) -> Point {
    var guess = Point(0.5);
    for (var turn = 0u; turn < 12u; turn++) {
        var map = aim;
        // Read again, its 24 numbers are out of the way while the Jacobian is inverted. The
        // quotient is 0, and keeps a compiler from using the first reading.
        if SPARES_REGISTERS {
            map = symbol_at(index + turn / 16u).aim;
        }
        let q = saturate(guess);
        let miss = apply_twisted(map, q) - p;
        let jacobian = Matrix(
            map.linear[0] + map.twist[0] * q.y + map.twist[1] * q.z + map.knot * (q.y * q.z),
            map.linear[1] + map.twist[0] * q.x + map.twist[2] * q.z + map.knot * (q.x * q.z),
            map.linear[2] + map.twist[1] * q.x + map.twist[2] * q.y + map.knot * (q.x * q.y),
        );
        let volume = determinant(jacobian);
        if abs(volume) < 1e-20 {
            guess = Point(FAR);
            break;
        }
        let next = q - adjugate(jacobian) * miss / volume;
        let change = largest(abs(next - guess));
        guess = next;
        if change < 1e-4 {
            break;
        }
    }
    return guess;
}

// The cell of a box of `size` that an index stands for; x runs fastest.
fn cell_at(index: u32, size: Index) -> Index {
    let row = index / size.x;
    let slice = row / size.y;
    return Index(index - row * size.x, row - slice * size.y, slice);
}

fn index_at(cell: Index, size: Index) -> u32 {
    return (cell.z * size.y + cell.y) * size.x + cell.x;
}
