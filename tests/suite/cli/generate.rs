//! `generate`, and the Verilog as other tools see it.

use crate::tools::{Folder, ROOT, check_generated, run};
use lzwcore_hw::{Core, Design, Format, Keep, Settings, WhenFull};

#[test]
fn the_verilog_is_reproducible_and_opens_with_its_configuration_and_ports() {
    let folder = Folder::new();
    folder.run("lzwcore generate -o a --format gif --bytes-per-cycle 2 && lzwcore generate -o a --core decoder").exits(0);
    let verilog = folder.text("a/lzw_encoder.v");
    let header = &verilog[..verilog.find("\nmodule").unwrap()];
    assert!(
        header.contains("in  [15:0] s_axis_tdata") && header.contains("literal_bits"),
        "{header}"
    );
    assert!(
        !verilog.contains('$') && !verilog[header.len()..].contains("initial"),
        "no `$` and no initial value"
    );
    assert_eq!(verilog.matches("lint_off").count(), 2);
    let command = header.lines().find_map(|line| line.strip_prefix("//   lzwcore ")).unwrap();
    folder.run(&format!("lzwcore {command} -o b && cmp a/lzw_encoder.v b/lzw_encoder.v && test -s a/lzw_decoder.v")).exits(0);
}

#[test]
fn a_name_must_be_a_free_identifier() {
    for name in ["9lives", "a b", "a$b", "../up", "module", "logic", "clk", "", "x;endmodule", "é"]
    {
        run(&format!("lzwcore generate -o out --name '{name}'")).fails(2, "--name");
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn every_kind_of_core_passes_lint() {
    let folder = Folder::new();
    for (core, format) in [Core::Encoder, Core::Decoder]
        .into_iter()
        .flat_map(|core| Format::ALL.map(|format| (core, format)))
    {
        for (width, max_bits, ways, when_full) in [
            (1, 12, 8, None),
            (2, 12, 1, None),
            (4, 12, 3, None),
            (2, 9, 2, None),
            (8, 12, 1, None),
            (8, 9, 1, None),
            (4, 16, 2, None),
            (1, 9, 2, Some(WhenFull::Freeze)),
        ] {
            let bytes_per_cycle = Some(width);
            let max_bits = Some(max_bits);
            let ways = Some(ways);
            if let Ok(config) = (Settings {
                core: core.into(),
                format,
                max_bits,
                when_full,
                bytes_per_cycle,
                ways,
                keep: if width == 2 { Keep::Any } else { Keep::Last },
                ..Settings::default()
            })
            .build()
            {
                folder.write(
                    "core.v",
                    Design::from(&config).verilog(&"core".parse().unwrap()).unwrap(),
                );
                assert_eq!(
                    folder.run("verilator --lint-only -Wall core.v").stderr(),
                    "",
                    "{}",
                    config.settings()
                );
            }
        }
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn every_kind_of_array_passes_lint() {
    for options in [
        "--lanes 8 --bytes-per-cycle 2",
        "--lanes 3 --format gif --bytes-per-cycle 4 --keep any",
        "--lanes 16 --format tiff --ways 1 --segment 16 --input-buffer 32 --output-buffer 96",
        "--lanes 2 --format pdf -b 9 --segment 1M",
        "--segment 1 --when-full freeze -b 16",
        "--segment 12 --bytes-per-cycle 4 --format gif",
    ] {
        let linted = run(&format!(
            "lzwcore generate --json --name core {options} && verilator --lint-only -Wall core.v"
        ));
        assert_eq!(linted.exits(0).stderr(), "", "{options}");
    }
}

#[test]
fn it_is_clean_beside_modules_with_and_without_a_timescale() {
    let folder = Folder::new();
    folder.run("lzwcore generate --name core").exits(0);
    assert!(
        ["ramstyle", "syn_ramstyle", "rw_addr_collision"]
            .iter()
            .all(|name| folder.text("core.v").contains(name))
    );
    for timescale in ["", "`timescale 1ns / 1ps\n"] {
        folder.write("other.v", format!("{timescale}module other;\nendmodule\n"));
        for files in ["core.v other.v", "other.v core.v"] {
            assert_eq!(
                folder.run(&format!("verilator --lint-only -Wall -Wno-MULTITOP {files}")).stderr(),
                ""
            );
        }
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn slang_accepts_every_generated_file_without_a_warning() {
    let formats = ["z", "gif", "tiff", "pdf", "multilevel", "rrlzw", "recycle"];
    let mut all: Vec<String> = ["encoder --bytes-per-cycle 2", "decoder", "both --bus axi"]
        .iter()
        .flat_map(|core| formats.map(|format| format!("--core {core} --format {format}")))
        .collect();
    all.extend(
        [
            "--lanes 8 --bytes-per-cycle 2 --format gif --keep any",
            "--bus axi --lanes 3 --bus-bits 128 --address-bits 64",
            "--core decoder --bytes-per-cycle 8",
            "--image --lanes 8 --bytes-per-cycle 2",
            "--image --core decoder",
            "--image --core both --bus axi --format pdf",
            "",
        ]
        .map(String::from),
    );
    for options in all {
        let line = format!(
            "lzwcore generate --testbench {options} && python3 '{ROOT}/tests/slang/check.py' *.v *.sv"
        );
        run(&line).exits(0);
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn two_cores_and_their_templates_compile_together() {
    let folder = Folder::new();
    folder
        .run("lzwcore generate --name a && lzwcore generate --name a_packer --format tiff")
        .exits(0);
    folder.write("top.v", "module one;\n`include \"a.veo\"\nendmodule\nmodule two;\n`include \"a_packer.veo\"\nendmodule\n");
    folder.run("iverilog -g2001 -o both a.v a_packer.v top.v && yosys -q -p 'read_verilog a.v a_packer.v; hierarchy -check'").exits(0);
}

#[test]
fn the_documented_ports_and_faults_are_the_generated_ones() {
    let page = include_str!("../../../docs/integration.md");
    let ports = |core: Core, format, width| {
        Design::from(
            &Settings {
                core: core.into(),
                format,
                bytes_per_cycle: Some(width),
                ..Settings::default()
            }
            .build()
            .unwrap(),
        )
        .ports()
    };
    let mut table = "| Port | Direction | Bits | Meaning |\n|---|---|---|---|\n".to_string();
    for port in ports(Core::Encoder, Format::Gif, 1) {
        let width_in = |others: Vec<lzwcore_hw::Port>| {
            others.iter().find(|other| other.name == port.name).map(|other| other.width)
        };
        let bits = match (
            width_in(ports(Core::Encoder, Format::Z, 1)),
            width_in(ports(Core::Decoder, Format::Gif, 1)),
        ) {
            (None, _) => format!("{}, `gif` only", port.width),
            (_, None) => format!("{}, encoder only", port.width),
            (Some(first), Some(second)) if first != second => {
                format!("{} a byte", first.min(second))
            }
            _ => port.width.to_string(),
        };
        table +=
            &format!("| `{}` | {} | {bits} | {} |\n", port.name, port.direction(), port.meaning);
    }
    let image = Settings { format: Format::Tiff, image: true, ..Settings::default() };
    for port in Design::from(&image.build().unwrap()).ports() {
        if !table.contains(&format!("| `{}` |", port.name)) {
            table += &format!(
                "| `{}` | {} | {}, with a [predictor](pictures.md#the-predictor) | {} |\n",
                port.name,
                port.direction(),
                port.width,
                port.meaning
            );
        }
    }
    check_generated("docs/integration.md", "ports", &table);
    for fault in lzwcore_hw::Fault::ALL {
        assert!(page.contains(&format!("| {} | {} |", fault as u8, fault.meaning())), "{fault:?}");
    }
}

#[test]
fn a_decoder_refuses_the_options_that_only_an_encoder_has() {
    for option in ["--ways 2", "--lookup-cycles 2", "--segment 4K", "--when-full freeze"] {
        let line =
            |core| format!("lzwcore generate --bus axi --bytes-per-cycle 2 --core {core} {option}");
        let name = option.split(' ').next().unwrap();
        Folder::new().run(&line("decoder")).fails(2, &format!("{name}: is for an encoder"));
        Folder::new().run(&line("both")).exits(0);
    }
    let folder = Folder::with("data", "abab");
    folder
        .run("lzwcore compress -f --segment 4K data && lzwcore decompress --segment 4K data.Z")
        .fails(1, "--segment");
    folder.run("lzwcore compress --segment 4K -d data.Z").exits(0);
}

#[test]
fn the_documented_options_are_the_declared_ones() {
    use clap::Args;
    let command = lzwcore::model::Configuration::augment_args(clap::Command::new("lzwcore"));
    let mut table = "| Option | Is | Default |\n|---|---|---|\n".to_string();
    for option in command.get_arguments().filter(|it| it.get_help_heading() != Some("Picture")) {
        let help = option.get_help().unwrap().to_string();
        let (meaning, default) = help.split_once(" [default: ").unwrap_or((&help, ""));
        let choices: Vec<String> =
            option.get_possible_values().iter().map(|it| it.get_name().into()).collect();
        let (value, default) = match (option.get_value_names(), option.get_default_values()) {
            _ if !option.get_action().takes_values() => (String::new(), "off".into()),
            (names, usual) => (
                format!(
                    " {}",
                    if choices.is_empty() {
                        names.unwrap()[0].to_string()
                    } else {
                        choices.join("\\|")
                    }
                ),
                usual
                    .first()
                    .map_or(default.trim_end_matches(']').into(), |it| it.to_string_lossy()),
            ),
        };
        if option.get_id() != "max_output" {
            table +=
                &format!("| `--{}{value}` | {meaning} | {default} |\n", option.get_long().unwrap());
        }
    }
    check_generated("docs/commands.md", "options", &table);
}

#[test]
fn the_short_help_has_what_a_newcomer_chooses_and_the_long_one_the_rest() {
    let options = |flag| {
        let help = run(&format!("lzwcore generate {flag}")).exits(0).stdout();
        let is_option = |line: &&str| line.starts_with("  -") || line.starts_with("      --");
        help.lines().filter(is_option).map(String::from).collect::<Vec<_>>()
    };
    let (short, long) = (options("-h"), options("--help"));
    assert!((8..=14).contains(&short.len()), "{short:?}");
    assert!(long.len() > 30 && long.iter().any(|line| line.contains("--axi-prot")));
}
