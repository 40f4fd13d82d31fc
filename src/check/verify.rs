//! Chooses the packets with which one input checks a core. The harness has them judged.

use super::cases::Maker;
use super::codes::{Composer, Grammar, Habits};
use super::harness::{Harness, Simulator};
use super::input::Input;
use super::link;
use super::offer::Offer;
use super::packet::InputPackets;
use super::picture::{Conversion, Strips, by_rows};
use super::run::{Delivery, run, wider_or_narrower};
use super::samples::{sample_packets, sample_records};
use super::setup::Setup;
use super::software::{encoded, with_literal_bits};
use super::verdict::{RunError, Verdict};
use crate::image::offload::Packet;
use crate::{Decoder, Encoder, Format, Options, Reader};
use indicatif::ProgressBar;
use lzwcore_files::identified::{Identified, holds_lzw, read_container};
use lzwcore_files::kind::Kind;
use lzwcore_files::spool::Spooled;
use lzwcore_hw::{Config, Core, Design};
use lzwcore_sim::{Report, Shape};
use std::io::{self, BufRead, BufReader, Read};

const SAMPLE_FLUSH_CYCLES: u32 = 23;
const MOST_LISTED_REFUSALS: usize = 10;

pub struct Outcome {
    pub result: Result<Report, Verdict>,
    /// The decoder was given plain data, which software compressed first.
    pub was_compressed_first: bool,
    /// The tops that got the input's packets. A compressed file chooses its own decoder.
    pub ran_on: Vec<Design>,
}

struct Check<'a> {
    setup: &'a Setup,
    input: &'a Input,
    progress: &'a ProgressBar,
    was_compressed_first: bool,
    ran_on: Vec<Design>,
}

pub fn verify(harness: &Harness, setup: &Setup, input: &Input, progress: &ProgressBar) -> Outcome {
    let mut check =
        Check { setup, input, progress, was_compressed_first: false, ran_on: Vec::new() };
    let result = check.perform(harness);
    if let Err(Verdict::Unchecked(RunError::NoDevice(_))) = result {
        check.ran_on.clear();
    }
    Outcome { result, was_compressed_first: check.was_compressed_first, ran_on: check.ran_on }
}

fn unless_lost(report: Report, mut losses: Vec<String>) -> Result<Report, Verdict> {
    if losses.len() > MOST_LISTED_REFUSALS {
        let unlisted = losses.drain(MOST_LISTED_REFUSALS..).count();
        losses.push(format!("and {unlisted} more"));
    }
    if losses.is_empty() { Ok(report) } else { Err(Verdict::Refused(losses.join("; "))) }
}

