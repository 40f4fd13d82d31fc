//! Which names a Verilog tool accepts.

/// The reserved words of IEEE 1800-2017, which include Verilog's. Many tools read `.v` as either.
const RESERVED: &str = "accept_on alias always always_comb always_ff always_latch and assert \
    assign assume automatic before begin bind bins binsof bit break buf bufif0 bufif1 byte case \
    casex casez cell chandle checker class clocking cmos config const constraint context continue \
    cover covergroup coverpoint cross deassign default defparam design disable dist do edge else \
    end endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup \
    endinterface endmodule endpackage endprimitive endprogram endproperty endsequence endspecify \
    endtable endtask enum event eventually expect export extends extern final first_match for \
    force foreach forever fork forkjoin function generate genvar global highz0 highz1 if iff \
    ifnone ignore_bins illegal_bins implements implies import incdir include initial inout input \
    inside instance int integer interconnect interface intersect join join_any join_none large \
    let liblist library local localparam logic longint macromodule matches medium modport module \
    nand negedge nettype new nexttime nmos nor noshowcancelled not notif0 notif1 null or output \
    package packed parameter pmos posedge primitive priority program property protected pull0 \
    pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase \
    randsequence rcmos real realtime ref reg reject_on release repeat restrict return rnmos rpmos \
    rtran rtranif0 rtranif1 s_always s_eventually s_nexttime s_until s_until_with scalared \
    sequence shortint shortreal showcancelled signed small soft solve specify specparam static \
    string strong strong0 strong1 struct super supply0 supply1 sync_accept_on sync_reject_on \
    table tagged task this throughout time timeprecision timeunit tran tranif0 tranif1 tri tri0 \
    tri1 triand trior trireg type typedef union unique unique0 unsigned until until_with untyped \
    use uwire var vectored virtual void wait wait_order wand weak weak0 weak1 while wildcard wire \
    with within wor xnor xor";

const LONGEST_NAME: usize = 100;

pub fn is_reserved(name: &str) -> bool {
    RESERVED.split(' ').any(|word| word == name)
}

/// A name that is safe as a module name and as a file name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModuleName(String);

/// Why a text is not a [`ModuleName`].
#[derive(Debug, thiserror::Error, PartialEq, Eq)]
pub enum NameError {
    #[error("not a Verilog identifier: use letters, digits and `_`, and no digit first")]
    NotAnIdentifier,
    #[error("a reserved word of Verilog or SystemVerilog")]
    Reserved,
    #[error("longer than {LONGEST_NAME} characters")]
    TooLong,
}

impl ModuleName {
    pub(crate) fn prefixed(kind: &'static str) -> Self {
        ModuleName(format!("lzw_{kind}"))
    }
}

impl std::str::FromStr for ModuleName {
    type Err = NameError;

    fn from_str(name: &str) -> Result<Self, NameError> {
        let starts_well = name.starts_with(|first: char| !first.is_ascii_digit());
        if !starts_well || !name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_') {
            Err(NameError::NotAnIdentifier)
        } else if is_reserved(name) {
            Err(NameError::Reserved)
        } else if name.len() > LONGEST_NAME {
            Err(NameError::TooLong)
        } else {
            Ok(ModuleName(name.into()))
        }
    }
}

impl std::fmt::Display for ModuleName {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.0)
    }
}
