// Seeks the first small piece that touches the bin. Pieces are given from the bin's centre.

const LEAF_SIZE = 0.7;
// Half a bin, and room for rounding.
const HALF_BIN = 0.51;

fn begin(state: ptr<function, SearchState>, bin: u32, last: u32) {}

// Two convex polygons are apart just when the line of some side parts them.
fn test_piece(state: ptr<function, SearchState>, piece: Piece, entry: PackedPiece) -> u32 {
    let m = piece.linear;
    let half = extent(piece);
    let area = abs(m.x * m.w - m.y * m.z);
    let across = abs(m.xz * piece.offset.y - m.yw * piece.offset.x);
    let touches = all(abs(piece.offset) <= half + HALF_BIN) & all(across <= area + HALF_BIN * (abs(m.xz) + abs(m.yw)));
    return select(SKIP, select(DESCEND, FOUND, 2.0 * max(half.x, half.y) <= LEAF_SIZE), touches);
}

fn tinted(tint: u32, color: f32) -> f32 {
    let numbers = unpack2x16unorm(tint);
    return numbers.x * color + numbers.y;
}

fn conclude(state: SearchState, cell: vec2i, is_found: bool) {
    if !is_found {
        return;
    }
    var color = sweep.mean_color;
    if state.word != NONE {
        color = tinted(words[state.word].tint, color);
    }
    for (var level = state.depth; level > 0u; level--) {
        color = tinted(words[stack[leaf_at(state, level - 1u)]].tint, color);
    }
    let entry = entries[state.entry];
    plot_inside(cell, tinted(entry.tint, color), weight_and_label(entry).y);
}
