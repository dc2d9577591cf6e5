// The points at which a transformation is sampled: `Raster` on the host. It has binding 7.

struct Raster {
    // Cells along each axis of the whole grid; w is 1 when row 0 is at the top.
    whole: vec4u,
    first: vec4u,
    size: vec4u,
}

@group(0) @binding(7) var<uniform> raster: Raster;

// Between a cell counted in the order of storage, and counted along the axes.
fn upright(cell: Index) -> Index {
    var turned = cell;
    turned.y = select(cell.y, raster.whole.y - 1u - cell.y, raster.whole.w == 1u);
    return turned;
}

fn center_of_cell(cell: Index) -> Point {
    return (Point(upright(index_of(raster.first) + cell)) + 0.5) / Point(index_of(raster.whole));
}

fn center_of(index: u32) -> Point {
    return center_of_cell(cell_at(index, index_of(raster.size)));
}

struct Nearest {
    index: u32,
    // From the cell's centre to the point, in cells.
    offset: Point,
}

fn nearest(p: Point) -> Nearest {
    let whole = index_of(raster.whole);
    let place = saturate(p) * Point(whole);
    let cell = min(Index(place), whole - 1u);
    return Nearest(index_at(upright(cell), whole), place - Point(cell) - 0.5);
}
