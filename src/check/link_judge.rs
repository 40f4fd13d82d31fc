//! Judges a link's wire by the software's sender and receiver.

use crate::link::{Event, LONGEST_RECORD, Predictor, Receiver, Sender};
use lzwcore_hw::{Config, Fault};
use lzwcore_sim::{Geometry, Job, Rejection, Sink};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, BufRead, Cursor, Read};

/// A packet that has gone into the link, and how much of it has come out.
struct Sent {
    bytes: Vec<u8>,
    job: Job,
    arrived: usize,
}

struct Findings {
    sent: VecDeque<Sent>,
    receiver: Receiver,
    sender: Sender,
    records: u64,
    /// The bytes of each wire that the other has not reached yet: the link's, and the software's.
    wires: [Vec<u8>; 2],
    /// The first record whose frame is not the software's.
    first_difference: Option<u64>,
}

/// Sees a link's packets on their way in, and its wire on its way out.
pub struct LinkJudge {
    has_predictor: bool,
    /// A record may end anywhere.
    flushes: bool,
    findings: RefCell<Findings>,
}

impl LinkJudge {
    pub fn new(config: &Config, flushes: bool) -> io::Result<LinkJudge> {
        let (mut sender, mut wire) = (Sender::new(config.max_bits as u8)?, Vec::new());
        sender.send(&[], false, &mut wire);
        let findings = Findings {
            sent: VecDeque::new(),
            receiver: Receiver::new(),
            sender,
            records: 0,
            wires: [Vec::new(), wire],
            first_difference: None,
        };
        Ok(LinkJudge { has_predictor: config.has_predictor(), flushes, findings: findings.into() })
    }

    /// Expects `packet`, which is in memory, and gives it back for the link to read.
    pub fn watch(&self, mut packet: impl Read, job: Job) -> Box<dyn BufRead> {
        let mut bytes = Vec::new();
        packet.read_to_end(&mut bytes).ok();
        self.findings.borrow_mut().sent.push_back(Sent { bytes: bytes.clone(), job, arrived: 0 });
        Box::new(Cursor::new(bytes))
    }

    fn read(&self, mut wire: &[u8]) -> Result<(), String> {
        let Findings { sent, receiver, sender, records, wires, first_difference } =
            &mut *self.findings.borrow_mut();
        wires[0].extend(wire);
        while let Some(event) = receiver.receive(&mut wire) {
            *records += 1;
            let (record, packet) = match (event, sent.front_mut()) {
                (Event::Record(record), Some(packet)) => (record, packet),
                (Event::Record(_), None) => return Err(format!("record {records} was never sent")),
                (Event::Loss(loss), _) => return Err(format!("record {records} is lost: {loss}")),
            };
            let rest = &packet.bytes[packet.arrived..];
            let length =
                if self.flushes { record.bytes.len() } else { LONGEST_RECORD }.min(rest.len());
            let is_marked = packet.arrived == 0 && !packet.job.resumes;
            if (record.bytes, record.is_marked) != (&rest[..length], is_marked) {
                return Err(format!("record {records} is not the one that was sent"));
            }
            let Geometry { pixel_bytes, sample_bytes, big_endian, .. } = packet.job.geometry();
            sender.set_predictor(
                Predictor::new(pixel_bytes, sample_bytes, big_endian)
                    .ok()
                    .filter(|_| self.has_predictor),
            );
            sender.send(record.bytes, is_marked, &mut wires[1]);
            packet.arrived += length;
            if packet.arrived == packet.bytes.len() {
                sent.pop_front();
            }
            let common = wires[0].len().min(wires[1].len());
            if wires[0][..common] != wires[1][..common] {
                first_difference.get_or_insert(*records);
            }
            wires.iter_mut().for_each(|wire| {
                drop(wire.drain(..if first_difference.is_some() { wire.len() } else { common }))
            });
        }
        receiver
            .loss()
            .map_or(Ok(()), |loss| Err(format!("record {} is lost: {loss}", *records + 1)))
    }

    /// The wire must be the software's only if it `is_exact`, since no entry was dropped.
    pub fn verdict(self, is_exact: bool) -> Result<(), String> {
        let Findings { sent, receiver, records, first_difference, .. } = self.findings.into_inner();
        match (receiver.finish(), first_difference.filter(|_| is_exact)) {
            (Some(loss), _) => Err(format!("record {} is lost: {loss}", records + 1)),
            _ if !sent.is_empty() => Err(format!("record {} never came", records + 1)),
            (_, Some(record)) => {
                Err(format!("the frame of record {record} is not the software sender's"))
            }
            _ => Ok(()),
        }
    }
}

impl Sink for &LinkJudge {
    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.read(bytes).map_err(|cause| io::Error::other(Rejection(cause)))
    }

    fn end(&mut self, _: Option<Fault>) -> io::Result<()> {
        Ok(())
    }
}
