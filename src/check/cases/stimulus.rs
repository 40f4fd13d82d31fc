//! One packet of a case, and how plain bytes become one that a design can take.

use crate::check::codes::{CodeReader, Composer, Grammar, Habits};
use crate::check::offer::Offer;
use crate::check::setup::Setup;
use crate::check::software::{software_stream, with_literal_bits};
use fastrand::Rng;
use lzwcore_hw::Core;
use lzwcore_sim::{Geometry, Job, Shape};
use serde::{Deserialize, Serialize};
use std::io::Read;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stimulus {
    pub decodes: bool,
    pub literal_bits: u8,
    /// A design with streams is reset in place of the packet's last beat.
    pub is_abandoned: bool,
    /// A link gets the packet with `s_axis_tuser`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_marked: bool,
    pub bytes: Vec<u8>,
    /// The values of `row_bytes`, `pixel_bytes`, `sample_bytes` and `big_endian`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub geometry: Option<(u32, u8, u8, bool)>,
}

impl Stimulus {
    pub fn job(&self) -> Job {
        let (row_bytes, pixel_bytes, sample_bytes, big_endian) = self.geometry.unwrap_or_default();
        Job::from(self.literal_bits).with_geometry(Geometry {
            row_bytes,
            pixel_bytes,
            sample_bytes,
            big_endian,
        })
    }

    pub fn offer(&self, setup: &Setup) -> Offer<'_> {
        let job = Job { resumes: setup.config.is_link && !self.is_marked, ..self.job() };
        Offer { is_abandoned: self.is_abandoned, ..Offer::new(&self.bytes[..], job) }
    }
}

/// Makes the packets for one design. That of a user has a `shape`.
pub struct Maker<'a> {
    pub setup: &'a Setup,
    pub shape: Option<Shape>,
    pub random: Rng,
    pub literal_bits: u8,
}

