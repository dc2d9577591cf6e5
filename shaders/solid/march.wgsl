// Ray marching: finds the surface of a volume at each sample, and skips empty bricks.

const BRICK = 8u;

// In voxels: the step between two readings, and how far past a wall a ray looks for its next cell.
const STEP_LENGTH = 0.7;
const NUDGE = 0.002;

@group(0) @binding(0) var<uniform> projection: ProjectionUniform;
// 1 for a brick in or beside which a voxel is solid.
@group(0) @binding(1) var<storage, read_write> bricks: array<u32>;
@group(0) @binding(2) var<storage, read_write> surfaces: array<Surface>;

fn brick_counts() -> vec3u {
    return (voxel_grid.size + BRICK - 1u) / BRICK;
}

// One invocation a brick.
@compute @workgroup_size(64)
fn find_bricks(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= batch.count {
        return;
    }
    let brick = batch.first + id.x;
    let counts = brick_counts();
    let corner = vec3i(vec3u(brick % counts.x, brick / counts.x % counts.y, brick / counts.x / counts.y) * BRICK) - 1;
    const SIDE = i32(BRICK) + 2;
    var is_solid = false;
    for (var at = 0; at < SIDE * SIDE * SIDE && !is_solid; at++) {
        is_solid = cell_at(corner + vec3i(at % SIDE, at / SIDE % SIDE, at / SIDE / SIDE)).a >= 0.5;
    }
    bricks[brick] = u32(is_solid);
}

// The least or the greatest component, after a unit vector along its axis.
fn least(values: vec3f) -> vec4f {
    let first = select(vec4f(0.0, 1.0, 0.0, values.y), vec4f(1.0, 0.0, 0.0, values.x), values.x <= values.y);
    return select(vec4f(0.0, 0.0, 1.0, values.z), first, first.w <= values.z);
}

fn greatest(values: vec3f) -> vec4f {
    return least(-values) * vec4f(1.0, 1.0, 1.0, -1.0);
}

fn slope_at(point: vec3f) -> vec3f {
    var slope = vec3f(0.0);
    for (var side = 0u; side < 6u; side++) {
        let step = vec3f(vec3u(side >> 1u) == vec3u(0u, 1u, 2u)) * select(1.0, -1.0, (side & 1u) == 1u);
        slope += step * blend_at(point + step).a;
    }
    return slope;
}

fn surface_at(place: vec2f) -> Surface {
    // The ray is origin + t·heading in the grid, and at z = depth − t in view space.
    let start = unproject(projection, place, projection.depth);
    let ray = unproject(projection, place, projection.depth - 1.0) - start;
    let origin = transform(projection.from_view, vec4f(start, 1.0));
    let exact = transform(projection.from_view, vec4f(ray, 0.0));
    let heading = select(exact, vec3f(1e-12), abs(exact) < vec3f(1e-12));
    let is_rising = heading > vec3f(0.0);
    let size = vec3f(voxel_grid.size);
    // The last wall that the ray crossed: its normal in the grid, and t.
    var wall = greatest((select(size, vec3f(0.0), is_rising) - origin) / heading);
    var end = least((select(vec3f(0.0), size, is_rising) - origin) / heading).w;
    let nearing = -dot(projection.cut.xyz, ray);
    let to_cut = past_cut(projection, start) / select(nearing, 1e-12, abs(nearing) < 1e-12);
    var is_on_cut = nearing > -1e-12 && to_cut > wall.w;
    end = select(end, min(end, to_cut), nearing <= -1e-12);

    var t = max(select(wall.w, to_cut, is_on_cut), 0.0);
    var before = t;
    var color = vec4f(0.0);
    let counts = brick_counts();
    while t < end {
        let ahead = clamp(origin + t * heading + sign(heading) * NUDGE, vec3f(0.0), size - NUDGE);
        let brick = vec3u(ahead) / BRICK;
        let is_empty = bricks[brick.x + counts.x * (brick.y + counts.y * brick.z)] == 0u;
        if !is_empty {
            if voxel_grid.is_blocky == 1u {
                color = cell_at(vec3i(ahead));
            } else {
                color = blend_at(origin + t * heading);
            }
            if color.a >= 0.5 {
                break;
            }
        }
        before = t;
        is_on_cut = false;
        if is_empty || voxel_grid.is_blocky == 1u {
            let side = select(1.0, f32(BRICK), is_empty);
            wall = least(((floor(ahead / side) + vec3f(is_rising)) * side - origin) / heading);
            t = max(wall.w, t + 1e-6);
            before = t;
        } else {
            t += STEP_LENGTH / length(heading);
        }
    }
    if t >= end {
        return Surface(NO_SURFACE, 0u, 0u);
    }
    var slope = wall.xyz;
    if before < t {
        for (var halving = 0u; halving < 5u; halving++) {
            let middle = 0.5 * (before + t);
            if blend_at(origin + middle * heading).a >= 0.5 { t = middle; } else { before = middle; }
        }
        let point = origin + t * heading;
        slope = slope_at(point);
        // The colour is that of what lies just inside.
        color = blend_at(point + slope / max(length(slope), 1e-6));
    }
    let normal = slope.x * projection.from_view[0].xyz
        + slope.y * projection.from_view[1].xyz
        + slope.z * projection.from_view[2].xyz;
    return surface(projection.depth - t, select(normal, projection.cut.xyz, is_on_cut), ray, color.rgb);
}

// One invocation a sample, in squares of 8 × 8.
@compute @workgroup_size(64)
fn march(@builtin(global_invocation_id) id: vec3u) {
    let at = cell_of_item(batch.first + id.x, projection.size.x);
    if id.x < batch.count && all(at < projection.size) {
        surfaces[at.y * projection.size.x + at.x] = surface_at(vec2f(at) + 0.5);
    }
}
