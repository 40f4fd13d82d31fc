//! Each case of the tally has a trial that reaches it, and a near miss that does not.

use super::tally::Tally;
use super::trial::Trial;
use crate::check::Setup;
use crate::check::cases::Stimulus;
use crate::check::software::software_stream;
use crate::options::FORMATS;
use lzwcore_hw::Core;
use lzwcore_sim::{BusModel, Model};

/// A case's name, a trial that reaches it, and one that does not.
type Audit = (String, Trial, Trial);

fn setup(options: &str) -> Setup {
    Setup::parse(options).unwrap()
}

fn noise(length: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..length).map(|_| random.u8(..)).collect()
}

/// The core gets these bytes as they are.
fn raw(options: &str, packets: &[&[u8]]) -> Trial {
    let decodes = setup(options).config.core == Core::Decoder;
    let input = |bytes: &&[u8]| Stimulus {
        decodes,
        literal_bits: 8,
        is_abandoned: false,
        is_marked: false,
        geometry: None,
        bytes: bytes.to_vec(),
    };
    Trial {
        options: options.into(),
        seed: 1,
        rounds: 1,
        inputs: packets.iter().map(input).collect(),
        ..Trial::default()
    }
}

/// A decoder gets the streams of these bytes.
fn plain(options: &str, packets: &[&[u8]]) -> Trial {
    let mut trial = raw(options, packets);
    for input in trial.inputs.iter_mut().filter(|input| input.decodes) {
        input.bytes = software_stream(&setup(options).software, 8, &input.bytes);
    }
    trial
}

fn edited(mut trial: Trial, edit: impl FnOnce(&mut Stimulus)) -> Trial {
    edit(&mut trial.inputs[0]);
    trial
}

fn count(name: &str, trial: &Trial) -> u64 {
    let setup = setup(&trial.options);
    let mut tally = Tally::default();
    match setup.accelerator {
        Some(device) => trial.jobs(BusModel::new(&device), &setup, &device, &mut tally).map(drop),
        None if setup.config.is_link => {
            assert_eq!(
                trial.run(&crate::check::Harness::default(), &setup, &mut tally).unwrap(),
                None
            );
            Ok(())
        }
        None => {
            trial.stream(Model::new(&setup.config), &setup, trial.traffic(), &mut tally).map(drop)
        }
    }
    .unwrap();
    tally.rows.iter().find(|(own, _)| own.starts_with(name)).unwrap().1
}

fn engines() -> Vec<Audit> {
    let unused =
        |name: String, options: &str| (name, plain(options, &[b"abc"]), plain(options, &[]));
    let mut all = Vec::new();
    for core in ["encoder", "decoder"] {
        for format in FORMATS.iter().map(|format| format.name()) {
            all.push(unused(
                format!("{format} {core}"),
                &format!("--core {core} --format {format}"),
            ));
        }
    }
    for width in [1, 2, 4, 8].map(|width| format!("--bytes-per-cycle {width}")) {
        all.push(unused(width.clone(), &format!("--core decoder {width}")));
    }
    all.extend([unused("the pipelined matcher".into(), ""), unused("--link".into(), "--link")]);
    let two_lanes = |length| plain("--lanes 2 --segment 64", &[&noise(length)]);
    all.push(("several lanes".into(), two_lanes(65), two_lanes(64)));
    all
}

fn streams() -> Vec<Audit> {
    let of_noise = |options, length| plain(options, &[&noise(length)]);
    let short_packets = |options, count| plain(options, &vec![&b"abcd"[..]; count]);
    let pausing = |length| Trial { idle: 0.9, ..of_noise("--bytes-per-cycle 2", length) };
    let sparse = |length| Trial { gaps: 0.9, ..of_noise("--keep any --bytes-per-cycle 4", length) };
    let abandoned = |length| edited(of_noise("", length), |input| input.is_abandoned = true);
    let lanes = |buffer| {
        plain(
            &format!("--format gif --lanes 2 --segment 512 --output-buffer {buffer}"),
            &[&noise(2000), b"a", b"b"],
        )
    };
    let run = [0; 40_000];
    [
        ("stall: no input", pausing(50), pausing(1)),
        // The RRLZW formatter holds its dictionary up.
        (
            "stall: output full",
            Trial { blocked: 0.9, ..of_noise("", 500) },
            plain(
                "--format rrlzw --bytes-per-cycle 4",
                &[
                    &b"abcab".repeat(99),
                    &noise(9000).iter().map(|byte| byte & 3).collect::<Vec<_>>(),
                ],
            ),
        ),
        (
            "stall: an encoder's epoch",
            short_packets("-b 9 --bytes-per-cycle 2", 64),
            short_packets("-b 9 --bytes-per-cycle 2", 62),
        ),
        (
            "stall: an encoder's epoch",
            short_packets("-b 9 --bytes-per-cycle 2 --lanes 2", 128),
            Trial { idle: 0.1, ..short_packets("-b 9 --bytes-per-cycle 2 --lanes 2", 120) },
        ),
        ("stall: a lane's buffer", lanes(32), lanes(2048)),
        ("dropped entries", of_noise("-b 9 --ways 1", 200), of_noise("-b 9 --ways 8", 200)),
        (
            "an encoder's CLEAR",
            of_noise("--format gif -b 9", 300),
            of_noise("--format gif -b 9", 250),
        ),
        ("an encoder's CLEAR", of_noise("-b 9", 300), of_noise("--format rrlzw -b 9", 300)),
        (
            "a decoder's CLEAR",
            of_noise("--core decoder --format gif", 4200),
            of_noise("--core decoder --format gif", 3800),
        ),
        (
            "a decoder's CLEAR",
            of_noise("--core decoder -b 9", 300),
            of_noise("--core decoder --format rrlzw -b 9", 300),
        ),
        ("a CLEAR in an array", of_noise("--segment 64", 65), of_noise("--segment 64", 64)),
        (
            "a frozen table",
            of_noise("-b 9 --when-full freeze", 270),
            short_packets("-b 9 --when-full freeze", 600),
        ),
        (
            "a frozen table",
            of_noise("-b 9 --when-full freeze --segment 512", 2000),
            of_noise("-b 9 --when-full freeze --segment 128", 2000),
        ),
        (
            "a frozen table",
            of_noise("--core decoder -b 9 --when-full freeze", 270),
            of_noise("--core decoder -b 9", 2000),
        ),
        (
            "a table that is recycled",
            of_noise("--format recycle -b 9", 270),
            short_packets("--format recycle -b 9", 600),
        ),
        // One run fills the table with a chain, whose only leaf is always the code just sent.
        (
            "a table that is recycled",
            of_noise("--core decoder --format recycle -b 9", 270),
            plain("--core decoder --format recycle -b 9", &[&run]),
        ),
        ("null bytes", sparse(50), sparse(0)),
        ("an empty packet", of_noise("", 0), of_noise("", 1)),
        ("an empty packet", of_noise("--core decoder", 0), raw("--core decoder", &[b""])),
        ("reset in mid-packet", abandoned(2), abandoned(1)),
    ]
    .map(|(name, reaches, misses)| (name.into(), reaches, misses))
    .into()
}

