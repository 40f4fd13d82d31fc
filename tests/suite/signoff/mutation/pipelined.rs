//! The mutants of the default encoder.

use super::Subject;
use super::stream::co_simulate;
use crate::cores::{encoder_for, pipelined::echoes};
use crate::data;
use crate::oracle::Spec;
use crate::signoff::verilog;
use lzwcore::Format;
use lzwcore_hw::Design;

pub fn subject() -> Subject {
    let config = encoder_for(Spec::new(Format::Z), 1);
    // Few values of a byte fill the bank of longer strings, and many that of pairs.
    let mut packets = vec![echoes(100_000, 4, 1), data::random(30_000, 2), data::text(60_000, 3)];
    packets.extend((0..300).map(|index| data::mixed(index % 40, index as u64)));
    packets.extend((1..10).map(|period| data::periodic(2400, period)));
    for bits in 1..=8 {
        let values = data::random(256, bits.into());
        let spread = |bytes: Vec<u8>| bytes.iter().map(|it| values[usize::from(*it)]).collect();
        packets.push(spread(echoes(80_000, bits, 4)));
    }
    // An entry that is not erased comes back with its epoch, or with one that differs in a lost bit.
    for bit in 0..=config.epoch_bits() {
        let full = [echoes(9000, 4, 5), data::random(6000, 6)];
        packets.push(full[bit % 2][..4000].to_vec());
        packets.extend(vec![vec![1]; (1 << bit) - 1]);
        packets.push(full[bit % 2].clone());
    }
    Subject {
        design: Design::from(&config),
        verilog: verilog(&config),
        cells: "",
        chooser: ("s_axis_tvalid", "s_axis_tdata"),
        co_simulate: Box::new(move |compiled, number| {
            co_simulate(&config, compiled, number, &packets, &[])
        }),
    }
}
