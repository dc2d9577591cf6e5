// The top address of a point on or near an attractor that does not fill the cube, as in
// cpu/warp/search.rs. The host writes `const CELL`, `CENTER` and `BUDGET`.

struct SearchLevel {
    // The word's piece.
    linear: Matrix,
    offset: Point,
    scale: f32,
    // The child that is tried first, times FAVORITE, plus how many were tried.
    children: u32,
}

const FAVORITE = 0x10000u;

// The ancestors of the word whose children are being tried.
@group(0) @binding(11) var<storage, read_write> stack: array<SearchLevel>;

fn tried(children: u32) -> u32 {
    return children & (FAVORITE - 1u);
}

fn last_symbol(children: u32) -> u32 {
    let turn = tried(children) - 1u;
    let first = children / FAVORITE;
    return select(select(turn, turn - 1u, turn <= first), first, turn == 0u);
}

fn meets(piece: Affine, reach: f32) -> bool {
    if !all(abs(piece.offset) <= extents(piece.linear) + reach) {
        return false;
    }
    // Scaled so that products of a small piece's sides do not underflow.
    let size = max(largest(extents(piece.linear)), 1e-20);
    let normals = adjugate(piece.linear * (1.0 / size));
    let thickness = abs((normals * piece.linear[0]).x);
    return all(abs(normals * piece.offset) <= thickness + reach * extents(normals));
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

fn level_of(piece: Affine, scale: f32) -> SearchLevel {
    return SearchLevel(piece.linear, piece.offset, scale, favorite(piece) * FAVORITE);
}

// The source system's point, or NOWHERE.
fn descend(root: Affine, limits: vec2f, threshold: f32, invocation: u32) -> Point {
    // A flag takes fewer registers than an early return does.
    var is_off = !meets(root, limits.x);
    var parent = level_of(root, 1.0);
    var depth = 0u;
    for (var turn = 0u; (turn < BUDGET) & !is_off; turn++) {
        if tried(parent.children) == COUNT {
            if depth == 0u {
                is_off = true;
                break;
            }
            depth--;
            parent = stack[stack_index(invocation, depth)];
            continue;
        }
        parent.children++;
        let symbol = symbol_at(last_symbol(parent.children));
        let piece = Affine(parent.linear * symbol.helper.linear, parent.offset + parent.linear * symbol.helper.offset);
        if meets(piece, limits.x) {
            let scale = parent.scale * symbol.factor;
            if ((scale <= threshold) & (largest(extents(piece.linear)) <= limits.y)) | (depth + 1u == pair.levels) {
                break;
            }
            stack[stack_index(invocation, depth)] = parent;
            depth++;
            parent = level_of(piece, scale);
        }
    }
    var p = pair.seed.offset;
    if tried(parent.children) > 0u {
        p = apply_map(symbol_at(last_symbol(parent.children)).source, SOURCE_IS_AFFINE, p);
    }
    for (; depth > 0u; depth--) {
        let index = last_symbol(stack[stack_index(invocation, depth - 1u)].children);
        p = apply_map(symbol_at(index).source, SOURCE_IS_AFFINE, p);
    }
    return select(p, Point(NOWHERE), is_off);
}

// The position in the source of a point of the target, or NOWHERE.
fn walk(p: Point, invocation: u32) -> Point {
    if is_nowhere(p) | is_spared(p) {
        return p;
    }
    let root = Affine(pair.view.linear, pair.view.offset - p * pair.cells);
    var source = Point(NOWHERE);
    // First the cell, and then its centre. One call keeps the kernel small.
    for (var turn = 0u; turn < 2u; turn++) {
        let threshold = select(1e30, pair.threshold, turn == 1u);
        let found = descend(root, select(CELL, CENTER, turn == 1u), threshold, invocation);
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
