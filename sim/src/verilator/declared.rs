//! The ports of a user's top module, as Verilator's header declares them.

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declared {
    /// The port's name in the Verilog.
    pub name: String,
    /// The port's name in the C++. Only this name, which Verilator has made, is ever written into code.
    pub member: String,
    pub width: usize,
    pub is_input: bool,
}

/// Verilator prefixes a C++ keyword, and writes any other awkward character as `__0` and two hex digits.
fn verilog_name(member: &str) -> String {
    let mut rest = member.strip_prefix("__SYM__").unwrap_or(member);
    let mut name = String::new();
    while let Some(first) = rest.chars().next() {
        let digits = rest.strip_prefix("__0").and_then(|it| it.get(..2));
        let escaped = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok());
        name.push(escaped.map_or(first, char::from));
        rest = &rest[escaped.map_or(first.len_utf8(), |_| 5)..];
    }
    name
}

pub fn declared_ports(header: &str) -> Vec<Declared> {
    let declared = |line: &str| {
        let (kind, rest) = line.trim().strip_prefix("VL_")?.split_once("(&")?;
        let mut fields = rest.split([',', ')']);
        let member = fields.next()?;
        let mut bound = || fields.next()?.parse::<i64>().ok();
        let width = bound()?.abs_diff(bound()?) as usize + 1;
        let is_input = !kind.starts_with("OUT");
        Some(Declared { name: verilog_name(member), member: member.into(), width, is_input })
    };
    header.lines().filter_map(declared).collect()
}

/// The C++ names of the ports that are no vectors, such as unpacked arrays and reals. The header does
/// not always give their direction.
pub fn aggregate_ports(header: &str) -> Vec<String> {
    let section = header.split_once("// PORTS").map_or("", |(_, rest)| rest);
    let lines = section.lines().take_while(|line| !line.contains("// CELLS"));
    let member = |line: &str| {
        let name = line.split_once('&')?.1.chars();
        Some(name.take_while(|it| it.is_ascii_alphanumeric() || *it == '_').collect())
    };
    lines.filter(|line| declared_ports(line).is_empty()).filter_map(member).collect()
}
