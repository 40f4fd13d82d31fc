//! The command, as a user or a script meets it.

mod array;
mod bare;
mod cache;
mod compress;
mod edited;
mod explore;
mod faults;
mod generate;
mod growth;
mod hints;
mod ip;
mod outputs;
mod readable;
mod regenerate;
mod simulate;
mod soak;
mod textbook;
mod top;
mod trace;
mod verdicts;
mod verify;

use crate::tools::{Folder, run};

/// A folder with `pixels`, and the same as `none.tif` and `lzw.tif`.
fn with_tiffs() -> Folder {
    let folder = Folder::with("pixels", crate::data::text(64 * 50, 1));
    folder
        .run("raw2tiff -M -w 64 -l 50 -c none pixels none.tif && tiffcp -c lzw none.tif lzw.tif")
        .exits(0);
    folder
}

#[test]
fn an_impossible_configuration_is_refused_before_any_work() {
    for (options, name) in [
        ("--format gif -b 13", "--max-bits"),
        ("-b 8", "--max-bits"),
        ("--format multilevel -b 17", "--max-bits"),
        ("--core decoder --format tiff -b 10", "--max-bits"),
        ("--format tiff --when-full freeze", "--when-full"),
        ("--format pdf --when-full freeze", "--when-full"),
        ("--when-full monitor", "--when-full: monitor is software-only"),
        ("--format recycle --bytes-per-cycle 4", "--bytes-per-cycle"),
        ("--format recycle --when-full freeze", "--when-full"),
        ("--ways 0", "--ways"),
        ("--core both", "--core both"),
        ("--bus-bits 64", "--bus-bits"),
        ("--bus axi --bus-bits 48", "--bus-bits"),
        ("--bus axi --address-bits 65", "--address-bits"),
        ("--lanes 0", "--lanes"),
        ("--lanes 17", "--lanes"),
        ("--lanes 2 --format rrlzw", "--lanes"),
        ("--lanes 2 --core decoder", "--lanes"),
        ("--segment 0", "--segment"),
        ("--lanes 8 --segment 100", "--segment"),
        ("--segment 64 --format multilevel", "--segment"),
        ("--lanes 2 --input-buffer 100", "--input-buffer"),
        ("--output-buffer 64", "--output-buffer"),
        ("--bytes-per-cycle 8", "--bytes-per-cycle"),
        ("--bytes-per-cycle 3", "--bytes-per-cycle"),
        ("--format gif --literal-bits 9", "--literal-bits"),
        ("--early-change 0", "--early-change"),
    ] {
        for verb in
            ["generate -o out", "verify missing", "simulate missing", "synth --target ecp5 -o out"]
        {
            let folder = Folder::new();
            folder.run(&format!("lzwcore {verb} {options}")).fails(2, name);
            assert_eq!(folder.names(), [""; 0]);
        }
    }
    for chance in ["1", "nan", "-0.1"] {
        run(&format!("lzwcore verify --stall={chance}")).fails(2, "--stall");
    }
}

#[test]
fn completions_and_manual_pages_come_from_the_arguments() {
    let completed = run(
        "source <(lzwcore completions bash); COMP_WORDS=(lzwcore verify --ju); COMP_CWORD=2; _lzwcore lzwcore --ju verify; echo $COMPREPLY",
    );
    assert_eq!(completed.stdout(), "--junit\n");
    assert!(run("lzwcore man").exits(0).stdout().contains(".TH lzwcore 1"));
    assert!(
        run("lzwcore man -o man && cat man/lzwcore-synth.1")
            .exits(0)
            .stdout()
            .contains("\\-\\-target")
    );
}

#[test]
fn a_closed_pipe_ends_every_verb_quietly() {
    let folder = Folder::with("big", crate::data::random(1_000_000, 1));
    for verb in
        ["compress -c big", "trace abab", "man", "simulate big -o /dev/stdout", "completions zsh"]
    {
        let ended = folder.run(&format!("exec 3> >(true); wait $!; lzwcore {verb} >&3")).exits(141);
        assert_eq!(ended.stderr(), "", "{verb}");
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn memory_does_not_grow_with_the_input() {
    let peak_kilobytes = |verb: &str, megabytes: usize| -> u64 {
        let folder = Folder::with("data", crate::data::mixed(500_000, 1).repeat(2 * megabytes));
        let line = format!(
            "lzwcore compress -kf -b12 data && env time -f %M -o peak $LZWCORE {verb} >/dev/null && cat peak"
        );
        folder.run(&line).exits(0).stdout().trim().parse().unwrap()
    };
    for verb in [
        "compress -c data",
        "decompress -c data.Z",
        "simulate data -o out",
        "verify --core decoder --bytes-per-cycle 4 data.Z",
        "verify data",
    ] {
        // The first run may include a compiler.
        let _ = peak_kilobytes(verb, 0);
        let small = peak_kilobytes(verb, 1);
        let large = peak_kilobytes(verb, 8);
        assert!(large < small + 2000, "{verb}: {small} kB, then {large} kB");
    }
}
