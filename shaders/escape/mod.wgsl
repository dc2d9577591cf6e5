// The exact escape criterion: a depth-first search from each bin through the pieces that its cell
// lists, and below each through the tree of short words, as often as it takes. The file that is
// joined to this one says what is sought. It defines
//     fn begin(state: ptr<function, SearchState>, bin: u32, last: u32)
//     fn test_piece(state: ptr<function, SearchState>, piece: Piece, entry: PackedPiece) -> u32
//     fn conclude(state: SearchState, cell: vec2i, is_found: bool)

// A map from the attractor's box. Its image, a parallelogram, holds a piece of the attractor.
struct Piece {
    // Its two columns.
    linear: vec4f,
    offset: vec2f,
}

struct PackedWord {
    linear: vec4f,
    offset: vec2f,
    // colour′ = x·colour + y, in 16 bits each.
    tint: u32,
    // The next word that does not begin with this one. For a leaf, that is the next.
    skip: u32,
}

// A piece that a cell lists. Its map gives bins from the cell's corner.
struct PackedPiece {
    linear: vec4f,
    offset: vec2f,
    tint: u32,
    // What a distance to it is divided by, and the label of its first map, in 16 bits each.
    factor_and_label: u32,
}

struct EscapeUniform {
    // The corner of the first cell, in bins.
    origin: vec2i,
    // A point of the attractor, in its box.
    anchor: vec2f,
    cells_across: u32,
    words: u32,
    // Elements of `stack` for each bin.
    levels: u32,
    log_diagonal: f32,
}

// Where one bin's search stands.
struct SearchState {
    entry: u32,
    // Leaves passed on the way down, which `stack` holds.
    depth: u32,
    word: u32,
    slot: u32,
    // The bin's centre, from its cell's corner.
    center: vec2f,
    // The nearest piece so far.
    distance: f32,
    label: f32,
}

@group(0) @binding(0) var<uniform> escape: EscapeUniform;
@group(0) @binding(1) var<storage, read> words: array<PackedWord>;
@group(0) @binding(2) var<storage, read> entries: array<PackedPiece>;
// Each cell's first entry, and one more for the end.
@group(0) @binding(5) var<storage, read> starts: array<u32>;
@group(0) @binding(3) var<storage, read_write> stack: array<u32>;
@group(0) @binding(4) var<storage, read_write> states: array<SearchState>;

const CELL = 16;
// The `entry` of a finished search, and the `word` that stands for an entry itself.
const NONE = 0xffffffffu;

// What a search does with a piece.
const SKIP = 0u;
const DESCEND = 1u;
const FOUND = 2u;

// The map of `linear` and `offset` first, and `outer` after it.
fn compose(outer: Piece, linear: vec4f, offset: vec2f) -> Piece {
    return Piece(
        outer.linear.xyxy * linear.xxzz + outer.linear.zwzw * linear.yyww,
        outer.linear.xy * offset.x + outer.linear.zw * offset.y + outer.offset,
    );
}

// Half the width and height of the upright rectangle around a piece.
fn extent(piece: Piece) -> vec2f {
    return abs(piece.linear.xy) + abs(piece.linear.zw);
}

fn weight_and_label(entry: PackedPiece) -> vec2f {
    let numbers = unpack2x16unorm(entry.factor_and_label);
    return vec2f(1.0 / numbers.x, numbers.y);
}

fn leaf_at(state: SearchState, level: u32) -> u32 {
    return state.slot * escape.levels + level;
}

@compute @workgroup_size(64)
fn search(@builtin(global_invocation_id) id: vec3u) {
    let place = cell_of_item(id.x, sweep.size.x);
    if any(place >= sweep.size) {
        return;
    }
    let cell = sweep.origin + vec2i(place);
    let from_origin = vec2u(cell - escape.origin);
    let list = from_origin.y / u32(CELL) * escape.cells_across + from_origin.x / u32(CELL);
    let last = starts[list + 1u];
    var state: SearchState;
    if opaque(sweep.round, id) == 0u {
        state = SearchState(starts[list], 0u, NONE, id.x, vec2f(from_origin % u32(CELL)) + 0.5, 1e30, 0.0);
        begin(&state, bin_of_cell(cell), last);
    } else {
        state = states[id.x];
        if state.entry == NONE {
            return;
        }
    }

    var traversal = SKIP;
    var turns = 0u;
    while state.entry < last && traversal != FOUND && turns < sweep.budget {
        var entry = entries[state.entry];
        // Pass over the entries that are of no use.
        while state.word == NONE && turns < sweep.budget {
            turns++;
            traversal = test_piece(&state, Piece(entry.linear, entry.offset - state.center), entry);
            if traversal == DESCEND {
                state.word = 0u;
            } else if traversal == FOUND {
                break;
            } else if state.entry + 1u == last {
                state.word = escape.words;
            } else {
                state.entry++;
                entry = entries[state.entry];
            }
        }
        var base = Piece(entry.linear, entry.offset - state.center);
        for (var level = 0u; level < state.depth; level++) {
            let leaf = words[stack[leaf_at(state, level)]];
            base = compose(base, leaf.linear, leaf.offset);
        }
        turns += state.depth + 1u;
        var is_below_leaf = false;
        // At least one word is tried, so that a deep search moves on under any budget.
        while state.word < escape.words {
            let word = words[state.word];
            traversal = test_piece(&state, compose(base, word.linear, word.offset), entry);
            is_below_leaf = (traversal == DESCEND) & (word.skip == state.word + 1u);
            if (traversal == FOUND) | is_below_leaf {
                break;
            }
            state.word = select(word.skip, state.word + 1u, traversal == DESCEND);
            turns++;
            if turns >= sweep.budget {
                break;
            }
        }
        if is_below_leaf {
            stack[leaf_at(state, state.depth)] = state.word;
            state.depth++;
            state.word = 0u;
        } else if state.word == escape.words && state.depth > 0u {
            state.depth--;
            state.word = stack[leaf_at(state, state.depth)] + 1u;
        } else if state.word == escape.words {
            state.entry++;
            state.word = NONE;
        }
    }

    if traversal == FOUND || state.entry >= last {
        conclude(state, cell, traversal == FOUND);
        finish();
        state.entry = NONE;
    }
    states[id.x] = state;
}
