// Random numbers. The generator is xoshiro128++ (Blackman and Vigna, "Scrambled Linear Pseudorandom
// Number Generators"): its period of 2^128 − 1 keeps streams with hashed starts apart.

// A bijection in which every input bit changes about half of the output bits.
fn scramble(value: u32) -> u32 {
    var x = value;
    x = (x ^ (x >> 16u)) * 0x21f0aaadu;
    x = (x ^ (x >> 15u)) * 0x735a2d97u;
    return x ^ (x >> 15u);
}

// The state that starts one stream of a 64-bit seed. No two streams of a seed start alike.
fn start_stream(seed: vec2u, stream: u32) -> vec4u {
    let a = scramble(scramble(stream + 0x9e3779b9u) ^ seed.x);
    let b = scramble(scramble(a + 0x7f4a7c15u) ^ seed.y);
    let c = scramble(b + scramble(stream ^ 0x3c6ef372u));
    return vec4u(a, b, c, scramble(c ^ seed.x) | 1u);
}

fn rotate_left(x: u32, bits: u32) -> u32 {
    return (x << bits) | (x >> (32u - bits));
}

// 32 random bits.
fn next_bits(state: ptr<function, vec4u>) -> u32 {
    let s = *state;
    let z = s.z ^ s.x;
    let w = s.w ^ s.y;
    *state = vec4u(s.x ^ w, s.y ^ z, z ^ (s.y << 9u), rotate_left(w, 11u));
    return rotate_left(s.x + s.w, 7u) + s.x;
}

// A number in [0, 1) from the high bits.
fn unit_from_bits(bits: u32) -> f32 {
    return f32(i32(bits >> 8u)) * (1.0 / 16777216.0);
}
