//! A core as the test bench sees it.

use crate::Mismatch;

/// The input ports in one cycle. The layout is shared with `verilator/shim.cpp`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Inputs {
    pub s_axis_tdata: u32,
    pub s_axis_tkeep: u8,
    pub s_axis_tvalid: bool,
    pub s_axis_tlast: bool,
    pub literal_bits: u8,
    pub m_axis_tready: bool,
    pub rst: bool,
}

/// The output ports in one cycle. The layout is shared with `verilator/shim.cpp`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Outputs {
    pub m_axis_tdata: u32,
    pub code_count: u32,
    pub clear_count: u32,
    pub dropped_entries: u32,
    pub m_axis_tkeep: u8,
    pub m_axis_tvalid: bool,
    pub m_axis_tlast: bool,
    pub s_axis_tready: bool,
    pub error_code: u8,
    pub stall: u8,
}

impl Outputs {
    /// Each port's name and value, with the beat zeroed unless it is valid.
    pub fn signals(&self) -> [(&'static str, u32); 10] {
        let beat = if self.m_axis_tvalid { *self } else { Outputs::default() };
        [
            ("s_axis_tready", self.s_axis_tready.into()),
            ("m_axis_tvalid", self.m_axis_tvalid.into()),
            ("m_axis_tlast", beat.m_axis_tlast.into()),
            ("m_axis_tkeep", beat.m_axis_tkeep.into()),
            ("m_axis_tdata", beat.m_axis_tdata),
            ("error_code", self.error_code.into()),
            ("stall", self.stall.into()),
            ("code_count", self.code_count),
            ("clear_count", self.clear_count),
            ("dropped_entries", self.dropped_entries),
        ]
    }
}

/// Anything that has a core's ports: the model, Verilator's build, or both in lock step.
pub trait Device {
    /// Applies `inputs`, samples the outputs, and then lets the clock rise.
    fn cycle(&mut self, inputs: &Inputs) -> Result<Outputs, Box<Mismatch>>;
}

impl<D: Device + ?Sized> Device for Box<D> {
    fn cycle(&mut self, inputs: &Inputs) -> Result<Outputs, Box<Mismatch>> {
        (**self).cycle(inputs)
    }
}