impl<'a> Maker<'a> {
    pub fn new(setup: &'a Setup, shape: Option<Shape>, seed: u64) -> Maker<'a> {
        Maker { setup, shape, random: Rng::with_seed(seed), literal_bits: setup.literal_bits }
    }

    pub fn decodes(&self) -> bool {
        self.setup.config.core == Core::Decoder
    }

    /// A memory top's traffic is not that of a source and a sink.
    pub fn has_streams(&self) -> bool {
        self.setup.accelerator.is_none()
    }

    /// The grammar of the design's codes, unless its format is framed.
    pub fn grammar(&self) -> Option<Grammar> {
        let Setup { config, claims, software, .. } = self.setup;
        claims
            .fixed_grammar(config)
            .or(Grammar::of(&with_literal_bits(software, self.literal_bits)))
    }

    /// Whether the stream of no data can go in and come out. An empty packet needs `tkeep`.
    pub fn carries_no_data(&self) -> bool {
        let plain = usize::from(self.decodes());
        let has_codes = self.grammar().is_some_and(|it| it.is_z() || it.end_code.is_some());
        let allows =
            |shape: Shape| shape.has_keep[plain] && (shape.has_keep[1 - plain] || has_codes);
        !self.setup.config.is_link && self.shape.is_none_or(allows)
    }

    /// Noise keeps an engine busy for long, and then a small alphabet makes it use its entries.
    pub fn mixed(&mut self, size: usize) -> Vec<u8> {
        let alphabet = |index| if index < size / 2 { self.literal_bits } else { 2 };
        (0..size).map(|at| self.random.u8(..) >> (8 - alphabet(at))).collect()
    }

    pub fn noise(&mut self, size: usize) -> Vec<u8> {
        (0..size).map(|_| self.random.u8(..)).collect()
    }

    /// Packets of mixed data of these sizes.
    pub fn packets(&mut self, sizes: impl IntoIterator<Item = usize>) -> Vec<Stimulus> {
        let shortest = usize::from(!self.carries_no_data());
        let packet = |size: usize| {
            let plain = self.mixed(size.max(shortest));
            self.packet(&plain)
        };
        sizes.into_iter().map(packet).collect()
    }

    /// As `packets`, and for a design with a predictor as rows of 32 RGB pixels.
    pub fn predicted_packets(&mut self, sizes: impl IntoIterator<Item = usize>) -> Vec<Stimulus> {
        let geometry = self.setup.config.has_predictor().then_some((96, 3, 1, false));
        self.packets(sizes).into_iter().map(|packet| Stimulus { geometry, ..packet }).collect()
    }

    /// The packet whose data is `plain`. A decoder gets it as our own encoders write it.
    pub fn packet(&mut self, plain: &[u8]) -> Stimulus {
        match self.setup.claims.fixed_grammar(&self.setup.config) {
            Some(grammar) => self.composed(plain, grammar, &Habits::default()),
            None => {
                let (software, bits) = (self.setup.software, self.literal_bits);
                self.fitted(plain, |plain| software_stream(&software, bits, plain))
            }
        }
    }

    /// As `packet`, but as an encoder with these habits writes it.
    pub fn composed(&mut self, plain: &[u8], grammar: Grammar, habits: &Habits) -> Stimulus {
        let seed = self.random.u64(..);
        self.fitted(plain, |plain| compose(plain, grammar, habits, seed))
    }

    /// For textbook LZW: whether `stimulus` is what `packet` makes of some data that the design can take.
    pub fn could_make(&mut self, stimulus: &Stimulus) -> bool {
        let mut plain = stimulus.bytes.clone();
        if let Some(grammar) = self.grammar().filter(|_| self.decodes()) {
            plain.clear();
            CodeReader::new(grammar).decode(&stimulus.bytes[..]).read_to_end(&mut plain).ok();
        }
        (self.carries_no_data() || !plain.is_empty()) && self.packet(&plain).bytes == stimulus.bytes
    }

    /// The start of `plain` that the design can take as one packet, with each byte cut to a literal.
    pub fn within_limits(&self, plain: &[u8]) -> Vec<u8> {
        let (Setup { software, config, claims, .. }, bits) = (self.setup, self.literal_bits);
        let encode = |plain: &[u8]| match claims.fixed_grammar(config) {
            _ if claims.max_packet.is_none() => Vec::new(),
            Some(grammar) => compose(plain, grammar, &Habits::default(), 0),
            None => software_stream(software, bits, plain),
        };
        self.cut(plain, claims.max_packet.unwrap_or(usize::MAX), encode).0
    }

    fn fitted(&self, plain: &[u8], encode: impl Fn(&[u8]) -> Vec<u8>) -> Stimulus {
        let Setup { accelerator, claims, .. } = self.setup;
        // Each engine's job, with its output, must be in memory at the same time.
        let share = accelerator.map(|own| (1 << own.address_bits.min(30)) / (4 * own.pool_size));
        let (plain, stream) =
            self.cut(plain, claims.max_packet.or(share).unwrap_or(usize::MAX), encode);
        Stimulus {
            decodes: self.decodes(),
            literal_bits: self.literal_bits,
            is_abandoned: false,
            is_marked: false,
            bytes: stream.unwrap_or(plain),
            geometry: None,
        }
    }

    /// At most `most` bytes of `plain`, and for a decoder their stream, which is no longer if it can be.
    fn cut(
        &self,
        plain: &[u8],
        most: usize,
        encode: impl Fn(&[u8]) -> Vec<u8>,
    ) -> (Vec<u8>, Option<Vec<u8>>) {
        let literal = |byte: &u8| byte & u8::MAX >> (8 - self.literal_bits);
        let mut plain: Vec<u8> = plain.iter().take(most).map(literal).collect();
        loop {
            match self.decodes().then(|| encode(&plain)) {
                Some(stream) if stream.len() > most && plain.len() > 1 => {
                    plain.truncate((plain.len() * most / stream.len()).max(1))
                }
                stream => return (plain, stream),
            }
        }
    }
}

fn compose(plain: &[u8], grammar: Grammar, habits: &Habits, seed: u64) -> Vec<u8> {
    let mut stream = Vec::new();
    Composer::new(grammar, habits.clone(), seed).encode(plain).read_to_end(&mut stream).ok();
    stream
}
