//! The files of `generate --testbench`: a checker, a bench that uses it, and the script that runs them.

use crate::check::Setup;
use crate::frame::{Header, Trailer};
use lzwcore_hw::memory::map;
use lzwcore_hw::{Core, Design, Format, ModuleName, Port};

const PACKAGE: &str = include_str!("../../../bindings/sv/lzwcore_pkg.sv");
const BENCH: &str = include_str!("../../../bindings/sv/bench.svh");
const STREAM_BENCH: &str = include_str!("../../../bindings/sv/stream_bench.svh");
const MEMORY_BENCH: &str = include_str!("../../../bindings/sv/memory_bench.svh");

/// Each file's name and text. The last is the script, but a link has neither that nor the bench.
pub fn files(setup: &Setup, name: &ModuleName, has_external_rams: bool) -> Vec<(String, String)> {
    let design = setup.design();
    let mut files = vec![
        ("lzwcore_pkg.sv".into(), PACKAGE.into()),
        (format!("{name}_checker.sv"), checker(&design, name)),
    ];
    if !setup.config.is_link {
        files.extend([
            (format!("{name}_tb.sv"), bench(setup, &design, name)),
            (format!("{name}_tb.sh"), script(name, has_external_rams)),
        ]);
    }
    files
}

fn checker(design: &Design, name: &ModuleName) -> String {
    let all = design.ports();
    let declarations: Vec<String> = all
        .iter()
        .map(|port| format!("    input wire {:<7} {}", port.range(), port.name))
        .collect();
    let ports: Vec<&Port> = all.iter().filter(|port| !port.is_clock()).collect();
    let reset = if design.is_reset_low() { "rst_n === 1'b0" } else { "rst === 1'b1" };
    let mut finds = String::new();
    let mut sets = String::new();
    let mut compares = String::new();
    for (index, Port { name, width, is_input, valid, .. }) in ports.iter().enumerate() {
        finds += &format!("        ports[{index}] = lzw_port(model, \"{name}\");\n");
        // Some tools warn of a cast that changes nothing.
        let level = if *width == 128 { name.clone() } else { format!("128'({name})") };
        let compare = format!("compare({index}, \"{name}\", {level});\n");
        match valid {
            _ if *is_input => {
                sets += &format!("        lzw_set(model, ports[{index}], {level});\n")
            }
            Some(valid) => compares += &format!("            if ({valid}) {compare}"),
            None => compares += &format!("            {compare}"),
        }
    }
    format!(
        r#"// Steps the model beside a `{name}`, and reports the first cycle and port in which the two differ.
// It needs lzwcore_pkg.sv. Cycles count from the first rising edge, and the check starts after a reset.
//   bind {name} {name}_checker u_checker (.*);
/* verilator lint_off TIMESCALEMOD */
module {name}_checker #(
    // With 0, a difference is an error and the simulation goes on.
    parameter bit IS_FATAL = 1'b1
) (
{}
);
    import lzwcore_pkg::*;

    chandle model;
    longint ports[{}], cycle = 0;
    bit was_reset = 1'b0, has_failed = 1'b0;

    initial begin
        model = lzw_new("{}");
{finds}    end

    /* verilator lint_off BLKSEQ */
    function automatic void compare(int port, string name, logic [127:0] level);
        if (!has_failed && level !== lzw_get(model, ports[port])) begin
            string message = $sformatf("cycle %0d: %s is 0x%0h in the Verilog but 0x%0h in the model", cycle, name, level, lzw_get(model, ports[port]));
            has_failed = 1'b1;
            if (IS_FATAL) $fatal(1, "%s", message);
            else $error("%s", message);
        end
    endfunction

    always @(posedge clk) begin
{sets}        lzw_step(model);
        if (was_reset) begin
{compares}        end
        was_reset = was_reset || {reset};
        cycle = cycle + 1;
    end
endmodule
"#,
        declarations.join(",\n"),
        ports.len(),
        design.options(),
    )
}

/// The options with which software writes and reads the core's streams.
fn stream_options(setup: &Setup) -> String {
    let config = setup.config;
    let own = match config.format {
        Format::Gif => format!(" --literal-bits {}", setup.literal_bits),
        Format::Pdf => format!(" --early-change {}", u8::from(config.early_change)),
        _ => String::new(),
    };
    format!("--format {} --max-bits {}{own}", config.format.name(), config.max_bits)
}

