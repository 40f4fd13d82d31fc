//! Turns RRLZW words back into plain LZW codes. It takes the parser's place.
//!
//! Each entry remembers its tip, the tree node that is the whole entry, and its length. An escape
//! names an ancestor of the tip, which is reached through the parents, one a cycle.

use super::checker::Code;
use super::unpacker::{BitReader, width_bits};
use crate::kit::*;
use crate::{Config, Fault};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Step {
    Restart,
    /// Fetch a word, or an escape's length.
    Fetch,
    Sort,
    /// The entry is on the RAM's output.
    Look,
    Measure,
    Count,
    Climb,
    Emit,
    Finish,
    Drain,
}

record! {
    Place {
        node: Word,
        depth: Word,
    }
}

#[derive(LogicBlock, Default)]
pub struct Resolver {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub bits: BitReader,
    pub codes: Producer<Code>,
    pub cleared: Signal<Out, Bit>,
    tips: Ram<Place>,
    parents: Ram,
    step: DFF<Step>,
    field: Reg,
    overran: DFF<Bit>,
    escaped: DFF<Bit>,
    wants_length: DFF<Bit>,
    /// The phrase is a whole entry, which then grows. That entry is still in `field`.
    replaces: DFF<Bit>,
    place: Reg<Place>,
    /// The node that this phrase creates.
    slot: Reg,
    next_entry: Reg,
    width: Reg,
    length_width: Reg,
    fault: Reg,
    /// The largest value that this escape's length field may hold.
    span: Bus<Local>,
    emits: Signal<Local, Bit>,
    field_mask: Bus<Local>,
    last_node: Param,
    bad_code: Param,
    cut_escape: Param,
    _code_bits: usize,
}

impl Resolver {
    pub fn new(config: &Config) -> Self {
        let bits = config.max_bits;
        let place = Place { node: ones(bits), depth: ones(bits) };
        Self {
            bits: BitReader::new(config),
            codes: Producer::new(Code::mask(config)),
            tips: Ram::new(bits, place),
            parents: Ram::new(bits, ones(bits)),
            field: reg(bits),
            place: bundle_reg(place),
            slot: reg(bits),
            next_entry: reg(bits + 1),
            width: reg(width_bits(config)),
            length_width: reg(width_bits(config)),
            fault: reg(Fault::BITS),
            span: bus(bits),
            field_mask: bus(bits),
            last_node: param(ones(bits).index()),
            bad_code: Fault::BadCode.param(),
            cut_escape: Fault::CutEscape.param(),
            _code_bits: bits,
            ..Default::default()
        }
    }
}

