//! The formula language, in which non-linear maps, masks and flame variations are written.
//!
//! ```text
//! text ──parse──> Formula ──Builder──> Program ──> WGSL | one point | a batch | a box
//! ```
//!
//! - [`Formula::parse`] checks text against the names in scope. A [`Diagnostic`] shows a caret and
//!   a suggestion, and converts into the crate's error. A formula prints back as text.
//! - [`Program::compile`] takes the names of the inputs, which differ from point to point, and
//!   the [`Parameters`], which do not. A [`Builder`] joins several formulas into one program.
//!   All that does not depend on an input is worked out once, into the program's numbers.
//! - [`Program::evaluate`] runs one point and a [`BatchEvaluator`] runs many with vector instructions,
//!   both in f64. [`Program::wgsl`] writes an f32 function that needs [`WGSL_LIBRARY`] before it
//!   and reads [`Program::gpu_numbers`] from wherever the caller keeps them. A batch can imitate
//!   that function's rounding, in an [`Arithmetic`].
//!
//! A mask, from text to both backends:
//!
//! ```text
//! let formula = Formula::parse("x <= 0.4 && y <= 0.4", &["x", "y"])?.into_condition();
//! let program = Program::compile(&formula, &["x", "y"], &scene.parameters, Numbers::Buffered);
//! let [holds] = program.evaluate(&[0.1, 0.2], &mut random);   // 1 or 0
//! // fn mask_0(in0: f32, in1: f32, at: u32) -> f32
//! let code = program.wgsl("mask_0", |index| format!("numbers[at + {index}u]"));
//! ```
//!
//! A value can be *undefined*: a division by zero, or a root, logarithm or power with no real
//! answer. What is computed from it is undefined too, except that a comparison with it is
//! false and a conditional ignores the branch not taken. The CPU shows it as NaN. Shaders may
//! assume that NaN never occurs, so the WGSL tracks it with flags and returns `UNDEFINED`.

mod arithmetic;
mod batch;
mod builder;
mod definitions;
mod diagnostic;
mod elementary;
mod influence;
mod interval;
mod lexer;
mod library;
mod operation;
mod parser;
mod polynomial;
mod program;
mod syntax;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
pub(crate) mod variations;
mod wgsl;

pub(crate) use arithmetic::Arithmetic;
pub(crate) use batch::BatchEvaluator;
pub(crate) use builder::{Builder, Numbers, Scope, Value, value_of};
pub(crate) use diagnostic::Diagnostic;
pub(crate) use influence::Influence;
pub(crate) use interval::Interval;
pub(crate) use lexer::is_name;
pub(crate) use program::Program;
pub(crate) use syntax::Formula;
pub(crate) use wgsl::WGSL_LIBRARY;

/// Named numbers that formulas can use.
pub(crate) type Parameters = std::collections::BTreeMap<String, f64>;
