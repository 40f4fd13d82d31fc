//! The proof that the wide matcher's CAM never lies.

use super::abc::{Search, reaches_every_cover};
use super::netlist::{Netlist, properties};
use super::verilog;
use lzwcore_hw::{Config, Format, Settings};

const MATCHER: &str = "u_engine.u_encoder.u_matcher";

fn encoder(
    format: Format,
    max_bits: usize,
    width: usize,
    ways: usize,
    lookup_cycles: usize,
) -> Config {
    Settings {
        format,
        max_bits: Some(max_bits),
        bytes_per_cycle: Some(width),
        ways: Some(ways),
        lookup_cycles: Some(lookup_cycles),
        ..Settings::default()
    }
    .build()
    .unwrap()
}

/// The core, with the properties of the bank that is keyed by `depth` bytes.
fn cam(config: &Config, depth: usize) -> Netlist {
    let design = Netlist(verilog(config));
    let numbered = |name: &str, index: usize, count: usize| {
        if count == 1 { format!("u_{name}") } else { format!("u_{name}_{index}") }
    };
    let bank = format!("{MATCHER}.u_cam.{}", numbered("bank", depth - 1, config.bytes_per_cycle));
    let common = [
        ("matcher", MATCHER.to_string()),
        ("window", format!("{MATCHER}.u_window")),
        ("allocator", format!("{MATCHER}.u_code_allocator")),
        ("cam", format!("{MATCHER}.u_cam")),
        ("epoch", format!("{MATCHER}.u_cam.u_epoch")),
        ("bank", bank.clone()),
    ];
    let mut probes = design.probes();
    let mut text = format!(
        "localparam F_BITS = {}, F_DEPTH = {depth}, F_WAYS = {};\n",
        config.max_bits, config.ways
    );
    text += &probes.resolve(properties!("wide/cam.svh"), &common);
    let no_extra_bytes = format!(".extra_bytes({}'d0),", config.bytes_per_cycle - 1);
    for number in 0..config.ways {
        let way = format!("{bank}.{}", numbered("way", number, config.ways));
        let own = properties!("wide/cam_way.svh")
            .replace("F_HASH", &design.head_within(&format!("{way}.u_hash")))
            .replace("F_NO_EXTRA_BYTES", &no_extra_bytes);
        let instances = [&common[..], &[("ram", format!("{way}.u_ram")), ("way", way)]].concat();
        text += &format!(
            "if (1) begin : f_way_{number}\nlocalparam F_WAY = {number};\n{}end\n",
            probes.resolve(&own, &instances)
        );
    }
    let text = probes.declarations() + &text;
    design.with_free_rams(config).with("core", &text)
}

fn is_proved(config: &Config) -> bool {
    (1..=config.bytes_per_cycle)
        .all(|depth| Search::Simplifying.is_inductive(2, &cam(config, depth)))
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_hit_gives_only_the_code_that_its_key_was_stored_with() {
    assert!(is_proved(&encoder(Format::Tiff, 12, 2, 4, 1)));
}

#[test]
#[ignore = "takes several minutes; scripts/test --long runs it"]
fn long_the_cam_never_lies_at_any_width_or_with_a_lookup_register() {
    assert!(is_proved(&encoder(Format::Z, 16, 2, 4, 1)));
    assert!(is_proved(&encoder(Format::Gif, 12, 4, 4, 1)));
    assert!(is_proved(&encoder(Format::Z, 12, 2, 4, 2)));
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_cams_properties_are_not_vacuous() {
    // No search reaches past 63 epochs or a sweep of 128 cycles, so for the covers both start near
    // their end.
    let design = cam(&encoder(Format::Z, 9, 2, 2, 1), 1)
        .mutated("cursor_reg <= 7'd0", "cursor_reg <= 7'h7f")
        .mutated("stamp_reg <= 6'd0", "stamp_reg <= 6'h3e")
        .mutated("if (cursor_reg == LAST_SLOT)", "if (1'b1)");
    reaches_every_cover(&design, 20);
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_cam_without_its_forwarding_its_collision_check_its_sweep_or_an_exact_comparison_fails() {
    for (original, mutant) in [
        ("fresh_reg <= insert & !full;", "fresh_reg <= 1'b0;"),
        ("assign collided = wrote_reg &", "assign collided = 1'b0 &"),
        ("busy_reg <= stamp_reg == LAST_STAMP;", "busy_reg <= 1'b0;"),
        ("current & (ram_read_data_tag ==", "current & (ram_read_data_tag >="),
    ] {
        let design = cam(&encoder(Format::Z, 9, 2, 2, 1), 1).mutated(original, mutant);
        assert!(!Search::Simplifying.is_inductive(2, &design), "{mutant}");
    }
}
