// Resolves the visibility buffer: from the nearest triangle at each sample to the G-buffer. One
// invocation a sample.

struct MeshUniform {
    // 0 if one paint serves all triangles, and otherwise 1.
    paint_stride: u32,
    // 1 if the mesh is closed and faces outwards, −1 if inwards, and 0 if it has no inside.
    facing: f32,
}

const NO_TEXTURE = 0xffffffffu;

@group(0) @binding(0) var<uniform> projection: ProjectionUniform;
@group(0) @binding(1) var<uniform> mesh: MeshUniform;
// Triangles from 1, or 0, in rows that are padded to a multiple of 64.
@group(0) @binding(2) var<storage, read> nearest: array<u32>;
@group(0) @binding(3) var<storage, read> positions: array<f32>;
@group(0) @binding(4) var<storage, read> triangles: array<u32>;
// The corners' colours, and where the texture starts in `texels`.
@group(0) @binding(5) var<storage, read> paints: array<vec4u>;
@group(0) @binding(6) var<storage, read> uvs: array<vec2f>;
// Each texture's width and height, and then its rows from the top.
@group(0) @binding(7) var<storage, read> texels: array<u32>;
@group(0) @binding(8) var<storage, read_write> surfaces: array<Surface>;

fn corner_in_view(corner: u32) -> vec3f {
    let at = 3u * triangles[corner];
    return transform(projection.to_view, vec4f(positions[at], positions[at + 1u], positions[at + 2u], 1.0));
}

// Textures repeat.
fn texture_color(start: u32, uv: vec2f) -> vec3f {
    let size = vec2u(texels[start], texels[start + 1u]);
    let place = clamp(fract(vec2f(uv.x, -uv.y)) * vec2f(size) - 0.5, vec2f(0.0), vec2f(size - 1u));
    var sum = vec3f(0.0);
    for (var corner = 0u; corner < 4u; corner++) {
        let step = vec2u(corner & 1u, corner >> 1u);
        let texel = min(vec2u(place) + step, size - 1u);
        let share = mix(1.0 - fract(place), fract(place), vec2f(step));
        sum += share.x * share.y * unpack4x8unorm(texels[start + 2u + texel.y * size.x + texel.x]).rgb;
    }
    return sum;
}

fn surface_of(triangle: u32, place: vec2f) -> Surface {
    let origin = unproject(projection, place, projection.depth);
    let ray = unproject(projection, place, projection.depth - 1.0) - origin;
    let a = corner_in_view(3u * triangle);
    let ab = corner_in_view(3u * triangle + 1u) - a;
    let ac = corner_in_view(3u * triangle + 2u) - a;
    let normal = cross(ab, ac);
    // Where the ray meets the triangle's plane, kept inside the triangle.
    let slope = dot(normal, ray);
    let across = cross(origin - a, ray);
    let along = vec2f(-dot(ac, across), dot(ab, across)) / select(slope, 1e-30, abs(slope) < 1e-30);
    var weights = clamp(vec3f(1.0 - along.x - along.y, along), vec3f(0.0), vec3f(1.0));
    weights /= weights.x + weights.y + weights.z;

    let paint = paints[triangle * mesh.paint_stride];
    var color = mat3x3f(unpack4x8unorm(paint.x).rgb, unpack4x8unorm(paint.y).rgb, unpack4x8unorm(paint.z).rgb) * weights;
    if paint.w != NO_TEXTURE {
        let uv = weights.x * uvs[3u * triangle] + weights.y * uvs[3u * triangle + 1u] + weights.z * uvs[3u * triangle + 2u];
        color *= texture_color(paint.w, uv);
    }
    // A ray that comes through the cut and then leaves the solid was in it at the cut.
    let nearing = -dot(projection.cut.xyz, ray);
    if mesh.facing * slope > 0.0 && past_cut(projection, origin) > 0.0 && nearing > 0.0 {
        let z = projection.depth - past_cut(projection, origin) / nearing;
        return surface(z, projection.cut.xyz, ray, vec3f(0.78, 0.33, 0.2));
    }
    return surface(a.z + weights.y * ab.z + weights.z * ac.z, normal, ray, color);
}

@compute @workgroup_size(64)
fn resolve(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= batch.count {
        return;
    }
    let index = batch.first + id.x;
    let at = vec2u(index % projection.size.x, index / projection.size.x);
    let found = nearest[at.y * ((projection.size.x + 63u) & ~63u) + at.x];
    if found == 0u {
        surfaces[index] = Surface(NO_SURFACE, 0u, 0u);
    } else {
        surfaces[index] = surface_of(found - 1u, vec2f(at) + 0.5);
    }
}
