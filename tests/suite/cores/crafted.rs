//! Input built against the hashes of the bank in which either matcher keeps its pairs.

use lzwcore_hw::Config;
use lzwcore_hw::engine::encoder::pipelined::hash::Strings;
use lzwcore_sim::model::engine::encoder::wide::way::{Key, Way};
use std::collections::HashSet;

type Pair = [u8; 2];

/// For each way, the slot of each pair.
fn pair_slots(config: &Config) -> Vec<Vec<usize>> {
    let of_way = |way| {
        if config.is_pipelined() {
            let flip = |slots: Vec<usize>, column| {
                slots.iter().copied().chain(slots.iter().map(|slot| slot ^ column)).collect()
            };
            return Strings::Pairs.columns(config, way).into_iter().fold(vec![0], flip);
        }
        let way = Way::new(config, 1, way);
        let key = |[first, second]: Pair| Key { anchor: first.into(), bytes: second.into() };
        (0..=u16::MAX).map(|pair| way.address(key(pair.to_le_bytes()))).collect()
    };
    (0..pair_ways(config)).map(of_way).collect()
}

fn pair_ways(config: &Config) -> usize {
    if config.is_pipelined() { Strings::Pairs.ways(config) } else { config.ways }
}

/// Grows a text in which no pair recurs, so that each pair goes to its first free way.
struct Filler {
    ways: Vec<Vec<usize>>,
    text: Vec<u8>,
    used: HashSet<Pair>,
    taken: HashSet<(usize, usize)>,
}

impl Filler {
    /// The text will not contain the `reserved` pairs.
    fn new(config: &Config, reserved: &[Pair]) -> Filler {
        Filler {
            ways: pair_slots(config),
            text: vec![0],
            used: reserved.iter().copied().collect(),
            taken: HashSet::new(),
        }
    }

    fn slot(&self, way: usize, pair: Pair) -> (usize, usize) {
        (way, self.ways[way][usize::from(u16::from_le_bytes(pair))])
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
    filler.block(*b"zz", pair_ways(config));
    filler.go_to(b'z');
    filler.text
}

/// For each way, `count` texts in which two strings in a row want the same slot of that way,
/// and then both recur.
pub fn colliding_neighbours(config: &Config, count: usize) -> Vec<Vec<u8>> {
    let hashes = Filler::new(config, &[]);
    let text_for = |index: usize| {
        let way = index / count;
        let triples = (0..1_u32 << 24).map(|number| number.wrapping_mul(40_503).to_le_bytes());
        let collides = |[a, b, c, _]: &[u8; 4]| {
            a != b && b != c && a != c && hashes.slot(way, [*a, *b]) == hashes.slot(way, [*b, *c])
        };
        let [a, b, c, _] = triples.filter(collides).nth(index % count * 7).unwrap();
        let mut filler = Filler::new(config, &[[a, b], [b, c]]);
        filler.block([a, b], way);
        filler.block([b, c], way);
        filler.go_to(a);
        [&filler.text[..], &[b, c, a, b, a, b, b, c, b, c, c]].concat()
    };
    (0..pair_ways(config) * count).map(text_for).collect()
}

/// A short `.Z` stream with every value of each byte of its header.
pub fn every_z_header() -> impl Iterator<Item = Vec<u8>> {
    (0..3).flat_map(|place| {
        (0..=255).map(move |value| {
            let mut stream = vec![0x1f, 0x9d, 0x8c, b'a', 0, 2];
            stream[place] = value;
            stream
        })
    })
}

/// Streams cut at each of enough bytes in a row that, at each width, a code meets the end in every place.
pub fn cuts_at_every_width(stream: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    [100, 320, 960, 2360]
        .into_iter()
        .flat_map(|start| start..start + 48)
        .map(|length| stream[..length].to_vec())
}

/// `slow` ends with long strings, and behind it wait all trains of three `.Z` packets that end in different ways.
pub fn queued_endings(slow: &[u8]) -> Vec<Vec<u8>> {
    let endings: [&[u8]; 4] = [b"", b"\x1f\x9d\x8c", b"\x1f\x9d\x90", b"\x1f\x9d\x8c\xff\xff"];
    (0..64)
        .flat_map(|train| [slow, endings[train % 4], endings[train / 4 % 4], endings[train / 16]])
        .map(Vec::from)
        .collect()
}
