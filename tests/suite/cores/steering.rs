//! Text that leads the hand of the `recycle` format into each of its corners, and a count of those.

use std::collections::HashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Corner {
    HandOnCodeSent,
    HandOnItsParent,
    HandOnNewestEntry,
    /// The eviction before it has taken its last child.
    HandOnNewLeaf,
    HandOn256Children,
    /// The code is that of the entry which the phrase before it has replaced.
    CodeJustReplaced,
    /// The step after an eviction looks up the evicted string.
    LookupAsEvicted,
}

/// A plain greedy encoder that keeps no codes, only what its hand has met.
pub struct Watcher {
    pub text: Vec<u8>,
    pub corners: HashMap<Corner, usize>,
    /// Each code's parent and last byte.
    entries: Vec<(usize, u8)>,
    codes: HashMap<(usize, u8), usize>,
    children: Vec<usize>,
    hand: usize,
    anchor: Option<usize>,
    newest: usize,
    /// The string that the last phrase has evicted.
    evicted: Option<(usize, u8)>,
}

impl Watcher {
    pub fn new(max_bits: u8) -> Watcher {
        Watcher {
            text: Vec::new(),
            corners: HashMap::new(),
            entries: (0..=255).map(|byte| (0, byte)).collect(),
            codes: HashMap::new(),
            children: vec![0; 1 << max_bits],
            hand: 256,
            anchor: None,
            newest: 0,
            evicted: None,
        }
    }

    fn note(&mut self, corner: Corner, holds: bool) {
        *self.corners.entry(corner).or_default() += usize::from(holds);
    }

    pub fn extend(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.text.push(byte);
            let key = self.anchor.map(|anchor| (anchor, byte));
            let longer = key.and_then(|key| self.codes.get(&key).copied());
            if let (Some(key), None) = (key, longer) {
                self.place(key);
            }
            self.anchor = longer.or(Some(byte.into()));
        }
    }

    fn place(&mut self, (code, byte): (usize, u8)) {
        let hand = self.hand;
        let evicted = self.evicted.take();
        self.hand = 256 + (hand - 255) % (self.children.len() - 256);
        if hand < self.entries.len() {
            let is_leaf = self.children[hand] == 0;
            self.note(Corner::HandOnCodeSent, is_leaf && hand == code);
            self.note(Corner::HandOnItsParent, code > 255 && hand == self.entries[code].0);
            self.note(Corner::HandOnNewestEntry, hand == self.newest);
            self.note(Corner::HandOnNewLeaf, is_leaf && evicted.is_some_and(|old| old.0 == hand));
            self.note(Corner::HandOn256Children, self.children[hand] == 256);
            self.note(Corner::CodeJustReplaced, evicted.is_some() && code == self.newest);
            self.note(Corner::LookupAsEvicted, code < 256 && evicted == Some((code, byte)));
            if !is_leaf || hand == code {
                return;
            }
            let old = std::mem::replace(&mut self.entries[hand], (code, byte));
            self.codes.remove(&old);
            self.children[old.0] -= 1;
            self.evicted = Some(old);
        } else {
            self.entries.push((code, byte));
        }
        self.codes.insert((code, byte), hand);
        self.children[code] += 1;
        self.newest = hand;
    }

    fn string(&self, code: usize) -> Vec<u8> {
        let codes =
            std::iter::successors(Some(code), |code| (*code > 255).then(|| self.entries[*code].0));
        let mut bytes: Vec<u8> = codes.map(|code| self.entries[code].1).collect();
        bytes.reverse();
        bytes
    }

    /// Adds the strings of entries at and round the hand, and of their children.
    pub fn chase_hand(&mut self, phrases: usize, seed: u64) {
        let mut random = fastrand::Rng::with_seed(seed);
        for _ in 0..phrases {
            let near = (self.hand + random.usize(..5) - 1).min(self.entries.len() - 1);
            let code = match random.u8(..8) {
                0..3 => near,
                3 => self.entries.iter().position(|entry| entry.0 == near).unwrap_or(near),
                4 => self.newest,
                _ => random.usize(..256),
            };
            let times = if random.u8(..8) == 0 { 3 } else { 1 };
            self.extend(&self.string(code).repeat(times));
        }
    }

    /// Gives `ab` every child, in a table with room for them.
    pub fn raise_256_children(&mut self) {
        self.extend(b"ab");
        for byte in 0..=255 {
            let mut fillers = (0..=255).cycle().skip(byte.into());
            while !self.codes.contains_key(&(256, byte)) {
                self.extend(&[fillers.next().unwrap(), b'a', b'b', byte]);
            }
        }
    }

    /// A run makes the table one chain, whose only leaf is the newest entry.
    pub fn make_one_chain(&mut self) {
        while self.entries.len() < self.children.len() {
            self.extend(b"a");
        }
    }
}
