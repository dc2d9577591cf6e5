//! One sample of the G-buffer, which both backends fill and then light.

/// The nearest surface at one sample.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub(crate) struct Surface {
    /// In view space.
    pub z: f32,
    /// x and y of a unit normal that faces the eye.
    pub normal: [i16; 2],
    /// sRGB.
    pub color: [u8; 4],
}
