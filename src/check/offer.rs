//! A packet on its way to a design.

use lzwcore_sim::Job;
use std::io::BufRead;

pub struct Offer<'a> {
    pub bytes: Box<dyn BufRead + 'a>,
    pub job: Job,
    /// A design with streams is reset in place of the packet's last beat.
    pub is_abandoned: bool,
}

impl<'a> Offer<'a> {
    pub fn new(bytes: impl BufRead + 'a, job: Job) -> Offer<'a> {
        Offer { bytes: Box::new(bytes), job, is_abandoned: false }
    }
}

pub type Offers<'p, 'a> = &'p mut dyn Iterator<Item = Offer<'a>>;
