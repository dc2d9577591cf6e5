// Seeks the piece that is nearest to a bin outside the set, by branch and bound. Pieces are given
// from the bin's centre.

const LEAF_SIZE = 0.7;
// A distance is good to this share of it.
const DISTANCE_TOLERANCE = 0.02;
// The entries that give the first bound, at most.
const FIRST_TRIED = 256u;

fn consider(state: ptr<function, SearchState>, piece: Piece, entry: PackedPiece) {
    let numbers = weight_and_label(entry);
    let distance = numbers.x * length(piece.linear.xy * escape.anchor.x + piece.linear.zw * escape.anchor.y + piece.offset);
    (*state).label = select((*state).label, numbers.y, distance < (*state).distance);
    (*state).distance = min((*state).distance, distance);
}

fn begin(state: ptr<function, SearchState>, bin: u32, last: u32) {
    // A bin of the set has its colour already.
    if has_one_hit(bin) {
        (*state).entry = last;
        (*state).distance = -1.0;
    }
    for (var index = (*state).entry; index < min(last, (*state).entry + FIRST_TRIED); index++) {
        let entry = entries[index];
        consider(state, Piece(entry.linear, entry.offset - (*state).center), entry);
    }
}

fn test_piece(state: ptr<function, SearchState>, piece: Piece, entry: PackedPiece) -> u32 {
    consider(state, piece, entry);
    let away = length(piece.offset);
    let reach = abs(dot(piece.offset, piece.linear.xy)) + abs(dot(piece.offset, piece.linear.zw));
    let least = away - reach / max(away, 1e-6);
    let half = extent(piece);
    let could_win = weight_and_label(entry).x * least < (*state).distance * (1.0 - DISTANCE_TOLERANCE);
    return select(SKIP, DESCEND, could_win & (2.0 * max(half.x, half.y) > LEAF_SIZE));
}

fn conclude(state: SearchState, cell: vec2i, is_found: bool) {
    if state.distance >= 0.0 {
        plot_outside(cell, 1.0 - log(1.0 + state.distance) / escape.log_diagonal, state.label);
    }
}
