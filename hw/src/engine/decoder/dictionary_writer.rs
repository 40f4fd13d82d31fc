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
    /// Makes each entry, and keeps the last two for codes that come before the RAM has them.
    ///
    /// A string's entry is that string and the first byte of the next, which is read last. So the entry is
    /// written with the first byte of each chunk of the next string, and the last write is the right one.
    /// After a CLEAR or a packet's end the entry is stale, but so is the place that it goes to.
    pub struct DictionaryWriter(config: &Config) {
        pub clock: Signal<In, Clock>,
        /// A chunk has been read, and moves on.
        pub steps: Signal<In, Bit>,
        /// That chunk is the first to be read of its string, and `head` describes the string.
        pub begins: Signal<In, Bit>,
        pub head: Bus<In, StringHead> = bundle(StringHead::mask(config)),
        /// The length of the string before it, less one, and that string's first byte.
        pub last_index: Bus<In> = bundle(mask.last_index),
        pub first_byte: Bus<In> = bus(8),
        /// The entry that the string before it starts, as it is for a code that names it at once.
        pub newest: Bus<Out, Entry> = bundle(mask),
        pub newest_address: Bus<Out> = bundle(mask.link),
        /// The entry that was written last.
        pub earlier: Bus<Out, Entry> = bundle(mask),
        pub earlier_address: Bus<Out> = bundle(mask.link),
        /// What to write while the chunk is read.
        pub entry: Bus<Out, Entry> = bundle(mask),
        pub address: Bus<Out> = bundle(mask.link),
        /// The string that began last.
        current: Reg<StringHead> = bundle_reg(StringHead::mask(config)),
        written: Reg<Entry> = bundle_reg(mask),
        written_address: Reg = bundle_reg(mask.link),
        own_ending: LastByte = LastByte::new(config),
        read_ending: LastByte = LastByte::new(config),
        offset_mask: Param = param(config.bytes_per_cycle - 1),
    } where {
        let mask = Entry::mask(config);
    }
}

impl Logic for DictionaryWriter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, current, written, written_address);

        // After a full chunk the new byte starts another, which links to the string itself.
        self.own_ending.open.next.last_index = self.last_index.val() + 1;
        self.own_ending.open.next.tail = self.current.q.val().tail;
        self.own_ending.open.next.links_literal = self.current.q.val().is_literal;
        if (self.last_index.val() & self.offset_mask.val()) == self.offset_mask.val() {
            self.own_ending.open.next.link = self.current.q.val().code;
            self.own_ending.open.next.linked = true;
        } else {
            self.own_ending.open.next.link = self.current.q.val().link;
            self.own_ending.open.next.linked = self.current.q.val().linked;
        }
        self.own_ending.last_byte.next = self.first_byte.val();
        self.newest.next = self.own_ending.closed.val();
        self.newest_address.next = self.current.q.val().new_entry;
        self.earlier.next = self.written.q.val();
        self.earlier_address.next = self.written_address.q.val();

        self.read_ending.open.next = self.written.q.val();
        self.address.next = self.written_address.q.val();
        if self.begins.val() {
            self.read_ending.open.next = self.newest.val();
            self.address.next = self.newest_address.val();
        }
        self.read_ending.last_byte.next = self.head.val().tail;
        self.entry.next = self.read_ending.closed.val();

        if self.steps.val() {
            self.written.d.next = self.entry.val();
            self.written_address.d.next = self.address.val();
            if self.begins.val() {
                self.current.d.next = self.head.val();
            }
        }
    }
}

block! {
    /// Puts a byte in the last place of an entry's tail. It has no register.
    struct LastByte(config: &Config) {
        pub open: Bus<In, Entry> = bundle(mask),
        pub last_byte: Bus<In> = bus(8),
        pub closed: Bus<Out, Entry> = bundle(mask),
        tail: Bus<Local> = bundle(mask.tail),
        byte_lane: Bus<Local> = bus(8),
        offset_mask: Param = param(config.bytes_per_cycle - 1),
        _byte_count: usize = config.bytes_per_cycle,
    } where {
        let mask = Entry::mask(config);
    }
}

impl Logic for LastByte {
    #[hdl_gen]
    fn update(&mut self) {
        self.tail.next = 0.into();
        for i in 0..self._byte_count {
            self.byte_lane.next = self.open.val().tail >> (8 * i);
            if (self.open.val().last_index & self.offset_mask.val()) == i {
                self.byte_lane.next = self.last_byte.val();
            }
            self.tail.next = self.tail.val() | (self.byte_lane.val() << (8 * i));
        }
        self.closed.next = self.open.val();
        self.closed.next.tail = self.tail.val();
    }
}
