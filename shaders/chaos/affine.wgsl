// The rules for affine maps of the plane. The host adds `fn choose(bits: u32) -> TintedMap`: for a few
// maps a chain of selections, which beats indexing, and for many `choose_by_alias`.

struct AffineUniform {
    // From the walkers' coordinates to bins.
    to_bins: TintedMap,
    // x, y and colour.
    start: vec3f,
    map_count: u32,
    // The first maps. Map k + 1 is picked by words from bounds[k] up.
    few: array<TintedMap, 8>,
    bounds: array<vec4u, 2>,
}

@group(0) @binding(2) var<uniform> rules: AffineUniform;
@group(0) @binding(3) var<storage, read> maps: array<TintedMap>;
@group(0) @binding(4) var<storage, read> columns: array<vec2u>;

var<private> cached: AffineUniform;

fn cache_uniforms() {
    cached = rules;
}

fn choose_by_alias(bits: u32) -> TintedMap {
    // The high half of bits × maps picks a column, and the low half a side of it.
    let column = ((bits >> 16u) * cached.map_count + (((bits & 0xffffu) * cached.map_count) >> 16u)) >> 16u;
    let sides = columns[column];
    return maps[select(sides.y, column, bits * cached.map_count < sides.x)];
}

fn choose_if(is_chosen: bool, chosen: TintedMap, otherwise: TintedMap) -> TintedMap {
    return TintedMap(
        select(otherwise.row_x, chosen.row_x, is_chosen),
        select(otherwise.row_y, chosen.row_y, is_chosen),
    );
}

fn start(walker: ptr<function, Walker>) {
    (*walker).point = vec3f(cached.start.xy, 0.0);
    (*walker).color = cached.start.z;
}

fn advance(walker: ptr<function, Walker>) -> bool {
    var random = (*walker).random;
    let map = choose(next_bits(&random));
    (*walker).random = random;
    // A system that contracts only on average can stray far, and must not reach infinity.
    (*walker).point = vec3f(clamp(apply(map, (*walker).point.xy), vec2f(-1e12), vec2f(1e12)), 0.0);
    (*walker).color = tint(map, (*walker).color);
    return false;
}

fn hit_of(walker: ptr<function, Walker>) -> Hit {
    let cell = cell_at(apply(cached.to_bins, (*walker).point.xy));
    return Hit(bin_in(cached_window, cell), hot_palette_at((*walker).color));
}
