//! A compiled top module, from which any number of devices can be made.

use super::build::{Workshop, library};
use super::error::VerilatorError;
use super::loader::{Shim, Verilated, Waveform};
use super::port_list::{own_port_list, port_list};
use super::user::{self, UserVerilog};
use super::wiring::Wiring;
use crate::device::{Device, PowerOn};
use crate::lockstep::Lockstep;
use crate::pins::Pins;
use lzwcore_hw::{Design, Port};
use std::path::PathBuf;

/// A model beside its Verilog.
type Checked<M> = Lockstep<M, Verilated<<M as Device>::Inputs, <M as Device>::Outputs>>;

pub struct Compiled {
    shim: Shim,
    pub ports: Vec<Port>,
    /// For a user's own design: which of its ports has which role.
    pub wiring: Wiring,
    /// For each name by which Verilator knew a user's file or folder, its real one.
    aliases: Vec<(String, String)>,
    /// The user's files that went into it, with those that they include.
    pub sources: Vec<PathBuf>,
}

impl Compiled {
    /// The Verilog that `design` generates. Only with `is_traced` can it write a waveform.
    pub fn new(design: impl Into<Design>, is_traced: bool) -> Result<Compiled, VerilatorError> {
        let design = design.into();
        Compiled::from_text(design.ports(), &design.verilog(&design.default_name())?, is_traced)
    }

    /// Verilog of our own making, whose one top module has `ports`.
    pub fn from_text(
        ports: Vec<Port>,
        verilog: &str,
        is_traced: bool,
    ) -> Result<Compiled, VerilatorError> {
        let shim = library(verilog.as_bytes(), &own_port_list(&ports), is_traced, || {
            let workshop = Workshop::new(is_traced)?;
            workshop.write("core.v", verilog)?;
            workshop.verilate(&["core.v"]).map(|_| workshop)
        })?;
        Ok(Compiled {
            shim,
            ports,
            wiring: Wiring::default(),
            aliases: Vec::new(),
            sources: Vec::new(),
        })
    }

    /// A user's Verilog, which is refused unless it has `ports` or is a design of their own.
    pub fn from_user(
        ports: Vec<Port>,
        verilog: &UserVerilog,
        is_traced: bool,
    ) -> Result<Compiled, VerilatorError> {
        let user::Translation { workshop, code, wiring, aggregate_ports, aliases, sources } =
            verilog.translate(&ports, is_traced)?;
        let ports = if verilog.top.is_some() { wiring.ports() } else { ports };
        let mut list = match verilog.top {
            Some(_) => {
                port_list(ports.iter().zip(wiring.roles.iter().map(|(_, port)| &*port.member)))
            }
            None => own_port_list(&ports),
        };
        for (port, level) in &wiring.ties {
            list += &format!("LZW_TIE({}, {}u, {}u)\n", port.member, level >> 64, *level as u64);
        }
        list.extend(aggregate_ports.iter().map(|member| format!("LZW_ZERO({member})\n")));
        let shim = library(&code, &list, is_traced, || Ok(workshop))?;
        Ok(Compiled { shim, ports, wiring, aliases, sources })
    }

    pub fn device<I: Pins, O: Pins>(
        &self,
        power_on: impl Into<PowerOn>,
        waveform: Option<Waveform>,
    ) -> Result<Verilated<I, O>, VerilatorError> {
        Ok(Verilated::of_library(self.shim, &self.ports, power_on.into(), waveform)?
            .with_aliases(&self.aliases))
    }

    /// A new device, in lock step with `model`.
    pub fn beside<M: Device>(
        &self,
        model: M,
        power_on: impl Into<PowerOn>,
        waveform: Option<Waveform>,
    ) -> Result<Checked<M>, VerilatorError> {
        Ok(Lockstep::new(&self.ports, model, self.device(power_on, waveform)?)?)
    }
}
