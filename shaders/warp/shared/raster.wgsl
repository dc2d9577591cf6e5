// The points at which a transformation is sampled: `Raster` on the host. It has binding 7.

struct Raster {
    // Cells along each axis of the whole grid; w is 1 when row 0 is at the top.
    whole: vec4u,
    first: vec4u,
    size: vec4u,
}

@group(0) @binding(7) var<uniform> raster: Raster;

// The index of a cell that is not in the raster's box.
const OUTSIDE = 0xffffffffu;

// Between a cell counted in the order of storage, and counted along the axes.
fn upright(grid: Raster, cell: Index) -> Index {
    var turned = cell;
    turned.y = select(cell.y, grid.whole.y - 1u - cell.y, grid.whole.w == 1u);
    return turned;
}

fn center_of(index: u32) -> Point {
    let cell = index_of(raster.first) + cell_at(index, index_of(raster.size));
    return (Point(upright(raster, cell)) + 0.5) / Point(index_of(raster.whole));
}

struct Nearest {
    index: u32,
    // From the cell's centre to the point, in cells.
    offset: Point,
}

fn nearest(grid: Raster, p: Point) -> Nearest {
    let whole = index_of(grid.whole);
    let place = saturate(p) * Point(whole);
    let cell = min(Index(place), whole - 1u);
    let inner = upright(grid, cell) - index_of(grid.first);
    let index = select(OUTSIDE, index_at(inner, index_of(grid.size)), all(inner < index_of(grid.size)));
    return Nearest(index, place - Point(cell) - 0.5);
}
