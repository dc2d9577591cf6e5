// The per-pixel algorithm for a target attractor that fills the cube. It follows orbit.wgsl.
// The host writes `const SYMBOL_BITS`, `const ADDRESS_WORDS`, and `const SOURCE_IS_REGULAR` for source
// maps that differ only in their offsets.

const STRIDE = select(2u, 1u, IS_LISTED);

// The start of an address: where the orbit has got to, and its source maps composed.
struct Word {
    point: Point,
    map: Flat,
    scale: f32,
}

fn first_symbol(p: Point) -> Word {
    let step = step_back(p);
    let alike = symbol_at(select(step.index, 0u, SOURCE_IS_REGULAR));
    return Word(step.before, Flat(alike.source.linear, symbol_at(step.index).source.offset), alike.factor);
}

fn extended(word: Word) -> Word {
    let next = first_symbol(word.point);
    return Word(next.point, Flat(word.map.linear * next.map.linear, apply_flat(word.map, next.map.offset)), word.scale * next.scale);
}

// Affine source maps are composed as the symbols come, so the address is never stored. A turn of
// the loop takes STRIDE symbols, since one too many does no harm and the loop has its own cost.
fn follow_composing(start: Point) -> Point {
    var word = first_symbol(start);
    for (var length = 1u; (length < pair.length) & (word.scale > pair.threshold); length += STRIDE) {
        word = extended(word);
        if STRIDE == 2u {
            word = extended(word);
        }
    }
    return apply_flat(word.map, apply_flat(pair.seed, word.point));
}

// Other source maps are applied afterwards, last symbol first.
fn follow_storing(start: Point) -> Point {
    const SYMBOLS_A_WORD = 32u / SYMBOL_BITS;
    // The newest symbols are in `word`, and most addresses need no more.
    var older: array<u32, ADDRESS_WORDS>;
    var word = 0u;
    var length = 0u;
    var p = start;
    var scale = 1.0;
    loop {
        let step = step_back(p);
        p = step.before;
        word = (word << SYMBOL_BITS) | step.index;
        scale *= symbol_at(step.index).factor;
        length++;
        if (length >= pair.length) | (scale <= pair.threshold) {
            break;
        }
        if length % SYMBOLS_A_WORD == 0u {
            older[length / SYMBOLS_A_WORD - 1u] = word;
        }
    }
    p = apply_flat(pair.seed, p);
    loop {
        p = apply_twisted(symbol_at(word & ((1u << SYMBOL_BITS) - 1u)).source, p);
        word >>= SYMBOL_BITS;
        length--;
        if length == 0u {
            break;
        }
        if length % SYMBOLS_A_WORD == 0u {
            word = older[length / SYMBOLS_A_WORD - 1u];
        }
    }
    return p;
}

// The position in the source of a point of the target, or NOWHERE.
fn walk(p: Point) -> Point {
    let start = apply_flat(pair.entry, max(p, Point(-FAR)));
    var source: Point;
    if SOURCE_IS_AFFINE {
        source = follow_composing(saturate(start));
    } else {
        source = follow_storing(saturate(start));
    }
    let position = select(leave(p, source), Point(NOWHERE), largest(abs(start - 0.5)) > 0.500001);
    return select(position, p, is_nowhere(p) | is_spared(p));
}
