//! `verify --verilog`: whatever a user's Verilog does, the run ends with a verdict.

use crate::data;
use crate::tools::Folder;

/// A small core, which compiles quickly.
const VERIFY: &str = "lzwcore verify -b9 --ways 1 data";

fn generated() -> Folder {
    let folder = Folder::with("data", data::text(3000, 1));
    folder.run("lzwcore generate -b9 --ways 1 --name core").exits(0);
    folder
}

/// The core, with `lines` at the end of its top module.
fn with_lines(folder: &Folder, lines: &str) -> String {
    folder.text("core.v").replacen("endmodule", &format!("{lines}\nendmodule"), 1)
}

/// Runs the check, sees that both reports are whole, and gives the verdict and the message.
#[track_caller]
fn verdict(folder: &Folder, options: &str, status: i32) -> (String, String) {
    let run = folder.run(&format!("{VERIFY} {options} --json --junit report.xml")).exits(status);
    let report: serde_json::Value = serde_json::from_str(&run.stdout()).unwrap();
    let junit = folder.text("report.xml");
    let failures = roxmltree::Document::parse(&junit)
        .unwrap()
        .root_element()
        .attribute("failures")
        .map(str::to_string);
    assert_eq!((&report["passed"], failures), (&(status == 0).into(), Some(status.to_string())));
    let file = &report["files"][0];
    (file["verdict"].as_str().unwrap().into(), file["message"].as_str().unwrap_or_default().into())
}

