// The top address of a point on or near an attractor that does not fill the cube, as in
// cpu/warp/search.rs. The host writes `const DEPTH`, `CELL`, `CENTER` and `BUDGET`.

struct SearchLevel {
    piece: Affine,
    scale: f32,
    favorite: u32,
    tried: u32,
}

// The ancestors of the word whose children are being tried.
var<private> levels: array<SearchLevel, DEPTH>;

fn last_symbol(level: SearchLevel) -> u32 {
    let turn = level.tried - 1u;
    return select(select(turn, turn - 1u, turn <= level.favorite), level.favorite, turn == 0u);
}

fn meets(piece: Affine, reach: f32) -> bool {
    // Scaled so that products of a small piece's sides do not underflow.
    let size = max(largest(extents(piece.linear)), 1e-20);
    let normals = adjugate(piece.linear * (1.0 / size));
    let thickness = abs((normals * piece.linear[0]).x);
    return all(abs(piece.offset) <= extents(piece.linear) + reach)
        & all(abs(normals * piece.offset) <= thickness + reach * extents(normals));
}

fn favorite(piece: Affine) -> u32 {
    if HAS_MASKS {
        let volume = determinant(piece.linear);
        if abs(volume) > 1e-20 {
            let p = apply_affine(pair.unbox, -(adjugate(piece.linear) * piece.offset) / volume);
            for (var index = 0u; index < COUNT; index++) {
                if holds(index, p) {
                    return index;
                }
            }
        }
    }
    return 0u;
}

// The source system's point, or NOWHERE.
fn descend(root: Affine, limits: vec2f, threshold: f32) -> Point {
    if !meets(root, limits.x) {
        return Point(NOWHERE);
    }
    var parent = SearchLevel(root, 1.0, favorite(root), 0u);
    var depth = 0u;
    for (var turn = 0u; turn < BUDGET; turn++) {
        if parent.tried == COUNT {
            if depth == 0u {
                return Point(NOWHERE);
            }
            depth--;
            parent = levels[depth];
            continue;
        }
        parent.tried++;
        let symbol = symbol_at(last_symbol(parent));
        let piece =
            Affine(parent.piece.linear * symbol.helper.linear, apply_affine(parent.piece, symbol.helper.offset));
        if meets(piece, limits.x) {
            let scale = parent.scale * symbol.factor;
            if ((scale <= threshold) & (largest(extents(piece.linear)) <= limits.y)) | (depth + 1u == DEPTH) {
                break;
            }
            levels[depth] = parent;
            depth++;
            parent = SearchLevel(piece, scale, favorite(piece), 0u);
        }
    }
    var p = pair.seed.offset;
    if parent.tried > 0u {
        p = apply_map(symbol_at(last_symbol(parent)).source, SOURCE_IS_AFFINE, p);
    }
    for (; depth > 0u; depth--) {
        p = apply_map(symbol_at(last_symbol(levels[depth - 1u])).source, SOURCE_IS_AFFINE, p);
    }
    return p;
}

// The position in the source of a point of the target, or NOWHERE.
fn walk(p: Point) -> Point {
    if is_nowhere(p) | is_spared(p) {
        return p;
    }
    let root = Affine(pair.view.linear, pair.view.offset - p * pair.cells);
    var source = Point(NOWHERE);
    // First the cell, and then its centre. One call keeps the kernel small.
    for (var turn = 0u; turn < 2u; turn++) {
        let found = descend(root, select(CELL, CENTER, turn == 1u), select(1e30, pair.threshold, turn == 1u));
        if is_nowhere(found) {
            break;
        }
        source = found;
    }
    if is_nowhere(source) {
        return source;
    }
    return select(leave(p, source), p, pair.is_identity);
}
