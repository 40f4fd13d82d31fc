//! A whole core in rust-hdl's own simulator: slow, but it needs no compiling.

use lzwcore_hw::Config;
use lzwcore_hw::kit::{Block, Word, simulate};
use lzwcore_hw::shell::Shell;
use lzwcore_sim::{Device, Failure, Inputs, Outputs};

pub struct Circuit(Box<Shell>);

impl Circuit {
    pub fn new(config: &Config) -> Circuit {
        Circuit(Box::new(Shell::new(config)))
    }

    fn set_clock(&mut self, level: bool) {
        self.0.clock.next = level.into();
        self.0.update_all();
        assert!(simulate(&mut *self.0, 200), "the logic does not settle");
    }
}

impl Device for Circuit {
    type Inputs = Inputs;
    type Outputs = Outputs;

    fn cycle(&mut self, inputs: &Inputs) -> Result<Outputs, Box<Failure>> {
        let core = &mut self.0;
        core.rst.next = inputs.rst;
        core.s_axis.tdata.next = Word(inputs.s_axis_tdata);
        core.s_axis.tkeep.next = Word(inputs.s_axis_tkeep.into());
        core.s_axis.tvalid.next = inputs.s_axis_tvalid;
        core.s_axis.tlast.next = inputs.s_axis_tlast;
        core.literal_bits.next = Word(inputs.literal_bits.into());
        core.m_axis.tready.next = inputs.m_axis_tready;
        self.set_clock(false);
        let core = &self.0;
        let outputs = Outputs {
            s_axis_tready: core.s_axis.tready.val(),
            m_axis_tvalid: core.m_axis.tvalid.val(),
            m_axis_tdata: core.m_axis.tdata.val().0,
            m_axis_tkeep: core.m_axis.tkeep.val().0 as u16,
            m_axis_tlast: core.m_axis.tlast.val(),
            error_code: core.error_code.val().0 as u8,
            stall: core.stall.val().0 as u8,
            code_count: core.code_count.val().0 as u32,
            clear_count: core.clear_count.val().0 as u32,
            dropped_entries: core.dropped_entries.val().0 as u32,
        };
        self.set_clock(true);
        Ok(outputs)
    }
}
