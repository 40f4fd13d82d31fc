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
fn each_kind_of_png_goes_to_every_output() {
    for mut file in seeds::png() {
        for _ in OUTPUTS {
            targets::picture(&file);
            file.push(0);
        }
    }
}

#[test]
#[ignore = "takes several minutes; scripts/test --long runs it"]
fn long_the_fuzzer_finds_nothing_in_a_minute() {
    let log = run(&format!("'{ROOT}/scripts/fuzz' 60")).exits(0).stdout();
    assert!(TARGETS.iter().all(|(name, _)| log.contains(&format!("{name}: "))), "{log}");
}
