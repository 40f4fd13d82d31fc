//! Turns RRLZW words back into plain LZW codes.

use super::checker::{Code, Reading};
use super::unpacker::{Demand, Unpacker};
use lzwcore_hw::{Config, Fault};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Step {
    Restart,
    Fetch,
    Sort,
    Look,
    Measure,
    Count,
    Climb,
    Emit,
    Finish(Option<Fault>),
    Drain,
}

#[derive(Clone, Copy, Debug, Default)]
struct Place {
    node: u32,
    depth: u32,
}

pub struct Resolver {
    tips: Vec<Place>,
    parents: Vec<u32>,
    step: Step,
    field: u32,
    overran: bool,
    escaped: bool,
    /// The width of the escape's length, once that is what comes next.
    length_width: Option<u32>,
    replaces: bool,
    place: Place,
    new_node: u32,
    next_entry: u32,
    width: u32,
}

impl Resolver {
    pub fn new(config: &Config) -> Resolver {
        Resolver {
            tips: vec![Place::default(); (1 << config.max_bits) + 1],
            parents: vec![0; 1 << config.max_bits],
            step: Step::Restart,
            field: 0,
            overran: false,
            escaped: false,
            length_width: None,
            replaces: false,
            place: Place::default(),
            new_node: 0,
            next_entry: 0,
            width: 0,
        }
    }

    pub fn step(&mut self, bits: &Unpacker, codes_ready: bool) -> Reading {
        let mut reading = Reading::default();
        self.step = match self.step {
            Step::Restart => {
                (self.new_node, self.next_entry, self.width) = (256, 257, 9);
                (self.escaped, self.length_width) = (false, None);
                Step::Fetch
            }
            Step::Fetch if bits.available() => {
                let width = self.length_width.unwrap_or(self.width);
                reading.demand = Demand::Take(width);
                (self.field, self.overran, self.replaces) =
                    (bits.peek(width, false), bits.overruns(width), false);
                if self.length_width.is_some() { Step::Count } else { Step::Sort }
            }
            Step::Sort => self.sort(),
            Step::Look => {
                (self.place, self.replaces) = (self.tips[self.field as usize], !self.escaped);
                if self.escaped { Step::Measure } else { Step::Emit }
            }
            Step::Measure if self.place.depth < 3 => Step::Finish(Some(Fault::BadCode)),
            Step::Measure => {
                self.length_width = Some(u32::BITS - (self.place.depth - 3).leading_zeros());
                Step::Fetch
            }
            Step::Count if self.overran => Step::Finish(Some(Fault::CutEscape)),
            Step::Count if self.field + 2 >= self.place.depth => Step::Finish(Some(Fault::BadCode)),
            Step::Count => Step::Climb,
            Step::Climb => {
                self.place = Place {
                    node: self.parents[self.place.node as usize],
                    depth: self.place.depth - 1,
                };
                if self.place.depth == self.field + 2 { Step::Emit } else { Step::Climb }
            }
            Step::Emit if codes_ready => self.emit(&mut reading),
            Step::Finish(fault) if codes_ready => {
                reading.code = Some(Code::End { fault: fault.map_or(0, |fault| fault as u8) });
                Step::Drain
            }
            Step::Drain => {
                reading.demand = Demand::Discard;
                if bits.drained() { Step::Restart } else { Step::Drain }
            }
            waiting @ (Step::Fetch | Step::Emit | Step::Finish(_)) => waiting,
        };
        reading
    }

    fn sort(&mut self) -> Step {
        match self.field {
            _ if self.overran => Step::Finish(self.escaped.then_some(Fault::CutEscape)),
            entry @ 257.. if entry < self.next_entry => Step::Look,
            0 if !self.escaped => {
                self.escaped = true;
                Step::Fetch
            }
            symbol @ 1..=256 if !self.escaped => {
                self.place = Place { node: symbol - 1, depth: 1 };
                Step::Emit
            }
            _ => Step::Finish(Some(Fault::BadCode)),
        }
    }

    fn emit(&mut self, reading: &mut Reading) -> Step {
        let Place { node, depth } = self.place;
        reading.code =
            Some(Code::Data { code: node, new_entry: self.new_node, is_literal: node < 256 });
        let entry = if self.replaces { self.field } else { self.next_entry };
        self.tips[entry as usize] = Place { node: self.new_node, depth: depth + 1 };
        self.parents[self.new_node as usize] = node;
        if !self.replaces {
            self.width += u32::from(self.next_entry >> self.width != 0);
            self.next_entry += 1;
        }
        (self.escaped, self.length_width) = (false, None);
        self.new_node += 1;
        reading.cleared = self.new_node as usize == self.parents.len();
        if reading.cleared { Step::Restart } else { Step::Fetch }
    }
}
