//! TIFF's predictor 2: before an encoder it takes differences, and behind a decoder it sums them.

mod accumulator;
mod adapter;
mod byte_lanes;
mod differencer;
mod geometry_check;
pub mod pipeline;
mod pixel_beat;
mod row_tracker;
mod sample_adder;

pub use adapter::ImageAdapter;
pub use geometry_check::GeometryCheck;
