// Bins for a GPU, where a wave that needs an atomic's result waits for memory. A bin has a word for each
// sum, and a hit is added with no look at the result. Now and then `spill` looks, and moves all but the
// low 16 bits of a filling bin to `carries`. A sum is its word plus 65,536 times its carry, whenever that
// was done.
//
// A word holds 16.8 million hits. An invocation adds 16 on average before it waits for a spill of the same
// bin, so a bin is safe even if half a million invocations at once hit nothing else.

const NEEDS_SPILLS = true;

// No colour's sum is larger than the weight, so that alone is looked at.
const FILLING = 0x1000000u;

// Some GPUs read a uniform one index at a time. This takes one of a kernel's eight storage buffers.
@group(0) @binding(23) var<storage, read> stored_palette: array<u32, 256>;

fn hot_palette_at(color: f32) -> vec2u {
    return color_of_entry(stored_palette[entry_at(color)]);
}

fn carry_wraps(bin: u32, wrapped: u32) {}
