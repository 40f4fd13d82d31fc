//! The mutants of the cores with a predictor.

use super::Subject;
use super::stream::{co_simulate, packets};
use crate::cores::image::{every_geometry, every_setting, image_core, input_for};
use crate::data;
use crate::oracle::Spec;
use crate::signoff::verilog;
use lzwcore::Format;
use lzwcore_hw::{Core, Design};
use lzwcore_sim::Geometry;

pub fn subjects() -> [Subject; 2] {
    [(Core::Encoder, 1), (Core::Decoder, 4)].map(|(core, width)| {
        let config = image_core(core, width).build().unwrap();
        let packets = packets(Spec::new(Format::Tiff), &config);
        // Only a long row carries into the high bits of the row counter.
        let long = [0x155, 0x2aab, 0x15555, 0xfffff].map(|row_bytes| {
            let geometry =
                Geometry { row_bytes, pixel_bytes: 1, sample_bytes: 1, big_endian: false };
            (geometry, data::periodic(row_bytes as usize + 400, 5))
        });
        let strips = [every_geometry(), every_setting(), long.into()].concat();
        let inputs: Vec<_> = strips.iter().map(|strip| (strip.0, input_for(core, strip))).collect();
        Subject {
            design: Design::from(&config),
            verilog: verilog(&config),
            cells: "",
            chooser: ("s_axis_tvalid", "s_axis_tdata"),
            co_simulate: Box::new(move |compiled, number| {
                co_simulate(&config, compiled, number, &packets, &inputs)
            }),
        }
    })
}
