// Mesa's software driver may compile a kernel again at every dispatch, with the values written in,
// if a branch or a loop depends on uniforms alone. This hides from it that a value is uniform.
// `id` is the invocation's, or the workgroup's where a barrier depends on the value.
// The dispatch must be one invocation high. `id.y` comes first, or Mesa 22.3 can crash.
fn opaque(value: u32, id: vec3u) -> u32 {
    return id.y | value;
}
