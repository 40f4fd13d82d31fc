//! Input built against the hashes of the encoder's first bank.

use lzwcore_hw::Config;
use lzwcore_sim::model::encoder::way::{Key, Way};
use std::collections::HashSet;

type Pair = [u8; 2];

/// Grows a text in which no pair recurs, so that each pair goes to its first free way.
struct Filler {
    ways: Vec<Way>,
    text: Vec<u8>,
    used: HashSet<Pair>,
    taken: HashSet<(usize, usize)>,
}

impl Filler {
    /// The text will not contain the `reserved` pairs.
    fn new(config: &Config, reserved: &[Pair]) -> Filler {
        let ways = (0..config.ways).map(|way| Way::new(config, 1, way)).collect();
        Filler {
            ways,
            text: vec![0],
            used: reserved.iter().copied().collect(),
            taken: HashSet::new(),
        }
    }

    fn slot(&self, way: usize, [first, second]: Pair) -> (usize, usize) {
        (way, self.ways[way].address(Key { anchor: first.into(), bytes: second.into() }, 0))
    }

    fn push(&mut self, byte: u8) {
        let pair = [self.text[self.text.len() - 1], byte];
        let free = (0..self.ways.len())
            .map(|way| self.slot(way, pair))
            .find(|slot| !self.taken.contains(slot));
        self.taken.extend(free);
        self.used.insert(pair);
        self.text.push(byte);
    }

    /// Ends the text with `byte`, by way of a byte that makes both new pairs unused ones.
    fn go_to(&mut self, byte: u8) {
        let last = self.text[self.text.len() - 1];
        let is_new = |via: &u8| {
            *via != last
                && *via != byte
                && !self.used.contains(&[last, *via])
                && !self.used.contains(&[*via, byte])
        };
        self.push((0..=255).find(is_new).unwrap());
        self.push(byte);
    }

    /// Takes the slots that `pair` has in the first `ways` ways.
    fn block(&mut self, pair: Pair, ways: usize) {
        for slot in (0..ways).map(|way| self.slot(way, pair)).collect::<Vec<_>>() {
            if self.taken.contains(&slot) {
                continue;
            }
            let pairs = (0..=u16::MAX).map(u16::to_le_bytes);
            let rivals = pairs
                .filter(|rival| self.slot(slot.0, *rival) == slot && !self.used.contains(rival));
            let work = |rival: &Pair| {
                (0..slot.0)
                    .filter(|way| !self.taken.contains(&self.slot(*way, *rival)))
                    .map(|way| 1 << way)
                    .sum::<u32>()
            };
            let rival = rivals.min_by_key(work).unwrap();
            self.used.insert(rival);
            self.block(rival, slot.0);
            self.go_to(rival[0]);
            self.push(rival[1]);
        }
    }
}

/// A text that ends with `z` and leaves no way free for `zz`.
pub fn cam_overflow(config: &Config) -> Vec<u8> {
    let mut filler = Filler::new(config, &[*b"zz"]);
    filler.block(*b"zz", config.ways);
    filler.go_to(b'z');
    filler.text
}

/// For each way but the last, a text in which two strings in a row want the same slot of that way,
/// and then both recur.
pub fn colliding_neighbours(config: &Config) -> Vec<Vec<u8>> {
    let text_for = |way: usize| {
        let hashes = Filler::new(config, &[]);
        let mut triples = (0..1_u32 << 24).map(|number| number.wrapping_mul(40_503).to_le_bytes());
        let collides = |[a, b, c, _]: &[u8; 4]| {
            a != b && b != c && a != c && hashes.slot(way, [*a, *b]) == hashes.slot(way, [*b, *c])
        };
        let [a, b, c, _] = triples.find(collides).unwrap();
        let mut filler = Filler::new(config, &[[a, b], [b, c]]);
        filler.block([a, b], way);
        filler.block([b, c], way);
        filler.go_to(a);
        [&filler.text[..], &[b, c, a, b, a, b, b, c, b, c, c]].concat()
    };
    (0..config.ways - 1).map(text_for).collect()
}
