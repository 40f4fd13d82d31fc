//! The test bench must notice a core that misbehaves.

use lzwcore_hw::{Config, Design, Settings};
use lzwcore_sim::{
    Bench, BenchError, Device, Failure, Inputs, Lockstep, Model, Outputs, Packet, Report,
    StreamDevice, Traffic,
};

/// The model, with its outputs tampered with.
struct Tampered<F>(Model, F);

impl<F: FnMut(&mut Outputs, &Inputs)> Device for Tampered<F> {
    type Inputs = Inputs;
    type Outputs = Outputs;

    fn cycle(&mut self, inputs: &Inputs) -> Result<Outputs, Box<Failure>> {
        let mut outputs = self.0.cycle(inputs)?;
        self.1(&mut outputs, inputs);
        Ok(outputs)
    }
}

fn config() -> Config {
    Settings { max_bits: Some(9), ..Settings::default() }.build().unwrap()
}

fn run(device: impl StreamDevice, traffic: Traffic) -> Result<Report, BenchError> {
    let mut bench = Bench::new(device, &config(), traffic, Vec::<Packet>::new())?;
    bench.send(&(0..=200).collect::<Vec<u8>>()[..], 8)?;
    bench.finish()
}

fn tampered(tamper: impl FnMut(&mut Outputs, &Inputs)) -> impl StreamDevice {
    Tampered(Model::new(&config()), tamper)
}

fn assert_complaint(expected: &str, tamper: impl FnMut(&mut Outputs, &Inputs)) {
    let message = run(tampered(tamper), Traffic::stalling(0.5, 1)).unwrap_err().to_string();
    assert!(message.contains(expected), "{message:?} lacks {expected:?}");
}

#[test]
fn the_monitor_names_each_broken_rule() {
    let mut was_valid = false;
    assert_complaint("tvalid fell", |outputs, _| {
        outputs.m_axis_tvalid &= !was_valid;
        was_valid = outputs.m_axis_tvalid;
    });
    assert_complaint("changed while", |outputs, inputs| {
        outputs.m_axis_tdata ^= u128::from(inputs.m_axis_tready)
    });
    assert_complaint("partial before", |outputs, _| outputs.m_axis_tkeep = 7);
    assert_complaint("has a gap", |outputs, _| {
        outputs.m_axis_tkeep = if outputs.m_axis_tlast { 5 } else { 15 }
    });
    assert_complaint("is not zero", |outputs, _| outputs.m_axis_tdata |= 1 << 31);
    assert_complaint("error_code", |outputs, _| outputs.error_code = 1);
    assert_complaint("no input packet", |outputs, _| outputs.m_axis_tlast = true);
}

#[test]
fn the_watchdog_stops_a_silent_core_and_an_endless_one() {
    assert_complaint("hangs", |outputs, _| outputs.m_axis_tvalid = false);
    assert_complaint("more than its input", |outputs, _| {
        *outputs = Outputs { m_axis_tvalid: true, m_axis_tkeep: 15, ..Outputs::default() };
    });
}

#[test]
fn lock_step_names_the_cycle_the_signal_and_both_values() {
    let mut cycle = 0..;
    let device =
        tampered(move |outputs, _| outputs.clear_count += u32::from(cycle.next() == Some(150)));
    let both =
        Lockstep::new(&Design::from(&config()).ports(), Model::new(&config()), device).unwrap();
    let message = run(both, Traffic::default()).unwrap_err().to_string();
    assert_eq!(message, "cycle 150: clear_count is 0x1 in the Verilog but 0x0 in the model");
}

#[test]
fn stalls_follow_the_seed_and_are_counted_by_cause() {
    let report = |traffic| run(Model::new(&config()), traffic).unwrap();
    assert_eq!(report(Traffic::stalling(0.5, 1)), report(Traffic::stalling(0.5, 1)));
    assert_ne!(report(Traffic::stalling(0.5, 1)).cycles, report(Traffic::stalling(0.5, 2)).cycles);
    let starved = report(Traffic { idle: 0.9, ..Traffic::default() });
    let blocked = report(Traffic { blocked: 0.95, ..Traffic::default() });
    assert!(starved.input_stalls > 1000 && starved.output_stalls == 0, "{starved:?}");
    assert!(blocked.output_stalls > 500 && blocked.dictionary_stalls == 0, "{blocked:?}");
}
