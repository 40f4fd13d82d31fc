//! A directory that the walk through a TIFF has reached.

use crate::container::tiff::chunks::Shift;
use crate::container::tiff::directory::Directory;

#[derive(Clone)]
pub struct Found<'a> {
    pub directory: Directory<'a>,
    pub offset: u64,
    pub name: String,
    /// For a later frame of a stack: its number from 0, and where it is.
    pub frame: Option<(u64, Shift)>,
}
