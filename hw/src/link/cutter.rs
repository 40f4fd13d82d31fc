//! Cuts a link's input into records.

use super::interface::{FLUSH_BITS, LONGEST_RECORD, RecordHeader};
use crate::config::Config;
use crate::engine::interface::{Beat, Geometry, Job};
use crate::kit::*;
use crate::predictor::GeometryCheck;

block! {
    /// Ends a record with `last`, at 65,536 bytes, or with an empty beat when it has been open too long. It
    /// has no register in the data's path. Settings that are invalid turn the predictor off.
    pub struct Cutter(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub bytes: Consumer<Beat> = Consumer::new(Beat { keep: Word(0), ..Beat::of(1) }),
        /// The mark, and any geometry, count with a record's first byte.
        pub is_marked: Signal<In, Bit>,
        pub wanted: Bus<In, Geometry> = bundle(Geometry { row_bytes: Word(0), ..geometry }),
        pub flush_cycles: Bus<In> = bus(FLUSH_BITS),
        /// `beats.valid` is high only with `beats.ready`.
        pub beats: Producer<Beat> = Producer::new(Beat { job: resumes, ..Beat::of(1) }),
        /// There is room for a further record.
        pub may_open: Signal<In, Bit>,
        pub opens: Signal<Out, Bit>,
        pub header: Bus<Out, RecordHeader> = bundle(RecordHeader::mask(config)),
        pub geometry: Bus<Out, Geometry> = bundle(geometry),
        geometry_check: Vec<GeometryCheck> = optional(config.has_predictor(), GeometryCheck::new),
        in_record: DFF<Bit>,
        length: Reg = reg(bit_length(LONGEST_RECORD - 1)),
        /// How long the record will have been open in the next cycle. It stops at its top bit.
        age: Reg = reg(FLUSH_BITS + 1),
        is_due: DFF<Bit>,
        /// A record has opened since reset, with these settings.
        has_begun: DFF<Bit>,
        last_settings: Reg = bundle_reg(RecordHeader::mask(config).settings),
        settings: Bus<Local> = bundle(RecordHeader::mask(config).settings),
        job: Bus<Local, Job> = bundle(resumes),
        row: Bus<Local, Geometry> = bundle(geometry),
        takes: Signal<Local, Bit>,
        ends: Signal<Local, Bit>,
        longest: Param = param(LONGEST_RECORD),
        flush_bits: Param = param(FLUSH_BITS),
    } where {
        let geometry = Geometry::mask(config);
        let resumes = Job { resumes: true, ..Job::default() };
    }
}

impl Logic for Cutter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, in_record, length, age, is_due, has_begun, last_settings);
        self.bytes.ready.next = self.beats.ready.val()
            & !self.is_due.q.val()
            & (self.in_record.q.val() | self.may_open.val());
        self.takes.next = self.bytes.valid.val() & self.bytes.ready.val();
        self.opens.next = self.takes.val() & !self.in_record.q.val();

        // To the predictor, a record is a row.
        self.row.next = self.wanted.val();
        self.row.next.row_bytes = self.longest.val();
        self.geometry.next = self.row.val();
        self.settings.next = 0.into();
        for i in 0..self.geometry_check.len() {
            self.geometry_check[i].geometry.next = self.row.val();
            if self.geometry_check[i].is_bad.val() {
                self.geometry.next.row_bytes = 0.into();
            } else {
                self.settings.next = (self.wanted.val().pixel_bytes
                    | ((self.wanted.val().sample_bytes >> 1) << 4))
                    .replace_bit(6, self.wanted.val().big_endian);
            }
        }
        self.header.next.is_marked = self.is_marked.val();
        self.header.next.settings = self.settings.val();
        self.job.next.resumes = self.has_begun.q.val()
            & !self.is_marked.val()
            & (self.settings.val() == self.last_settings.q.val());

        self.beats.valid.next = self.takes.val() | (self.is_due.q.val() & self.beats.ready.val());
        self.beats.item.next.data = self.bytes.item.val().data;
        self.beats.item.next.keep = (!self.is_due.q.val()).into();
        self.beats.item.next.last = self.is_due.q.val()
            | self.bytes.item.val().last
            | (self.in_record.q.val() & (self.length.q.val() == self.longest.val() - 1));
        self.beats.item.next.job = self.job.val();
        self.ends.next = self.beats.valid.val() & self.beats.item.val().last;

        if !self.in_record.q.val() {
            self.age.d.next = 2.into();
            self.length.d.next = 1.into();
        } else {
            if !(self.age.q.val() >> self.flush_bits.val()).any() {
                self.age.d.next = self.age.q.val() + 1;
            }
            if self.takes.val() {
                self.length.d.next = self.length.q.val() + 1;
            }
        }
        self.is_due.d.next = self.in_record.q.val()
            & self.flush_cycles.val().any()
            & (self.age.q.val() >= self.flush_cycles.val());
        if self.opens.val() {
            self.in_record.d.next = true;
            self.has_begun.d.next = true;
            self.last_settings.d.next = self.settings.val();
        }
        if self.ends.val() | self.rst.val() {
            self.in_record.d.next = false;
            self.is_due.d.next = false;
        }
        if self.rst.val() {
            self.has_begun.d.next = false;
        }
    }
}
