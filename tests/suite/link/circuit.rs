//! The link's Verilog beside its model, and the cycles that it promises.

use super::{frames, lines, received};
use crate::cores::compiled;
use crate::data;
use crate::tools::{Folder, run};
use lzwcore_hw::{Config, Design, Format, Settings};
use lzwcore_sim::{Device, Inputs, LinkModel, Outputs};

fn link(image: bool) -> Config {
    Settings { link: true, format: Format::Tiff, image, ..Settings::default() }.build().unwrap()
}

fn all_links() -> [Config; 2] {
    [false, true].map(link)
}

/// A link with a ready sink, and what has come of it.
struct Rig {
    device: Box<dyn Device<Inputs = Inputs, Outputs = Outputs>>,
    idle: Inputs,
    wire: Vec<u8>,
    cycle: usize,
    /// The cycle of each closing flag.
    flags: Vec<usize>,
}

impl Rig {
    fn new(config: &Config, has_verilog: bool) -> Rig {
        let model = LinkModel::new(config);
        let device = match has_verilog {
            true => Box::new(compiled(Design::from(config)).beside(model, 1, None).unwrap()) as _,
            false => Box::new(model) as _,
        };
        let idle =
            Inputs { m_axis_tready: true, pixel_bytes: 1, sample_bytes: 1, ..Inputs::default() };
        let mut rig = Rig { device, idle, wire: Vec::new(), cycle: 0, flags: Vec::new() };
        rig.reset();
        rig
    }

    fn reset(&mut self) {
        self.step(Inputs { rst: true, ..self.idle });
        (self.wire, self.flags) = Default::default();
        while !self.step(self.idle) {}
        self.cycle = 0;
    }

    fn step(&mut self, inputs: Inputs) -> bool {
        let outputs = self.device.cycle(&inputs).unwrap();
        self.cycle += 1;
        self.wire.extend(outputs.m_axis_tvalid.then_some(outputs.m_axis_tdata as u8));
        self.flags.extend((outputs.m_axis_tvalid && outputs.m_axis_tlast).then_some(self.cycle));
        outputs.s_axis_tready
    }

    fn send(&mut self, bytes: &[u8], ends: bool) {
        for (index, byte) in bytes.iter().enumerate() {
            let s_axis_tlast = ends && index + 1 == bytes.len();
            let beat = Inputs {
                s_axis_tvalid: true,
                s_axis_tdata: (*byte).into(),
                s_axis_tlast,
                ..self.idle
            };
            while !self.step(beat) {}
        }
    }

    fn wait(&mut self, cycles: usize) {
        for _ in 0..cycles {
            self.step(self.idle);
        }
    }
}

#[test]
fn the_verilog_agrees_with_its_model_and_with_the_software() {
    assert!(
        run("lzwcore verify --link -b9 --ways 2 --stall 0.3")
            .exits(0)
            .stdout()
            .contains("7 of 7 ok")
    );
}

#[test]
fn the_widths_are_the_senders_wherever_a_record_ends() {
    for length in (252..256).chain(764..768) {
        let records = [data::unrepeating(length), vec![1], b"no".to_vec()];
        let mut rig = Rig::new(&link(false), false);
        records.iter().for_each(|record| rig.send(record, true));
        rig.wait(200);
        assert!(rig.wire == frames(12, &records).concat(), "{length}");
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn every_kind_of_link_does_so_and_passes_lint() {
    for options in ["", "--image -b10", "--image -b9 --reset low", "--ways 2 -b11"] {
        for stall in [0.0, 0.6] {
            run(&format!("lzwcore verify --link {options} --stall {stall}")).exits(0);
        }
        let lint =
            format!("lzwcore generate --link {options} && verilator --lint-only -Wall lzw_link.v");
        Folder::new().run(&lint).exits(0);
    }
    let soak =
        Folder::new().run("lzwcore soak --link --image -b9 --reset low --seconds 5 --json").json();
    assert!(soak["reached"]["--link"].as_u64() > Some(0));
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_broken_link_fails_verify() {
    let folder = Folder::new();
    folder.run("lzwcore generate --link -b9 --ways 2").exits(0);
    let text = folder.text("lzw_link.v");
    for (original, fault) in [
        ("MOST_RECORDS = 10'd1023", "MOST_RECORDS = 10'd1022"),
        ("age_reg >=", "age_reg >"),
        ("= 8'd125", "= 8'd124"),
    ] {
        assert!(text.contains(original), "{original}");
        folder.write("bad.v", text.replace(original, fault));
        folder
            .run("lzwcore verify --link -b9 --ways 2 --verilog bad.v")
            .fails(1, "in the Verilog but");
    }
}

#[test]
fn a_closing_flag_leaves_within_40_cycles_of_its_last_byte() {
    for config in all_links() {
        let mut rig = Rig::new(&config, false);
        let short = (1..600).map(|seed| data::random(seed as usize % 17 + 1, seed));
        for record in lines(300, 2).into_iter().chain(short) {
            // A source that is slower than the wire lets nothing queue.
            let (last, most) = record.split_last().unwrap();
            most.chunks(1).for_each(|byte| (rig.send(byte, false), rig.wait(1)).1);
            rig.send(&[*last], true);
            let taken = rig.cycle;
            rig.wait(60);
            assert!(
                (taken + 1..=taken + 40).contains(rig.flags.last().unwrap()),
                "{}",
                config.settings()
            );
        }
    }
}

#[test]
fn a_link_takes_the_cycles_of_its_busier_side_and_12_a_record() {
    let of_size = |size, make: fn(usize, u64) -> Vec<u8>| {
        make(300 * size, 1).chunks(size).map(Vec::from).collect()
    };
    let mut inputs: Vec<Vec<Vec<u8>>> = vec![lines(2000, 3)];
    for size in [1, 2, 3, 5, 8, 12, 16, 24, 50, 200] {
        inputs.extend([
            of_size(size, data::random),
            of_size(size, data::text),
            of_size(size, |size, _| vec![0; size]),
        ]);
    }
    for (config, records) in
        all_links().iter().flat_map(|it| inputs.iter().map(move |own| (it, own)))
    {
        let mut rig = Rig::new(config, false);
        records.iter().for_each(|record| rig.send(record, true));
        rig.wait(200);
        let most = rig.wire.len().max(records.concat().len()) + 12 * records.len();
        assert!(
            rig.flags[records.len() - 1] <= most,
            "{}, {} bytes: {:?} > {most}",
            config.settings(),
            records[0].len(),
            rig.flags.last()
        );
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_source_that_stops_has_its_bytes_delivered_by_a_flush_and_one_cycle_of_reset_is_enough() {
    for config in all_links() {
        let mut rig = Rig::new(&config, true);
        for length in 1..40 {
            let bytes = data::text(length, 1);
            rig.idle.flush_cycles = 0;
            rig.send(&bytes, false);
            rig.wait(300);
            assert_eq!(rig.flags.len(), 0);
            rig.send(&bytes, length % 2 == 0);
            rig.wait(length / 2);
            rig.reset();

            rig.idle.flush_cycles = 100;
            rig.send(&bytes, false);
            rig.wait(150 - length);
            assert!(received(&rig.wire) == (vec![bytes], vec![]) && rig.flags[0] > 100);
            rig.reset();
        }
    }
}
