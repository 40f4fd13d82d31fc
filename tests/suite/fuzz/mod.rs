//! The fuzzer's checks on its seeds, on damaged seeds, and on what it has found.

mod seeds;
mod targets;

use crate::data::mutated;
use crate::tools::{ROOT, run};
use lzwcore::container;
use lzwcore::image::FileFormat;
use seeds::seeds;
use targets::{OUTPUTS, TARGETS, USUAL, convert};

#[test]
fn every_check_holds_for_its_seeds_and_for_damaged_ones() {
    for (name, check) in TARGETS {
        let all = seeds(name);
        assert!(all.len() > 3, "{name}");
        for (seed, input) in (0..300).zip(all.iter().cycle()) {
            check(&if seed < all.len() {
                input.clone()
            } else {
                mutated(input.clone(), seed as u64)
            });
        }
    }
}

#[test]
fn the_seeds_get_past_the_password_and_the_checksums() {
    assert_eq!(container::streams(&seeds::encrypted("V2")).unwrap().len(), 2);
    for file in seeds::png() {
        assert!(convert(&file, FileFormat::Raw, USUAL, u64::MAX).unwrap().1);
    }
}

#[test]
fn each_kind_of_png_goes_to_every_output_or_is_refused_with_the_cause() {
    // For each of the seeds, the outputs that are refused beside those that always are.
    let no_alpha = [(8, "cannot hold alpha"), (9, "cannot hold alpha")];
    let refusals: [&[(usize, &str)]; 4] = [
        &[(3, "not 2"), (9, "more than black and white"), (12, "not 2")],
        &[no_alpha[0], no_alpha[1], (10, "alpha beyond one colour")],
        &[no_alpha[0], no_alpha[1], (10, "samples of 2 bits"), (12, "not 2")],
        &[no_alpha[0], no_alpha[1], (10, "samples of 16 bits")],
    ];
    let always = [(4, "needs floating-point samples"), (7, "there is no page 2")];
    assert_eq!(seeds::png().len(), refusals.len());
    for (file, refusals) in seeds::png().iter().zip(refusals) {
        for (index, (format, choice)) in OUTPUTS.into_iter().enumerate() {
            match refusals.iter().chain(&always).find(|(refused, _)| *refused == index) {
                None => assert!(targets::keeps_its_pixels(file, (format, choice)), "{index}"),
                Some((_, cause)) => {
                    let error = convert(file, format, choice, u64::MAX).unwrap_err().to_string();
                    assert!(error.contains(cause), "{index}: {error}");
                }
            }
        }
    }
}

#[test]
#[ignore = "takes several minutes; scripts/test --long runs it"]
fn long_the_fuzzer_finds_nothing_in_a_minute() {
    let log = run(&format!("'{ROOT}/scripts/fuzz' 60")).exits(0).stdout();
    assert!(TARGETS.iter().all(|(name, _)| log.contains(&format!("{name}: "))), "{log}");
}