impl Check<'_> {
    fn perform(&mut self, harness: &Harness) -> Result<Report, Verdict> {
        let Check { setup, input, .. } = *self;
        if let Some(check) = input.check() {
            self.ran_on = vec![setup.design()];
            return check.verify(harness, setup);
        }
        if setup.config.is_link {
            self.ran_on = vec![setup.design()];
            return self.link(harness);
        }
        input.admit(setup)?;
        if let Some(shape) = harness.shape(&setup.design()) {
            self.check_fit(shape)?;
        }
        let mut reader = input.open()?;
        if let Some(grammar) = setup.claims.fixed_grammar(&setup.config) {
            return self.textbook(harness, grammar, reader);
        }
        // An image decoder checks the streams of a GIF or PDF file as any other decoder does.
        let kind = Kind::of(reader.fill_buf()?);
        let has_bare_streams = matches!(kind, Kind::Gif | Kind::Pdf | Kind::LatePdf);
        match setup.config.core {
            _ if input.is_sample && setup.config.has_predictor() => self.picture(harness),
            Core::Decoder if has_bare_streams => self.decoder(harness, reader),
            _ if setup.config.is_image && !input.is_sample => self.picture(harness),
            Core::Decoder => self.decoder(harness, reader),
            Core::Encoder => match self.run(harness, InputPackets::to_encode(setup, reader)) {
                // Software also says which byte is too wide.
                Err(Verdict::Refused(cause)) => {
                    let mut stream = Reader::new(input.open()?, Encoder::new(&setup.software)?);
                    io::copy(&mut stream, &mut io::sink())?;
                    Err(Verdict::Refused(cause))
                }
                other => other,
            },
        }
    }

    /// No file is in textbook LZW, so each is plain data.
    fn textbook(
        &mut self,
        harness: &Harness,
        grammar: Grammar,
        plain: impl BufRead,
    ) -> Result<Report, Verdict> {
        let (setup, plain) = (self.setup, self.progress.wrap_read(plain));
        (self.ran_on, self.was_compressed_first) =
            (vec![setup.design()], setup.config.core == Core::Decoder);
        let offer = if self.was_compressed_first {
            let composer = Composer::new(grammar, Habits::default(), 0);
            Offer::new(BufReader::new(composer.encode(plain)), 8.into())
        } else {
            Offer::new(plain, 8.into())
        };
        let mut nowhere = link::Wire(&mut io::sink());
        Ok(harness.run(
            &setup.design(),
            &setup.config,
            &mut std::iter::once(offer),
            &mut nowhere,
        )?)
    }

    /// Unless the user says how, a sample is cut into records of every kind.
    fn link(&self, harness: &Harness) -> Result<Report, Verdict> {
        let Check { setup, input, .. } = *self;
        let mut conditions = harness.conditions;
        if input.is_flushed && conditions.traffic.flush_cycles == 0 {
            conditions.traffic.flush_cycles = SAMPLE_FLUSH_CYCLES;
        }
        let (harness, mut reader) = (&harness.under(conditions), input.open()?);
        if !input.is_sample || conditions.at_lines || conditions.record_bytes.is_some() {
            return Ok(link::run(
                harness,
                setup,
                reader,
                &|count| self.progress.inc(count),
                &mut io::sink(),
            )?);
        }
        let mut bytes = Vec::new();
        self.progress.inc(reader.read_to_end(&mut bytes)? as u64);
        Ok(link::send(harness, setup, sample_records(&bytes).into_iter(), &mut io::sink())?)
    }

    /// What a user's own design does with bad input is not known, so it gets none.
    fn check_fit(&self, shape: Shape) -> Result<(), Verdict> {
        let Check { setup, input, .. } = *self;
        let refuse = |cause: &str| Err(Verdict::Refused(cause.into()));
        let identified = Identified::new(input.open()?)?;
        let stated_bits = identified.start.get(2).map_or(0, |flags| usize::from(flags & 0x1f));
        match (setup.config.core, identified.kind) {
            _ if input.size == 0 && !Maker::new(setup, Some(shape), 0).carries_no_data() => {
                refuse("it is empty, and an empty packet needs tkeep")?
            }
            _ if input.is_sample && setup.config.has_predictor() && !shape.has_geometry => refuse(
                "the samples need the ports of the geometry; add --port row_bytes=NAME and the others, or give pictures of the design's own geometry",
            )?,
            _ if setup.claims.fixed.is_some() || (setup.config.is_image && !input.is_sample) => {}
            (Core::Decoder, Kind::Z) if stated_bits > setup.config.max_bits => refuse(&format!(
                "its codes are too wide for the design: {}",
                wider_or_narrower(stated_bits, &setup.config)
            ))?,
            (Core::Decoder, kind @ (Kind::Z | Kind::Framed)) => {
                let options = Options::new(if kind == Kind::Z { Format::Z } else { Format::Rrlzw });
                io::copy(
                    &mut Reader::new(identified.into_reader(), Decoder::new(&options)?),
                    &mut io::sink(),
                )?;
            }
            (Core::Decoder, _) => {}
            (Core::Encoder, _) => {
                io::copy(
                    &mut Reader::new(identified.into_reader(), Encoder::new(&setup.software)?),
                    &mut io::sink(),
                )?;
            }
        }
        Ok(())
    }

    /// A compressed file can choose another decoder of ours, but not another design of the user's.
    fn check_format(&self, harness: &Harness, config: &Config) -> Result<(), Verdict> {
        let own = self.setup.config;
        if harness.simulator != Simulator::DataAlone
            || (config.format, config.early_change) == (own.format, own.early_change)
        {
            return Ok(());
        }
        Err(Verdict::Refused(format!(
            "it is for `{}`, but the design is checked as `{}`",
            config.settings(),
            own.settings()
        )))
    }

    fn run(&mut self, harness: &Harness, packets: InputPackets) -> Result<Report, Verdict> {
        packets.all.iter().try_for_each(|packet| self.check_format(harness, &packet.config))?;
        self.ran_on = packets.designs();
        let mut delivery = Delivery::to(io::sink());
        let advance = |count| self.progress.inc(if self.was_compressed_first { 0 } else { count });
        let report = run(harness, &packets.all, &advance, &mut delivery)?;
        unless_lost(report, [delivery.losses, packets.losses].concat())
    }

    fn decoder(&mut self, harness: &Harness, input: impl BufRead) -> Result<Report, Verdict> {
        let (setup, input, mut storage) = (self.setup, Identified::new(input)?, Vec::new());
        match input.kind {
            Kind::Z | Kind::Framed | Kind::Gif | Kind::Tiff | Kind::Pdf => {
                self.run(harness, InputPackets::to_decode(setup, input, &mut storage)?)
            }
            Kind::LatePdf => match read_container(input.into_reader())? {
                file if holds_lzw(&file) => {
                    self.run(harness, InputPackets::of_container(setup, &file)?)
                }
                file => self.round_trip(harness, &file[..]),
            },
            Kind::Foreign(_) | Kind::Pnm | Kind::Unknown => {
                self.round_trip(harness, input.into_reader())
            }
        }
    }

    fn round_trip(&mut self, harness: &Harness, plain: impl BufRead) -> Result<Report, Verdict> {
        self.was_compressed_first = true;
        let (setup, mut storage) = (self.setup, Vec::new());
        let stream = Reader::new(self.progress.wrap_read(plain), Encoder::new(&setup.software)?);
        let stream = Identified::bare(BufReader::new(stream))?;
        self.run(harness, InputPackets::to_decode(setup, stream, &mut storage)?)
    }

    fn picture(&mut self, harness: &Harness) -> Result<Report, Verdict> {
        let (strips, losses) = self.strips()?;
        self.check_format(harness, &strips.config)?;
        self.ran_on = vec![strips.design];
        let (_, report) =
            strips.run(harness, (&|count| self.progress.inc(count), self.input.size))?;
        unless_lost(report, losses)
    }

    /// The packets of a picture, and what it lacks if it is damaged.
    fn strips(&mut self) -> Result<(Strips, Vec<String>), Verdict> {
        let (setup, mut file) = (self.setup, self.input.seekable()?);
        let decodes = setup.config.core == Core::Decoder;
        let (mut packets, losses) = if self.input.is_sample {
            (sample_packets(Spooled::of(&mut file)?), Vec::new())
        } else if decodes && let Some(own) = Conversion::of_lzw(setup, &mut *file)? {
            return Ok((own.strips, own.report.losses));
        } else {
            let Conversion { strips, report, .. } = Conversion::to_encode(setup, &mut *file, None)?;
            (strips.packets, report.losses)
        };
        self.was_compressed_first = decodes;
        let mut streams = Spooled::default();
        for Packet { bytes, rows, .. } in packets.iter_mut().filter(|_| decodes) {
            if let Some(geometry) = rows.geometry {
                *bytes = by_rows(bytes, geometry, &mut streams, |rows| {
                    *rows = geometry.differences(rows)
                })?;
            }
            let options = with_literal_bits(&setup.software, rows.literal_bits);
            io::copy(&mut encoded(&options, bytes.reader())?, &mut streams)?;
            *bytes = streams.cut();
        }
        Ok((Strips::new(setup, setup.config, packets), losses))
    }
}