#[test]
fn nothing_that_the_verilog_does_escapes_a_verdict() {
    let folder = generated();
    // The seed's stalls do not matter here, so the first byte of the data chooses the misdeed.
    let misdeeds = r#"
        reg [31:0] age; reg [7:0] first; reg known; integer turn;
        wire due = known && age == 300;
        wire unsteady = due && first == "f" && !unsteady;
        always @(posedge clk) begin
            age <= rst ? 0 : age + 1;
            known <= !rst && (known || s_axis_tvalid);
            if (!known) first <= s_axis_tdata;
            if (!rst && due) case (first)
                "a": $finish;
                "b": $stop;
                "c": $fatal(1, "no <way> & out");
                "d": assert (rst);
                "e": for (turn = 0; turn < 1 || !rst; turn = turn + 1) age <= turn;
                "i": do age <= turn; while (!rst);
                "j": forever age <= turn;
                "g": begin $display("chatter"); $fdisplay(32'h80000001, "more"); end
                default: if (unsteady) $display("never");
            endcase
        end
        final if (first == "h") $error("at the end");"#;
    folder.write("odd.v", with_lines(&folder, misdeeds));
    for (first, cause) in [
        (b'a', "cycle 301: the Verilog ran $finish at odd.v:"),
        (b'b', "cycle 301: the Verilog ran $stop at odd.v:"),
        (b'c', "no <way> & out"),
        (b'd', "'assert' failed"),
        (b'e', "cycle 301: a loop in the Verilog does not end"),
        (b'i', "cycle 301: a loop in the Verilog does not end"),
        (b'j', "cycle 301: a loop in the Verilog does not end"),
        (b'f', "cycle 300: a loop in the Verilog does not settle"),
        (b'h', "at the end"),
    ] {
        folder.write("data", [&[first][..], &data::text(3000, 1)].concat());
        let (verdict, message) = verdict(&folder, "--verilog odd.v", 1);
        assert!(
            verdict == "mismatch" && message.starts_with("cycle ") && message.contains(cause),
            "{message}"
        );
    }
    folder.write("data", [&b"g"[..], &data::text(3000, 1)].concat());
    assert_eq!(verdict(&folder, "--verilog odd.v", 0).0, "ok");
    folder.run(&format!("{VERIFY} --verilog odd.v")).fails(0, "chatter\n");
}

#[test]
fn several_files_with_includes_and_latin_1() {
    let folder = generated();
    let text = with_lines(&folder, "`include \"extra.vh\"");
    let (top, rest) = text.split_at(text.find("endmodule").unwrap() + "endmodule".len());
    folder.write("my $rtl/top part.v", [b"// r\xe9vis\xe9\r\n", top.as_bytes()].concat());
    folder.write("my $rtl/rest.sv", format!("{rest}\nmodule spare; endmodule"));
    folder.write("my $rtl/extra.vh", "wire extra = rst;");
    assert_eq!(
        verdict(&folder, "--verilog 'my $rtl/top part.v' --verilog 'my $rtl/rest.sv'", 0).0,
        "ok"
    );
    folder
        .run(&format!("{VERIFY} --verilog 'my $rtl' --junit 'my $rtl/extra.vh'"))
        .fails(1, "would replace an input");
    folder
        .run(&format!("iconv -t UTF-16 core.v > wide.v; {VERIFY} --verilog wide.v"))
        .fails(1, "wide.v: it is UTF-16");
    // A change to an included file is not hidden by the cache.
    folder.write("my $rtl/extra.vh", "initial $finish;");
    assert!(
        verdict(&folder, "--verilog 'my $rtl'", 1)
            .1
            .contains("cycle 0: the Verilog ran $finish at my $rtl/extra.vh:1")
    );
    folder.write("my $rtl/extra.vh", "wire;");
    assert!(verdict(&folder, "--verilog 'my $rtl'", 1).1.contains("my $rtl/extra.vh:1"));
}

#[test]
fn wrong_ports_and_other_options_are_named_before_anything_is_compiled() {
    let folder = generated();
    let text = folder.text("core.v");
    folder.run("mkdir bin; printf '#!/bin/sh\\necho compiled >&2; exit 1' > bin/make; chmod +x bin/make").exits(0);
    let refusal = |verilog: String| {
        folder.write("bad.v", verilog);
        let run = folder.run(&format!("PATH=$PWD/bin:$PATH {VERIFY} --verilog bad.v")).exits(1);
        assert!(
            !run.stderr().contains("compiled") && !run.stdout().contains("MISMATCH"),
            "{}",
            run.stderr()
        );
        assert_eq!(verdict(&folder, "--verilog bad.v", 1).0, "refused");
        run.stderr()
    };
    let message = refusal(
        text.replace("m_axis_tlast", "m_last").replace("[31:0] code_count", "[15:0] code_count"),
    );
    for part in [
        "the output `m_axis_tlast` is missing",
        "the output `m_last` is unknown",
        "`code_count` has 16 bits, not 32",
    ] {
        assert!(message.contains(part), "{message}");
    }
    folder.run("lzwcore generate -b9 --ways 2 --name other").exits(0);
    let message = refusal(folder.text("other.v"));
    assert!(
        message.contains(
            "bad.v says `--core encoder --format z --max-bits 9 --bytes-per-cycle 1 --ways 2`"
        ),
        "{message}"
    );
}

#[test]
fn a_module_that_is_defined_twice_is_refused_with_both_places() {
    let folder = generated();
    let line = 1 + folder
        .text("core.v")
        .lines()
        .position(|it| it.starts_with("module core__ram_256x27"))
        .unwrap();
    folder.write("macro.v", "/* verilator lint_off MODDUP */\nmodule core__ram_256x27; endmodule");
    let (outcome, message) = verdict(&folder, "--verilog core.v --verilog macro.v", 1);
    let places = format!("`core__ram_256x27` is defined twice, at core.v:{line} and at macro.v:2");
    assert!(outcome == "refused" && message.contains(&places), "{message}");
    assert_eq!(verdict(&folder, "--verilog core.v --verilog ./core.v", 0).0, "ok");
}

#[test]
fn a_ram_that_does_not_hold_its_data_fails() {
    let folder = generated();
    let text = folder.text("core.v");
    folder.write("leaky.v", text.replace("if (read) read_data", "read_data"));
    // With no stall the file passes, but the core also stops itself between two packets.
    assert_eq!(verdict(&folder, "--verilog leaky.v --stall 0", 1).0, "ok");
    let (outcome, message) = verdict(&folder, "--verilog leaky.v", 1);
    assert!(outcome == "mismatch" && message.contains("--stall 0.5"), "{message}");
    folder.run(message.split_once("replay: ").unwrap().1).exits(1);
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_last_engine_and_the_last_lane_are_checked_whatever_the_input() {
    for (options, instance, port) in [
        ("--bus axi --core decoder --engines 3", "u_channel_2", "w_data"),
        ("--ways 1 --lanes 3", "u_lane_2", "rows_data"),
    ] {
        let folder = Folder::with("data", "a");
        folder.run(&format!("lzwcore generate -b9 {options} --name core")).exits(0);
        let text = folder.text("core.v");
        let (before, rest) = text.split_once(&format!(" {instance} (")).unwrap();
        let (connections, after) = rest.split_once(");\n").unwrap();
        let wire =
            connections.split_once(&format!(".{port}(")).unwrap().1.split(')').next().unwrap();
        let connections = connections.replace(wire, "f_sound");
        let (before, kind) = before.rsplit_once('\n').unwrap();
        let fault = format!("wire [31:0] f_sound; assign {wire} = ~f_sound;");
        folder.write(
            "bad.v",
            format!("{before}\n{fault}\n{kind} {instance} ({connections});\n{after}"),
        );
        let run = folder.run(&format!("lzwcore verify -b9 {options} --verilog bad.v data"));
        let run = run.fails(1, "check: every engine and lane: cycle");
        let replay = run.stderr().split_once("replay: ").unwrap().1.to_string();
        assert_eq!(folder.run(&replay).exits(1).stderr(), run.stderr());
    }
}
