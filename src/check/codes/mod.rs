//! Code streams, a code at a time: for naming a fault, and for writing what our own encoders never do.

mod composer;
mod grammar;
mod reader;
pub mod words;

pub use composer::{Composer, Habits};
pub use grammar::{Fixed, Grammar, Rules};
pub use reader::{Code, CodeReader, Meaning, quoted};
