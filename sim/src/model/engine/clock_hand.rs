//! The replacement policy of the `recycle` format. As in the clock algorithm of a page cache, a
//! hand goes round the entries. Encoder and decoder move it alike.
//!
//! The circuit keeps a mark for each entry. The model counts children, and so checks those marks
//! without repeating them. Of the marks it has only the timing of the sweeper that erases them.

use lzwcore_hw::Config;

const FIRST_ENTRY: usize = 256;

#[derive(Clone, Copy, Default)]
struct Node {
    parent: u16,
    children: u16,
}

pub struct ClockHand {
    nodes: Vec<Node>,
    here: usize,
    is_filling: bool,
    sweeper: usize,
    /// A mark is written in this cycle, so the sweeper pauses.
    is_marking: bool,
    /// The entries that were given to a new string, for the soak. The circuit has no such counter.
    pub replaced_entries: u64,
}

impl ClockHand {
    pub fn new(config: &Config) -> ClockHand {
        ClockHand {
            nodes: vec![Node::default(); 1 << config.max_bits],
            here: FIRST_ENTRY,
            is_filling: true,
            sweeper: FIRST_ENTRY,
            is_marking: false,
            replaced_entries: 0,
        }
    }

    /// Starts a packet. Call it after this cycle's `tick`.
    pub fn restart(&mut self) {
        self.here = FIRST_ENTRY;
        self.is_filling = true;
        self.sweeper = FIRST_ENTRY;
        self.is_marking = false;
    }

    #[inline(always)]
    pub fn is_ready(&self) -> bool {
        self.sweeper != self.here
    }

    /// Moves the sweeper. Call it in every cycle.
    #[inline(always)]
    pub fn tick(&mut self) {
        self.sweeper =
            self.nodes.len().min(self.sweeper + usize::from(!std::mem::take(&mut self.is_marking)));
    }

    /// Moves the hand, after this cycle's `tick`. Gives the code of the string that extends `code`,
    /// if it gets one, and whether that replaces another.
    #[inline(always)]
    pub fn place(&mut self, code: u16) -> Option<(u16, bool)> {
        let entry = self.here;
        let replaces = !self.is_filling;
        let old = self.nodes[self.here];
        self.is_marking = usize::from(code) >= FIRST_ENTRY;
        self.here += 1;
        if self.here == self.nodes.len() {
            self.here = FIRST_ENTRY;
            self.is_filling = false;
        }
        if replaces && (old.children > 0 || entry == usize::from(code)) {
            return None;
        }
        self.replaced_entries += u64::from(replaces);
        // The counts of literals are never read, and so never reset.
        let lost = &mut self.nodes[usize::from(old.parent)].children;
        *lost = lost.wrapping_sub(replaces.into());
        self.nodes[entry] = Node { parent: code, children: 0 };
        let gained = &mut self.nodes[usize::from(code)].children;
        *gained = gained.wrapping_add(1);
        Some((entry as u16, replaces))
    }
}
