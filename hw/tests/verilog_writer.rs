//! The Verilog means what the Rust means, in the places where Verilog's own rules would differ.

use lzwcore_hw::kit::*;
use lzwcore_hw::verilog::modules;
use std::process::Command;

#[derive(LogicBlock, Default)]
struct Traps {
    a: Bus<In>,
    b: Bus<In>,
    result: Bus<Out>,
    wrapped: Bus<Local>,
    running: Bus<Local>,
    flags: Bus<Local>,
}

impl Logic for Traps {
    #[hdl_gen]
    fn update(&mut self) {
        self.wrapped.next = self.a.val() + 1;
        self.flags.next = (self.wrapped.val() == 0).into();
        self.flags.next = self.flags.val().replace_bit(1, self.a.val() + 1 == 16);
        self.flags.next = self.flags.val().replace_bit(2, self.a.val() & self.b.val() == 2);
        self.flags.next = self.flags.val().replace_bit(3, (self.a.val() + self.b.val()).get_bit(4));
        self.running.next = self.a.val() - self.b.val();
        self.result.next = self.flags.val() | (self.running.val() << 4);
        if self.b.val().get_bit(0) {
            self.running.next = (!self.running.val() & 63) >> self.b.val().get_bits::<2>(1);
        }
        self.result.next =
            self.result.val() ^ (self.running.val() << 8) ^ ((self.a.val() << self.b.val()) >> 3);
    }
}

#[derive(LogicBlock, Default)]
struct Latch {
    enable: Signal<In, Bit>,
    result: Signal<Out, Bit>,
}

impl Logic for Latch {
    #[hdl_gen]
    fn update(&mut self) {
        if self.enable.val() {
            self.result.next = true;
        }
    }
}

#[derive(LogicBlock, Default)]
struct Lookahead {
    clock: Signal<In, Clock>,
    result: Signal<Out, Bit>,
    toggle: DFF<Bit>,
}

impl Logic for Lookahead {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, toggle);
        self.toggle.d.next = !self.toggle.q.val();
        self.result.next = !self.toggle.d.val();
    }
}

#[derive(LogicBlock, Default)]
struct Feedback {
    result: Signal<Out, Bit>,
    child: Buffer,
}

impl Logic for Feedback {
    #[hdl_gen]
    fn update(&mut self) {
        self.child.near.next = true;
        self.child.near.next = !self.child.near.val();
        self.result.next = self.child.far.val();
    }
}

#[derive(LogicBlock, Default)]
struct Buffer {
    near: Signal<In, Bit>,
    far: Signal<Out, Bit>,
}

impl Logic for Buffer {
    #[hdl_gen]
    fn update(&mut self) {
        self.far.next = self.near.val();
    }
}

#[test]
fn icarus_and_rust_agree_on_every_input() {
    let mut block = Traps {
        a: bus(4),
        b: bus(4),
        result: bus(16),
        wrapped: bus(4),
        running: bus(6),
        flags: bus(4),
    };
    let bench = "module bench; reg [8:0] n; wire [15:0] result; traps u(.a(n[3:0]), .b(n[7:4]), .result(result));
        initial for (n = 0; n < 256; n = n + 1) #1 $display(\"%0d\", result); endmodule";
    let folder = tempfile::tempdir().unwrap();
    let verilog = modules(&mut block, &"traps".parse().unwrap(), None).unwrap();
    std::fs::write(folder.path().join("bench.v"), verilog[0].1.clone() + bench).unwrap();
    let run = Command::new("sh")
        .args(["-c", "iverilog bench.v && vvp a.out"])
        .current_dir(&folder)
        .output()
        .unwrap();
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));

    let rust = (0..256_usize).map(|inputs| {
        block.a.next = (inputs % 16).into();
        block.b.next = (inputs / 16).into();
        block.update_all();
        assert!(simulate(&mut block, 10));
        format!("{}\n", block.result.val().0)
    });
    assert_eq!(String::from_utf8(run.stdout).unwrap(), rust.collect::<String>());
}

#[test]
fn a_latch_is_refused() {
    let error = modules(&mut Latch::default(), &"latch".parse().unwrap(), None).unwrap_err();
    assert!(error.to_string().contains("`result` is not set on every path"), "{error}");
}

#[test]
fn a_read_of_a_registers_input_is_refused() {
    let error =
        modules(&mut Lookahead::default(), &"lookahead".parse().unwrap(), None).unwrap_err();
    assert!(error.to_string().contains("is a register's input"), "{error}");
}

#[test]
fn an_input_of_a_child_that_depends_on_itself_is_refused() {
    let error = modules(&mut Feedback::default(), &"feedback".parse().unwrap(), None).unwrap_err();
    assert!(error.to_string().contains("depends on itself"), "{error}");
}
