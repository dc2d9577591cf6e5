// Seeks the piece that is nearest to a bin outside the set, by branch and bound. Pieces are given
// from the bin's centre.

const LEAF_SIZE = 0.7;
// A distance is good to this share of it.
const DISTANCE_TOLERANCE = 0.02;
// The entries that give the first bound, at most.
const FIRST_TRIED = 256u;

fn consider(quest: ptr<function, Quest>, piece: Piece, entry: Entry) {
    let numbers = weight_and_label(entry);
    let distance = numbers.x * length(piece.linear.xy * escape.anchor.x + piece.linear.zw * escape.anchor.y + piece.offset);
    (*quest).label = select((*quest).label, numbers.y, distance < (*quest).distance);
    (*quest).distance = min((*quest).distance, distance);
}

fn begin(quest: ptr<function, Quest>, bin: u32, last: u32) {
    // A bin of the set has its colour already.
    if atomicLoad(&bins[2u * bin + 1u]) != 0u {
        (*quest).entry = last;
        (*quest).distance = -1.0;
    }
    for (var index = (*quest).entry; index < min(last, (*quest).entry + FIRST_TRIED); index++) {
        let entry = entries[index];
        consider(quest, Piece(entry.linear, entry.offset - (*quest).center), entry);
    }
}

fn judge(quest: ptr<function, Quest>, piece: Piece, entry: Entry) -> u32 {
    consider(quest, piece, entry);
    let away = length(piece.offset);
    let least = away - (abs(dot(piece.offset, piece.linear.xy)) + abs(dot(piece.offset, piece.linear.zw))) / max(away, 1e-6);
    let half = extent(piece);
    let could_win = weight_and_label(entry).x * least < (*quest).distance * (1.0 - DISTANCE_TOLERANCE);
    return select(PASS, OPEN, could_win & (2.0 * max(half.x, half.y) > LEAF_SIZE));
}

fn conclude(quest: Quest, cell: vec2i, is_found: bool) {
    if quest.distance >= 0.0 {
        mark_outside(cell, 1.0 - log(1.0 + quest.distance) / escape.log_diagonal, quest.label);
    }
}
