//! The `model` feature.

use super::{CORES, cases};
use crate::seeded;
use crate::tools::Folder;
use lzwcore::model::{Core, Error};
use proptest::prelude::*;

#[test]
fn a_run_and_the_verilog_are_those_of_the_command() {
    let folder = Folder::new();
    for case in cases(&folder) {
        let run = Core::new(case.options).unwrap().run(&folder.read(&case.input)).unwrap();
        assert!(run.output == case.output, "{}", case.options);
        let mut fields = serde_json::json!(run.figures);
        fields["ran_on"] = run.ran_on.into();
        assert_eq!(fields.to_string().parse::<serde_json::Value>().unwrap(), case.figures);
    }
    for options in ["", "--lanes=2 -b10", "--bus axi --core both --address-bits 40"] {
        folder.run(&format!("lzwcore generate --name top {options}")).exits(0);
        assert!(
            Core::new(options).unwrap().verilog("top").unwrap() == folder.text("top.v"),
            "{options}"
        );
    }
}

/// An option that the command declares outside `src/options` would be missing from the library.
#[test]
fn it_takes_every_option_that_shapes_a_simulation() {
    let folder = Folder::with("data", "a");
    let its_own =
        ["--output", "--json", "--vcd", "--vcd-cycles", "--engine", "--help", "--version"];
    let help = folder.run("lzwcore simulate --help").exits(0).stdout();
    let flags = help
        .lines()
        .filter(|line| line.starts_with("  -") || line.starts_with("      --"))
        .filter_map(|line| line.split_whitespace().find(|word| word.starts_with("--")));
    let flags: Vec<&str> = flags.filter(|flag| !its_own.contains(flag)).collect();
    assert!(flags.len() > 15, "{help}");
    for flag in flags {
        let is_for_pictures = help.split_once("Picture:").unwrap().1.contains(&format!(" {flag} "));
        let is_taken = |value: &&str| {
            let both = "--bus axi --core both";
            let contexts = [
                "",
                "--image",
                "--image --size 1x1",
                "--image --pixel gray8",
                both,
                "--link",
                "--bytes-per-cycle 2",
            ];
            let suits = |context: &&str| Core::new(&format!("{context} {flag} {value}")).is_ok();
            let context = contexts.into_iter().find(suits).unwrap_or(if is_for_pictures {
                "--image"
            } else {
                "--bus axi --lanes 2"
            });
            let options = format!("{context} {flag} {value}");
            let command = folder.run(&format!("lzwcore simulate data {options}")).0.status.code();
            assert_eq!(Core::new(&options).is_ok(), command != Some(2), "{options}");
            command != Some(2)
        };
        let values = [
            "", "0", "2", "12", "64", "0.5", "-1", "1K", "axi", "any", "tiff", "freeze", "encoder",
            "none", "1x1", "gray8", "low", "1/2",
        ];
        let taken = values.into_iter().filter(is_taken).count();
        assert!(taken > 0 || ["--literal-bits", "--early-change"].contains(&flag), "{flag}");
    }
}

#[test]
fn a_step_that_is_refused_changes_nothing() {
    let mut core = Core::new("--core decoder").unwrap();
    let mut pins = vec![0; core.ports().len()];
    assert!(matches!(core.step(&mut pins[1..]), Err(Error::Argument(_))));
    pins[core.port("rst").unwrap()] = 2;
    assert_eq!(core.step(&mut pins).unwrap_err().to_string(), "rst: 0x2 does not fit in 1 bits");
    pins.fill(0);
    let ready = core.port("s_axis_tready").unwrap();
    assert_eq!([(); 2].map(|()| core.step(&mut pins).map(|()| pins[ready]).unwrap()), [0, 1]);
}

proptest! {
    #![proptest_config(seeded(60))]

    /// A user's bench may break every rule of the buses.
    #[test]
    fn no_levels_on_the_pins_make_it_panic(
        options in prop::sample::select([&CORES[..], &[
            "--core decoder --format recycle -b 9", "--core decoder --format gif --keep any", "--core decoder -b 9",
            "--core decoder --format multilevel -b 9", "--format gif -b 9 --bytes-per-cycle 4 --keep any", "--format rrlzw -b 9",
            "--lanes 8 -b 9 --segment 16 --input-buffer 32 --output-buffer 32", "--bus axi --core both --format gif", "--bus axi --core both -b 9 --engines 3 --bus-bits 128", "--bus axi -b 9 --engines 2 --max-burst 1",
            "--bus axi --lanes 2 -b 9 --bus-bits 128 --address-bits 64",
        ]].concat()),
        seed: u64,
    ) {
        let mut core = Core::new(options).unwrap();
        let mut random = fastrand::Rng::with_seed(seed);
        let ports = core.ports().to_vec();
        let mut pins = vec![0; core.ports().len()];
        let mut habits = vec![0; ports.len()];
        for cycle in 0..30_000 {
            if cycle % 500 == 0 {
                habits.fill_with(|| random.u8(..5));
            }
            for ((port, level), habit) in ports.iter().zip(&mut pins).zip(&habits) {
                let noise = match habit {
                    _ if port.name == "rst" => (random.u16(..9000) == 0).into(),
                    _ if port.name.starts_with("s_axil") && port.name.ends_with("addr") => random.u128(..16) * 4,
                    0 => 0,
                    1 => u128::MAX,
                    2 => random.u128(..) & random.u128(..) & random.u128(..) & random.u128(..),
                    _ => random.u128(..),
                };
                *level = noise & u128::MAX >> (128 - port.width);
            }
            core.step(&mut pins).unwrap();
            prop_assert!(ports.iter().zip(&pins).all(|(port, level)| level.unbounded_shr(port.width as u32) == 0));
        }
    }
}

#[path = "../../../examples/model.rs"]
#[expect(dead_code, reason = "the test calls the example's bench, and not its `main`")]
mod example;

#[test]
fn the_example_counts_what_a_run_does() {
    for text in [&b""[..], b"a", b"to be or not to be"] {
        let mut core = Core::new("--format tiff").unwrap();
        let run = core.run(text).unwrap();
        assert_eq!(
            example::send_packet(&mut core, text).unwrap(),
            (run.output, run.figures.cycles)
        );
    }
}
