//! TIFF's predictor 2: before an encoder it takes differences, and behind a decoder it sums them.

mod adapter;
mod pipeline;
mod rows;

pub use adapter::ImageAdapter;
pub use pipeline::Predictor;
