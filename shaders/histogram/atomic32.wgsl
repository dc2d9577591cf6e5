// The two halves of `deposit`, with atomics of 32 bits, which every device has.

fn strike(bin: u32, ink: vec2u) -> u32 {
    return add_ink(bin, ink);
}

fn settle(bin: u32, wrapped: u32) {
    add_carries(bin, wrapped);
}
