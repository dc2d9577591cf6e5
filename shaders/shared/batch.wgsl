// Gives each invocation of `Gpu::for_each` its item: `batch.first + id.x`, where `id.x < batch.count`.
// Bindings 0 to 15 belong to passes, and the higher ones to shared files such as this.

struct BatchUniform {
    first: u32,
    count: u32,
}

@group(0) @binding(16) var<uniform> batch: BatchUniform;

// The cell of a grid, `width` across, that an item stands for, when each workgroup of 64 takes a
// square of 8 × 8. Cells past the grid's right and bottom edges occur.
fn cell_of_item(item: u32, width: u32) -> vec2u {
    let squares_across = (width + 7u) / 8u;
    let square = item / 64u;
    return 8u * vec2u(square % squares_across, square / squares_across) + vec2u(item % 8u, item / 8u % 8u);
}
