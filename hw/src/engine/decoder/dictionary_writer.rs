//! Makes the dictionary's entries.

use crate::config::Config;
use crate::kit::*;

record! {
    /// One string of the dictionary.
    Entry {
        /// The string's length less one.
        last_index: Word,
        /// The string's tail chunk.
        tail: Word,
        /// The entry that ends where that chunk begins.
        link: Word,
        /// There is a link. At one byte a cycle there always is, and this bit is absent.
        linked: bool,
        /// Only at one byte a cycle can a link be a literal.
        links_literal: bool,
    }
}

impl Entry {
    pub fn mask(config: &Config) -> Entry {
        let code = ones(config.max_bits);
        let byte_lanes = config.bytes_per_cycle;
        Entry {
            last_index: code,
            tail: ones(8 * byte_lanes),
            link: code,
            linked: byte_lanes > 1,
            links_literal: byte_lanes == 1,
        }
    }
}

record! {
    /// A string, as its first read shows it.
    StringHead {
        code: Word,
        is_literal: bool,
        /// The entry that this string's code starts.
        new_entry: Word,
        tail: Word,
        link: Word,
        linked: bool,
    }
}

impl StringHead {
    pub fn mask(config: &Config) -> StringHead {
        let Entry { tail, link, linked, .. } = Entry::mask(config);
        StringHead { code: link, is_literal: true, new_entry: link, tail, link, linked }
    }
}

block! {
    /// Keeps the open entry: the last complete string, with room for one more byte. That byte is the
    /// next string's first, and `entry` is the open one with `first_byte` in its place.
    ///
    /// After a CLEAR or a packet's end the open entry is stale, but so is the place that it goes to.
    pub struct DictionaryWriter(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub begins: Signal<In, Bit>,
        pub head: Bus<In, StringHead> = bundle(StringHead::mask(config)),
        /// The string that began last is complete, and becomes the open entry.
        pub completes: Signal<In, Bit>,
        pub last_index: Bus<In> = bundle(mask.last_index),
        pub first_byte: Bus<In> = bus(8),
        pub address: Bus<Out> = bundle(mask.link),
        pub entry: Bus<Out, Entry> = bundle(mask),
        current: Reg<StringHead> = bundle_reg(StringHead::mask(config)),
        open: Reg<Entry> = bundle_reg(mask),
        open_address: Reg = bundle_reg(mask.link),
        tail: Bus<Local> = bundle(mask.tail),
        byte_lane: Bus<Local> = bus(8),
        offset_mask: Param = param(config.bytes_per_cycle - 1),
        _byte_count: usize = config.bytes_per_cycle,
    } where {
        let mask = Entry::mask(config);
    }
}

impl Logic for DictionaryWriter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, current, open, open_address);
        self.tail.next = 0.into();
        for i in 0..self._byte_count {
            self.byte_lane.next = self.open.q.val().tail >> (8 * i);
            if (self.open.q.val().last_index & self.offset_mask.val()) == i {
                self.byte_lane.next = self.first_byte.val();
            }
            self.tail.next = self.tail.val() | (self.byte_lane.val() << (8 * i));
        }
        self.address.next = self.open_address.q.val();
        self.entry.next = self.open.q.val();
        self.entry.next.tail = self.tail.val();

        if self.begins.val() {
            self.current.d.next = self.head.val();
        }

        // After a full chunk the new byte starts another, which links to the string itself.
        if self.completes.val() {
            self.open_address.d.next = self.current.q.val().new_entry;
            self.open.d.next.last_index = self.last_index.val() + 1;
            self.open.d.next.tail = self.current.q.val().tail;
            self.open.d.next.links_literal = self.current.q.val().is_literal;
            if (self.last_index.val() & self.offset_mask.val()) == self.offset_mask.val() {
                self.open.d.next.link = self.current.q.val().code;
                self.open.d.next.linked = true;
            } else {
                self.open.d.next.link = self.current.q.val().link;
                self.open.d.next.linked = self.current.q.val().linked;
            }
        }
    }
}
