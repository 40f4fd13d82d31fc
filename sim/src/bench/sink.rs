//! Where a bench's output goes.

use lzwcore_hw::Fault;
use std::io;

/// Takes the output packets, in pieces.
pub trait Sink {
    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()>;
    fn end(&mut self, fault: Option<Fault>) -> io::Result<()>;

    /// The design has been reset, so a packet that is not whole never will be.
    fn reset(&mut self) {}

    /// Whether a byte of the open packet is wrong, though the sink reads on to find out how.
    fn has_doubts(&self) -> bool {
        false
    }
}

impl<S: Sink + ?Sized> Sink for &mut S {
    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        (**self).bytes(bytes)
    }

    fn end(&mut self, fault: Option<Fault>) -> io::Result<()> {
        (**self).end(fault)
    }

    fn reset(&mut self) {
        (**self).reset();
    }

    fn has_doubts(&self) -> bool {
        (**self).has_doubts()
    }
}

/// One output packet, as collected by `Vec<Packet>`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Packet {
    pub bytes: Vec<u8>,
    pub fault: Option<Fault>,
    pub is_complete: bool,
}

impl Sink for Vec<Packet> {
    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        match self.last_mut() {
            Some(open) if !open.is_complete => open.bytes.extend(bytes),
            _ => self.push(Packet { bytes: bytes.to_vec(), ..Packet::default() }),
        }
        Ok(())
    }

    fn end(&mut self, fault: Option<Fault>) -> io::Result<()> {
        let open = self.pop_if(|packet| !packet.is_complete).unwrap_or_default();
        self.push(Packet { fault, is_complete: true, ..open });
        Ok(())
    }

    fn reset(&mut self) {
        self.pop_if(|packet| !packet.is_complete);
    }
}

/// Both sinks get every packet.
impl<A: Sink, B: Sink> Sink for (A, B) {
    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.bytes(bytes).and_then(|()| self.1.bytes(bytes))
    }

    fn end(&mut self, fault: Option<Fault>) -> io::Result<()> {
        self.0.end(fault).and_then(|()| self.1.end(fault))
    }

    fn reset(&mut self) {
        self.0.reset();
        self.1.reset();
    }

    fn has_doubts(&self) -> bool {
        self.0.has_doubts() || self.1.has_doubts()
    }
}