fn faults() -> Vec<Audit> {
    let z = |stream: &[u8]| raw("--core decoder", &[stream]);
    let gif =
        |byte: u8, bits| edited(raw("--format gif", &[&[byte]]), |input| input.literal_bits = bits);
    let multilevel = |flag: u8| raw("--core decoder --format multilevel", &[&[97, flag << 1]]);
    let rrlzw = |first: u8| raw("--core decoder --format rrlzw", &[&[first, 0]]);
    let pairs = [
        (z(b"\x1f\x9d\x8c\x61\x04\x02"), z(b"\x1f\x9d\x8c\x61\x02\x02")),
        (z(b"\x1f\x9e\x8c"), z(b"\x1f\x9d\x8c")),
        (z(b"\x1f\x9d\x8d"), z(b"\x1f\x9d\x8c")),
        (gif(0, 1), gif(0, 2)),
        (gif(4, 2), gif(3, 2)),
        (multilevel(1), multilevel(0)),
        (rrlzw(0), rrlzw(1)),
    ];
    (1..)
        .zip(pairs)
        .map(|(code, (reaches, misses))| (format!("error_code {code}"), reaches, misses))
        .collect()
}

/// The bench draws a fault for each job, so a near miss is a trial whose jobs leave it no opening.
fn jobs() -> Vec<Audit> {
    let many = |trial| Trial { rounds: 150, ..trial };
    let encoding = |packets: &[&[u8]]| many(plain("--bus axi -b 9", packets));
    let decoding = |stream: &[u8]| many(raw("--bus axi -b 9 --core decoder", &[stream]));
    let busy = encoding(&[&noise(300)]);
    let no_output = decoding(b"\x1f\x9d\x89");
    let malformed =
        many(edited(raw("--bus axi --format gif", &[b"a"]), |input| input.literal_bits = 1));
    let mut all = vec![
        ("job status 1:", busy.clone(), decoding(b"no header")),
        ("job status 2:", busy.clone(), no_output.clone()),
        ("job status 3:", malformed.clone(), encoding(&[])),
        ("job status 4:", busy.clone(), encoding(&[b""])),
        ("job status 5:", busy.clone(), no_output.clone()),
        ("job status 16:", decoding(b"no header"), no_output),
        (
            "z encoder",
            busy.clone(),
            many(edited(raw("--bus axi -b 9 --core both", &[b"\x1f\x9d\x89"]), |input| {
                input.decodes = true
            })),
        ),
        ("gif encoder", many(raw("--bus axi --format gif", &[b"a"])), malformed),
        (
            "a job is over before",
            many(plain("--bus axi -b 9 --engines 2", &[&noise(300), b""])),
            encoding(&[&noise(300), b""]),
        ),
        ("register accesses", busy.clone(), Trial { rounds: 0, ..busy.clone() }),
    ];
    for name in ["--bus axi", "job status 6:", "abort with", "halt and", "reset with"] {
        all.push((name, busy.clone(), encoding(&[])));
    }
    all.into_iter().map(|(name, reaches, misses)| (name.into(), reaches, misses)).collect()
}

#[test]
fn each_case_is_reached_by_one_trial_and_not_by_its_near_miss() {
    let audits = [engines(), streams(), faults(), jobs()].concat();
    for (name, reaches, misses) in &audits {
        let counts = [reaches, misses].map(|trial| count(name, trial));
        assert!(counts[0] > 0 && counts[1] == 0, "{name}, with `{}`: {counts:?}", reaches.options);
    }

    let rows = Tally::default().rows;
    assert_eq!(rows.len(), 54);
    for (row, _) in rows {
        assert!(audits.iter().any(|(name, ..)| row.starts_with(name)), "{row} has no audit");
    }
}