fn memory_constants() -> String {
    let registers = [map::CONTROL, map::SUBMITTED, map::ACKNOWLEDGED]
        .map(|it| format!("    localparam bit [11:0] REG_{} = {};\n", it.name, it.offset));
    let members: String = map::MEMBERS
        .iter()
        .map(|it| format!("    localparam longint AT_{} = {};\n", it.name, it.offset))
        .collect();
    format!(
        "{}{members}    localparam int RUN_WITH_IRQ = {};\n\n",
        registers.concat(),
        map::RUN.mask() | map::IRQ_ENABLE.mask()
    )
}

fn bench(setup: &Setup, design: &Design, name: &ModuleName) -> String {
    let declare = |port: &Port| {
        let start = match &*port.name {
            "literal_bits" => " = 4'(LITERAL_BITS)",
            "rst_n" => return "    logic rst = 1'b1;\n    wire rst_n = !rst;\n".into(),
            "row_bytes" | "pixel_bytes" | "sample_bytes" | "big_endian" => "",
            _ if port.is_input && !port.is_clock() => " = '0",
            _ => "",
        };
        // The lanes of even a one-byte `tkeep` are selected.
        format!("    logic {:<7} {}{start};\n", format!("[{}:0]", port.width - 1), port.name)
    };
    let has = |core: Core| u8::from(setup.directions().iter().any(|own| own.config.core == core));
    let (header, trailer) =
        if setup.software.format.is_framed() { (Header::SIZE, Trailer::SIZE) } else { (0, 0) };
    let driver = match design {
        Design::Stream(config) if config.has_predictor() => {
            format!(
                "    assign {{big_endian, sample_bytes, pixel_bytes, row_bytes}} = geometry;\n\n{STREAM_BENCH}"
            )
        }
        Design::Stream(_) | Design::Link(_) => STREAM_BENCH.into(),
        Design::Memory(_) => memory_constants() + MEMORY_BENCH,
    };
    format!(
        r#"// A self-checking bench for `{name}`: the model checks every port in every cycle, and the software
// codec checks the data. {name}_tb.sh runs it. It takes +input=FILE, +seed=N and +stall=PERCENT.
// Like the core, it has no time scale, since IEEE 1800 forbids a mix of units with and without one.
module {name}_tb;
    localparam string STREAM_OPTIONS = "{}";
    localparam bit ENCODES = 1'b{}, DECODES = 1'b{}, IS_GIF = 1'b{}, PREDICTS = 1'b{};
    localparam int LITERAL_BITS = {}, HEADER_BYTES = {header}, TRAILER_BYTES = {trailer};
    localparam longint MOST_QUIET_CYCLES = {};

    // The geometry of the packet under way. All zeros turn a predictor off.
    struct packed {{
        bit big_endian;
        bit [2:0] sample_bytes;
        bit [3:0] pixel_bytes;
        bit [23:0] row_bytes;
    }} geometry = '0;

{}
    {name} u_core (.*);
    {name}_checker u_checker (.*);

{driver}
{BENCH}endmodule
"#,
        stream_options(setup),
        has(Core::Encoder),
        has(Core::Decoder),
        u8::from(setup.config.format == Format::Gif),
        u8::from(setup.config.has_predictor()),
        setup.literal_bits,
        (64 << setup.config.max_bits) + 4 * setup.config.lanes * setup.config.input_buffer,
        design.ports().iter().map(declare).collect::<String>(),
    )
}

fn script(name: &ModuleName, has_external_rams: bool) -> String {
    let rams = if has_external_rams { format!(" {name}_rams.v") } else { String::new() };
    format!(
        r#"#!/usr/bin/env bash
# Builds {name}_tb.sv under Verilator, and runs it with this script's arguments.
set -euo pipefail
if ! library=$(pkg-config --variable=libdir lzwcore); then
    echo "pkg-config does not find lzwcore. Run bindings/c/install, and set PKG_CONFIG_PATH as it says." >&2
    exit 1
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
here=$(dirname "$(realpath "$0")")
files=(lzwcore_pkg.sv {name}.v{rams} {name}_checker.sv {name}_tb.sv)
(cd "$here" && cp "${{files[@]}}" "$work")
ln -s "$(realpath "$library")" "$work/lib"

if ! (cd "$work" && verilator --binary --timing -j 0 -Wno-fatal -o bench --top-module {name}_tb \
    -MAKEFLAGS "CURDIR=. OPT_FAST=-O1" -LDFLAGS "-L../lib -llzwcore" \
    "${{files[@]}}") >"$work/log" 2>&1; then
    cat "$work/log" >&2
    exit 1
fi
# A failed check aborts, which should leave no core file.
ulimit -c 0
LD_LIBRARY_PATH=$work/lib "$work/obj_dir/bench" "$@" || exit 1
"#
    )
}
