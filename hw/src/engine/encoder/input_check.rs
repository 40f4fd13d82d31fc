//! Which bytes of a beat can be encoded.

use crate::config::{Config, Format, GIF_LITERAL_BITS, LITERAL_BITS};
use crate::engine::fault::Fault;
use crate::engine::interface::{Beat, Job, fault_mask};
use crate::kit::*;

block! {
    /// Cuts a beat at the packet's end. It has no register.
    pub struct InputCheck(config: &Config) {
        pub beat: Bus<In, Beat> = bundle(mask),
        /// `beat` is valid. Otherwise nothing comes of it.
        pub counts: Signal<In, Bit>,
        /// The beat is not its packet's first.
        pub in_packet: Signal<In, Bit>,
        pub packet_job: Bus<In, Job> = bundle(mask.job),
        /// The packet's job, with a literal width that the format allows.
        pub job: Bus<Out, Job> = bundle(mask.job),
        /// A bit for each byte that can be encoded, set from the lowest up.
        pub present: Bus<Out> = bundle(mask.keep),
        /// Every byte lane is present.
        pub is_full: Signal<Out, Bit>,
        pub fault: Bus<Out> = bundle(fault_mask(config)),
        offered: Bus<Local, Job> = bundle(mask.job),
        is_gif: Param<Bit> = flag(config.format == Format::Gif),
        /// It also cuts the beat at a GIF literal width that is invalid, or at a byte that is too wide for that.
        checks: Param<Bit> = flag(config.format == Format::Gif && !config.is_lane),
        byte_bits: Param = param(LITERAL_BITS),
        fewest_literal_bits: Param = param(*GIF_LITERAL_BITS.start()),
        bad_literal_bits: Param = Fault::BadSetting.param(),
        wide_byte: Param = Fault::WideByte.param(),
        _byte_count: usize = config.input_bytes(),
    } where {
        let mask = Beat::input(config);
    }
}

impl Logic for InputCheck {
    #[hdl_gen]
    fn update(&mut self) {
        // A packet with a bad width is encoded as an empty one of whole bytes.
        self.is_full.next = self.counts.val();
        self.fault.next = 0.into();
        if self.counts.val() {
            // A lane's beats have been checked already, and bring their fault with them.
            self.fault.next = self.beat.val().fault;
        }
        self.offered.next = self.beat.val().job;
        self.job.next = self.offered.val();
        self.job.next.literal_bits = self.byte_bits.val();
        if self.in_packet.val() {
            self.job.next = self.packet_job.val();
        } else if self.is_gif.val() & self.counts.val() {
            if self.checks.val()
                & ((self.offered.val().literal_bits < self.fewest_literal_bits.val())
                    | (self.offered.val().literal_bits > self.byte_bits.val()))
            {
                self.fault.next = self.bad_literal_bits.val();
                self.is_full.next = false;
            } else {
                self.job.next.literal_bits = self.offered.val().literal_bits;
            }
        }

        // A byte lane is present only if all below it are.
        self.present.next = 0.into();
        for i in 0..self._byte_count {
            self.is_full.next =
                self.is_full.val() & (self.beat.val().keep.get_bit(i) | !self.beat.val().last);
            if self.checks.val()
                & self.is_full.val()
                & (self.beat.val().data.get_bits::<8>(8 * i) >> self.job.val().literal_bits).any()
            {
                self.fault.next = self.wide_byte.val();
                self.is_full.next = false;
            }
            self.present.next = self.present.val().replace_bit(i, self.is_full.val());
        }
    }
}
