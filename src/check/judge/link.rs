//! Judges a link's wire by the software's sender and receiver.

use super::Judge;
use super::forgetful::LinkLosses;
use crate::link::{Event, LONGEST_RECORD, Predictor, Receiver, Sender};
use lzwcore_hw::{Config, Fault};
use lzwcore_sim::{Geometry, Job, Losses};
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
    losses: Losses,
    records: u64,
    /// The bytes of each wire that the other has not reached yet: the link's, and the software's.
    wires: [Vec<u8>; 2],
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
            losses: Losses::new(config),
            records: 0,
            wires: [Vec::new(), wire],
        };
        Ok(LinkJudge { has_predictor: config.has_predictor(), flushes, findings: findings.into() })
    }
}

impl<'a> Judge<'a> for LinkJudge {
    /// A link's packets are in memory.
    fn watch(
        &self,
        mut packet: Box<dyn BufRead + 'a>,
        job: Job,
    ) -> io::Result<Box<dyn BufRead + 'a>> {
        let mut bytes = Vec::new();
        packet.read_to_end(&mut bytes)?;
        self.findings.borrow_mut().sent.push_back(Sent { bytes: bytes.clone(), job, arrived: 0 });
        Ok(Box::new(Cursor::new(bytes)))
    }

    fn bytes(&self, mut wire: &[u8]) -> Result<(), String> {
        let Findings { sent, receiver, sender, losses, records, wires } =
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
            sender.send_forgetting(record.bytes, is_marked, &mut LinkLosses(losses), &mut wires[1]);
            packet.arrived += length;
            if packet.arrived == packet.bytes.len() {
                sent.pop_front();
            }
            let common = wires[0].len().min(wires[1].len());
            if wires[0][..common] != wires[1][..common] {
                return Err(format!("the frame of record {records} is not the software sender's"));
            }
            wires.iter_mut().for_each(|wire| drop(wire.drain(..common)));
        }
        receiver
            .loss()
            .map_or(Ok(()), |loss| Err(format!("record {} is lost: {loss}", *records + 1)))
    }

    fn end(&self, _: Option<Fault>) -> Result<(), String> {
        Ok(())
    }

    fn verdict(&self) -> Result<u64, String> {
        let Findings { sent, receiver, records, .. } = &mut *self.findings.borrow_mut();
        match std::mem::take(receiver).finish() {
            Some(loss) => Err(format!("record {} is lost: {loss}", *records + 1)),
            None if !sent.is_empty() => Err(format!("record {} never came", *records + 1)),
            None => Ok(0),
        }
    }
}
