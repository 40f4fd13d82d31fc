//! Records each step of the codec on a short text, for `lzwcore trace`.
//!
//! The text goes through the encoder's own trie and relabeler a symbol at a time, and the words
//! through the decoder's own resolver and dictionary.

use super::decode::reference::Reference;
use super::decode::resolver::Resolver;
use super::decode::strings::Strings;
use super::dialect::Dialect;
use super::encode::bit_writer::BitWriter;
use super::encode::framer::Framer;
use super::encode::relabeler::{Name, Relabeler, bit_length};
use super::encode::trie::Trie;
use super::options::Format;
use super::recycler::Placement;

/// Keeps the dictionary from filling, and the step table readable.
pub const LONGEST_TEXT: usize = 10_000;
const MAX_BITS: u8 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variant {
    Lzw,
    Multilevel,
    Rrlzw,
}

#[derive(Clone, Copy, Debug)]
pub enum Alphabet {
    /// Symbols 0..n, which the papers number from 1.
    Numbered(u32),
    /// All bytes, each its own code.
    Bytes,
}

/// A dictionary entry that a step adds, or in RRLZW may replace.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub code: u32,
    pub string: Vec<u8>,
    pub replaces: bool,
}

#[derive(Clone, Debug)]
pub struct EncoderStep {
    pub string: Vec<u8>,
    pub is_known: bool,
    pub entry: Option<Entry>,
    /// The words sent, and the phrase that they stand for.
    pub output: Option<(Vec<u32>, Vec<u8>)>,
}

#[derive(Clone, Debug)]
pub struct DecoderStep {
    pub words: Vec<u32>,
    pub string: Vec<u8>,
    /// The entry that this string's first symbol completes.
    pub entry: Option<Entry>,
}

#[derive(Clone, Debug, Default)]
pub struct Trace {
    pub encoder: Vec<EncoderStep>,
    pub decoder: Vec<DecoderStep>,
    /// The size in the papers' measure: the words, and 8 bits for each symbol of a given alphabet.
    pub bits: u64,
}

/// A phrase on its way from the encoder to the decoder.
struct Sent {
    node: u32,
    name: Option<Name>,
    words: Vec<u32>,
}

struct Tracer {
    symbols: u32,
    /// What is added to a node's number to give its code.
    base: u32,
    relabeler: Option<Relabeler>,
    sent: Vec<Sent>,
    trace: Trace,
}

/// Traces `text`, which has at most [`LONGEST_TEXT`] symbols, all within `alphabet`.
pub fn run(text: &[u8], alphabet: Alphabet, variant: Variant) -> Trace {
    let (symbols, base) = match alphabet {
        Alphabet::Numbered(symbols) => (symbols, 1),
        Alphabet::Bytes => (256, 0),
    };
    let relabeler = (variant == Variant::Rrlzw).then(|| Relabeler::new(symbols));
    let mut tracer = Tracer { symbols, base, relabeler, sent: Vec::new(), trace: Trace::default() };
    tracer.encode(text);
    tracer.decode();

    let Tracer { sent, mut trace, .. } = tracer;
    let entries = trace.encoder.iter().filter_map(|step| step.entry.as_ref());
    let highest = entries.map(|entry| entry.code).max().unwrap_or(symbols);
    let words = sent.iter().map(|phrase| phrase.words.len() as u64).sum::<u64>();
    trace.bits = match variant {
        Variant::Multilevel => multilevel_bits(&sent),
        Variant::Lzw | Variant::Rrlzw => words * u64::from(bit_length(highest)),
    } + u64::from(8 * symbols * base);
    trace
}

fn multilevel_bits(sent: &[Sent]) -> u64 {
    let mut framer = Framer::new(Dialect::new(Format::Multilevel, MAX_BITS));
    let mut bits = BitWriter::new(false);
    let width_of = |phrase: &Sent| {
        let width = framer.word_bits();
        framer.put(&[phrase.node], &mut bits);
        u64::from(width)
    };
    sent.iter().map(width_of).sum()
}

impl Tracer {
    fn encode(&mut self, text: &[u8]) {
        let mut trie = Trie::new(MAX_BITS.into());
        let mut next_node = self.symbols;
        let mut start = 0;
        for end in 0..text.len() {
            let mut code = [0];
            let string = text[start..=end].to_vec();
            let (_, ended) =
                trie.scan(&text[end..=end], &mut code, (self.symbols, next_node), |_| {
                    Placement::Fresh(next_node)
                });
            if ended == 1 {
                let (words, holder, replaces) = self.send(code[0], next_node);
                let entry = Some(Entry { code: holder, string: string.clone(), replaces });
                let output = Some((words, text[start..end].to_vec()));
                self.trace.encoder.push(EncoderStep { string, is_known: false, entry, output });
                next_node += 1;
                start = end;
            }
            let string = text[start..=end].to_vec();
            self.trace.encoder.push(EncoderStep {
                string,
                is_known: true,
                entry: None,
                output: None,
            });
        }
        if let Some(node) = trie.take_current() {
            let string = text[start..].to_vec();
            let (words, ..) = self.send(node, next_node);
            let output = Some((words, string.clone()));
            self.trace.encoder.push(EncoderStep { string, is_known: false, entry: None, output });
        }
    }

    /// The words for `node`, the entry that takes the new string, and whether it held another.
    fn send(&mut self, node: u32, new_node: u32) -> (Vec<u32>, u32, bool) {
        let named = self.relabeler.as_mut().map(|relabeler| relabeler.name(node));
        let (words, holder) = match named {
            None => (vec![node + self.base], new_node + self.base),
            Some((name, holder)) if name.is_escape() => (vec![0, name.entry, name.length], holder),
            Some((name, holder)) => (vec![name.entry], holder),
        };
        let replaces = words == [holder];
        self.sent.push(Sent { node, name: named.map(|(name, _)| name), words: words.clone() });
        (words, holder, replaces)
    }

    fn decode(&mut self) {
        let mut strings = Strings::with_literals(self.symbols);
        let mut resolver = Resolver::new(self.symbols, 1 << MAX_BITS);
        // The node under construction, its entry's code, and whether that entry held another string.
        let mut pending: Option<(u32, u32, bool)> = None;
        for (sent, new_node) in self.sent.iter().zip(self.symbols..) {
            let (phrase, holder) = match sent.name {
                Some(name) => resolver.resolve(name),
                None => (
                    Reference { code: sent.node, length: None, slot: Some(new_node) },
                    new_node + self.base,
                ),
            };
            let mut string = Vec::new();
            strings.expand_into(strings.phrase(phrase), &mut string);
            let entry = pending.map(|(node, code, replaces)| Entry {
                code,
                string: strings.spell(node),
                replaces,
            });
            self.trace.decoder.push(DecoderStep { words: sent.words.clone(), string, entry });
            pending = Some((new_node, holder, sent.words == [holder]));
        }
    }
}
