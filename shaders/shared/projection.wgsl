// A projection, and what is seen through it. In view space x is to the right, y up and z towards
// the eye, and the subject lies within 1 of the origin.

// An affine map by rows.
alias Affine3Rows = array<vec4f, 3>;

struct ProjectionUniform {
    to_view: Affine3Rows,
    from_view: Affine3Rows,
    // Points where dot(cut, (x, y, z, 1)) is above 0 are cut away.
    cut: vec4f,
    // Width and height in samples.
    size: vec2u,
    // Where the origin is seen, in samples from the top left.
    shift: vec2f,
    // Samples a unit at z = 0.
    scale: f32,
    // 1 over the eye's z.
    perspective: f32,
    // Only z within this of 0 is seen.
    depth: f32,
}

// The nearest surface at one sample.
struct Surface {
    // In view space, or NOTHING.
    z: f32,
    // x and y of a unit normal that faces the eye, in 16 bits each.
    normal: u32,
    // sRGB bytes.
    color: u32,
}

const NO_SURFACE = -4.0;

fn transform(rows: Affine3Rows, point: vec4f) -> vec3f {
    return vec3f(dot(rows[0], point), dot(rows[1], point), dot(rows[2], point));
}

// Where a point of view space is seen, in samples from the top left.
fn project(projection: ProjectionUniform, point: vec3f) -> vec2f {
    return projection.shift + vec2f(point.x, -point.y) * (projection.scale / (1.0 - point.z * projection.perspective));
}

// The point at height z that is seen at `place`.
fn unproject(projection: ProjectionUniform, place: vec2f, z: f32) -> vec3f {
    let offset = (place - projection.shift) * vec2f(1.0, -1.0);
    return vec3f(offset * ((1.0 - z * projection.perspective) / projection.scale), z);
}

fn past_cut(projection: ProjectionUniform, point: vec3f) -> f32 {
    return dot(projection.cut, vec4f(point, 1.0));
}

// `normal` need not have length 1, and may face either way along `ray`.
fn surface(z: f32, normal: vec3f, ray: vec3f, color: vec3f) -> Surface {
    let size = length(normal);
    let facing = select(normal, -normal, dot(normal, ray) > 0.0) / max(size, 1e-30);
    return Surface(z, pack2x16snorm(facing.xy), pack4x8unorm(vec4f(color, 1.0)));
}