impl Logic for Resolver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, step, field, overran, escaped, wants_length, replaces, place);
        dff_setup!(self, clock, slot, next_entry, width, length_width, fault);
        clock!(self, clock, tips, parents);
        self.bits.msb_first.next = false;
        self.bits.width.next = self.width.q.val();
        if self.wants_length.q.val() {
            self.bits.width.next = self.length_width.q.val();
        }
        self.bits.take.next = (self.step.q.val() == Step::Fetch) & self.bits.available.val();
        self.bits.discard.next = self.step.q.val() == Step::Drain;
        self.field_mask.next = !(self.last_node.val() << self.bits.width.val());
        self.span.next = self.place.q.val().depth - 3;

        self.emits.next = (self.step.q.val() == Step::Emit) & self.codes.ready.val();
        self.codes.valid.next =
            (self.step.q.val() == Step::Emit) | (self.step.q.val() == Step::Finish);
        self.codes.item.next.code = self.place.q.val().node;
        self.codes.item.next.slot = self.slot.q.val();
        self.codes.item.next.is_literal = !(self.place.q.val().node >> 8).any();
        self.codes.item.next.ends = self.step.q.val() == Step::Finish;
        self.codes.item.next.fault = self.fault.q.val();
        self.cleared.next = self.emits.val() & (self.slot.q.val() == self.last_node.val());

        self.tips.read.next = true;
        self.tips.read_address.next = self.field.q.val();
        self.tips.write.next = self.emits.val();
        self.tips.write_address.next = self.next_entry.q.val();
        if self.replaces.q.val() {
            self.tips.write_address.next = self.field.q.val();
        }
        self.tips.write_data.next.node = self.slot.q.val();
        self.tips.write_data.next.depth = self.place.q.val().depth + 1;
        self.parents.read.next = true;
        self.parents.read_address.next = self.place.q.val().node;
        if self.step.q.val() == Step::Climb {
            self.parents.read_address.next = self.parents.read_data.val();
        }
        self.parents.write.next = self.emits.val();
        self.parents.write_address.next = self.slot.q.val();
        self.parents.write_data.next = self.place.q.val().node;

        match self.step.q.val() {
            Step::Restart => {
                self.slot.d.next = 256.into();
                self.next_entry.d.next = 257.into();
                self.width.d.next = 9.into();
                self.escaped.d.next = false;
                self.wants_length.d.next = false;
                self.step.d.next = Step::Fetch;
            }
            Step::Fetch => {
                self.field.d.next = self.bits.peek.val() & self.field_mask.val();
                self.overran.d.next = self.bits.overruns.val();
                self.replaces.d.next = false;
                if self.bits.available.val() {
                    self.step.d.next = Step::Sort;
                    if self.wants_length.q.val() {
                        self.step.d.next = Step::Count;
                    }
                }
            }
            Step::Sort => {
                self.fault.d.next = self.bad_code.val();
                self.place.d.next.node = self.field.q.val() - 1;
                self.place.d.next.depth = 1.into();
                self.step.d.next = Step::Finish;
                if self.overran.q.val() {
                    self.fault.d.next = 0.into();
                    if self.escaped.q.val() {
                        self.fault.d.next = self.cut_escape.val();
                    }
                } else if self.field.q.val() > 256 {
                    if self.field.q.val() < self.next_entry.q.val() {
                        self.step.d.next = Step::Look;
                    }
                } else if !self.escaped.q.val() {
                    self.step.d.next = Step::Emit;
                    if self.field.q.val() == 0 {
                        self.escaped.d.next = true;
                        self.step.d.next = Step::Fetch;
                    }
                }
            }
            Step::Look => {
                self.place.d.next = self.tips.read_data.val();
                self.replaces.d.next = !self.escaped.q.val();
                self.step.d.next = Step::Emit;
                if self.escaped.q.val() {
                    self.step.d.next = Step::Measure;
                }
            }
            Step::Measure => {
                self.length_width.d.next = 0.into();
                for i in 0..self._code_bits {
                    if self.span.val().get_bit(i) {
                        self.length_width.d.next = (i + 1).into();
                    }
                }
                self.wants_length.d.next = true;
                self.step.d.next = Step::Fetch;
                if self.place.q.val().depth < 3 {
                    self.step.d.next = Step::Finish;
                }
            }
            Step::Count => {
                // From here `field` is the depth from which the last climb starts.
                self.field.d.next = self.field.q.val() + 3;
                self.step.d.next = Step::Climb;
                if self.overran.q.val() {
                    self.fault.d.next = self.cut_escape.val();
                    self.step.d.next = Step::Finish;
                } else if self.field.q.val() > self.span.val() {
                    self.step.d.next = Step::Finish;
                }
            }
            Step::Climb => {
                self.place.d.next.node = self.parents.read_data.val();
                self.place.d.next.depth = self.place.q.val().depth - 1;
                if self.place.q.val().depth == self.field.q.val() {
                    self.step.d.next = Step::Emit;
                }
            }
            Step::Emit => {
                if self.codes.ready.val() {
                    self.slot.d.next = self.slot.q.val() + 1;
                    self.escaped.d.next = false;
                    self.wants_length.d.next = false;
                    if !self.replaces.q.val() {
                        self.next_entry.d.next = self.next_entry.q.val() + 1;
                        if (self.next_entry.q.val() >> self.width.q.val()).any() {
                            self.width.d.next = self.width.q.val() + 1;
                        }
                    }
                    self.step.d.next = Step::Fetch;
                    if self.cleared.val() {
                        self.step.d.next = Step::Restart;
                    }
                }
            }
            Step::Finish => {
                if self.codes.ready.val() {
                    self.step.d.next = Step::Drain;
                }
            }
            Step::Drain => {
                if self.bits.drained.val() {
                    self.step.d.next = Step::Restart;
                }
            }
        }
        if self.rst.val() {
            self.step.d.next = Step::Restart;
        }
    }
}
