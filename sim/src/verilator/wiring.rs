//! Finds what each port of a user's own design is for.

use super::declared::Declared;
use super::port_names::{SIGNALS, is_clock, reset_role, stream_signal, words};
use lzwcore_hw::Port;

const SIDES: [&str; 2] = ["s_axis", "m_axis"];
/// The ports beside the streams, which are found only by these names, and whether each is an input.
const SIDE_BAND: [(&str, bool); 6] = [
    ("literal_bits", true),
    ("row_bytes", true),
    ("pixel_bytes", true),
    ("sample_bytes", true),
    ("big_endian", true),
    ("error_code", false),
];
/// Our own status ports. They may be named, but the data alone is judged.
const UNREAD: [&str; 4] = ["stall", "code_count", "clear_count", "dropped_entries"];
/// The words that mark each side's clock.
const SIDE_WORDS: [&[&str]; 2] = [
    &["s", "in", "input", "src", "source", "wr", "write", "w", "slave"],
    &["m", "out", "output", "dst", "sink", "rd", "read", "r", "master"],
];

/// A user's module, and what they have said of its ports.
#[derive(Clone, Debug, Default)]
pub struct Top {
    pub module: String,
    /// Each role with the name of its port, or for `s_axis` and `m_axis` with a prefix.
    pub ports: Vec<(String, String)>,
    pub ties: Vec<(String, u128)>,
    pub parameters: Vec<(String, String)>,
    /// The side, 0 for the input, that may carry one code a beat: at any width, and without `tkeep`.
    pub word_side: Option<usize>,
}

impl Top {
    pub fn roles() -> Vec<String> {
        let streams =
            SIDES.iter().flat_map(|side| SIGNALS.map(|signal| format!("{side}_t{signal}")));
        let others = ["clk", "s_clk", "m_clk", "rst", "rst_n"].into_iter().chain(SIDES);
        let others = others.chain(SIDE_BAND.map(|(name, _)| name)).chain(UNREAD);
        streams.chain(others.map(String::from)).collect()
    }
}

fn listed<'a>(ports: impl IntoIterator<Item = &'a Declared>) -> String {
    let names: Vec<String> =
        ports.into_iter().map(|it| format!("`{}`", it.name.escape_debug())).collect();
    if names.is_empty() { "none".into() } else { names.join(", ") }
}

/// Each port that has a role, and each further input with its level.
#[derive(Clone, Debug, Default)]
pub struct Wiring {
    pub roles: Vec<(String, Declared)>,
    pub ties: Vec<(Declared, u128)>,
    /// The ports that have neither yet.
    pub(super) free: Vec<Declared>,
}

impl Wiring {
    /// An error says what cannot be found, with the candidates and the option to add.
    pub fn find(top: &Top, declared: Vec<Declared>) -> Result<Wiring, String> {
        let mut wiring = Wiring { free: declared, ..Wiring::default() };
        for (name, level) in &top.ties {
            let port = wiring.take("--tie", name, true)?;
            if level.unbounded_shr(port.width as u32) != 0 {
                return Err(format!(
                    "--tie: {level} does not fit the {} bits of {}",
                    port.width,
                    listed([&port])
                ));
            }
            wiring.ties.push((port, *level));
        }
        for (role, name) in top.ports.iter().filter(|(role, _)| !SIDES.contains(&role.as_str())) {
            let is_output =
                ["s_axis_tready", "error_code"].iter().chain(&UNREAD).any(|it| it == role)
                    || (role.starts_with("m_axis_") && role != "m_axis_tready");
            if wiring.port(role).is_some() && !role.starts_with("rst") {
                return Err(format!("--port {role}: is given twice"));
            }
            let port = wiring.take(&format!("--port {role}"), name, !is_output)?;
            wiring.roles.extend((!UNREAD.contains(&role.as_str())).then(|| (role.clone(), port)));
        }
        for (side, role) in SIDES.into_iter().enumerate() {
            let prefix = top.ports.iter().rfind(|(own, _)| own == role).map(|(_, prefix)| prefix);
            wiring.find_stream(side, prefix, top.word_side == Some(side))?;
        }
        wiring.find_clocks()?;
        wiring.bind(|port| {
            reset_role(port).filter(|_| port.is_input && port.width == 1).map(String::from)
        });
        if wiring.port("rst").or(wiring.port("rst_n")).is_none() {
            return Err(wiring.lacks("reset", "rst=NAME or --port rst_n", true));
        }
        for (role, is_input) in SIDE_BAND {
            let is_wanted = wiring.port(role).is_none();
            wiring.bind(|it| {
                (is_wanted && it.is_input == is_input && it.name.eq_ignore_ascii_case(role))
                    .then(|| role.into())
            });
        }
        let further = std::mem::take(&mut wiring.free).into_iter().filter(|port| port.is_input);
        wiring.ties.extend(further.map(|port| (port, 0)));
        wiring.check_widths(top.word_side).map(|()| wiring)
    }

    fn port(&self, role: &str) -> Option<&Declared> {
        self.roles.iter().find(|(own, _)| own == role).map(|(_, port)| port)
    }

    fn take(&mut self, option: &str, name: &str, is_input: bool) -> Result<Declared, String> {
        let fits = |port: &Declared| port.is_input == is_input;
        let index = self.free.iter().position(|port| port.name == name && fits(port));
        index.map(|index| self.free.remove(index)).ok_or_else(|| {
            let kind = if is_input { "input" } else { "output" };
            let others = listed(self.free.iter().filter(|port| fits(port)));
            format!(
                "{option}: the module has no free {kind} `{}`; it has {others}",
                name.escape_debug()
            )
        })
    }

    /// Gives each free port the role that `role_of` has for it, if any.
    fn bind(&mut self, role_of: impl Fn(&Declared) -> Option<String>) {
        let found = |port: Declared| Some((role_of(&port)?, port));
        self.roles
            .extend(self.free.extract_if(.., |port| role_of(port).is_some()).filter_map(found));
    }

    fn lacks(&self, what: &str, option: &str, is_input: bool) -> String {
        let fits = |port: &&Declared| {
            port.is_input == is_input && (port.width == 1) != what.ends_with("data")
        };
        let candidates =
            listed(self.free.iter().filter(|port| {
                fits(port) || (what.ends_with("keep") && port.is_input == is_input)
            }));
        format!("found no {what}; the candidates are {candidates}. Add --port {option}=NAME")
    }

    fn find_stream(
        &mut self,
        side: usize,
        given: Option<&String>,
        may_be_word: bool,
    ) -> Result<(), String> {
        let role = |signal: &str| format!("{}_t{signal}", SIDES[side]);
        let of_side = |port: &Declared| stream_signal(port).filter(|(_, own, _)| *own == side);
        let signals: Vec<_> = self.free.iter().filter_map(of_side).collect();
        let has = |prefix: &String, signal: &str| {
            signals.iter().any(|it| it.0 == *prefix && it.2 == signal)
        };
        let wanted: Vec<&str> =
            SIGNALS.into_iter().filter(|it| self.port(&role(it)).is_none()).collect();

        // A port that the user has named marks its stream. Otherwise the most complete one is meant.
        let named: Vec<String> =
            self.roles.iter().filter_map(|(_, port)| Some(of_side(port)?.0)).collect();
        let score = |prefix: &String| {
            (
                named.contains(prefix),
                wanted.iter().filter(|it| **it != "keep" && has(prefix, it)).count(),
            )
        };
        let mut prefixes: Vec<String> = signals.iter().map(|(prefix, ..)| prefix.clone()).collect();
        prefixes.sort();
        prefixes.dedup();
        let shown = |prefixes: &[String]| {
            format!("`{}`", prefixes.join("`, `").replace(char::is_control, " "))
        };
        if let Some(given) = given {
            let (all, given) = (shown(&prefixes), given.to_lowercase());
            let bare = ["i_", "o_"].iter().find_map(|it| given.strip_prefix(it)).unwrap_or(&given);
            prefixes.retain(|it| {
                [bare.trim_end_matches('_'), bare.trim_end_matches("_t")].contains(&it.as_str())
            });
            if prefixes.is_empty() {
                return Err(format!(
                    "--port {}: no stream in that direction has this prefix; the candidates are {all}",
                    SIDES[side]
                ));
            }
        }
        let best = prefixes.iter().map(score).max();
        prefixes.retain(|prefix| {
            Some(score(prefix)) == best && (given.is_some() || best != Some((false, 0)))
        });
        if prefixes.len() > 1 {
            let kind = ["input", "output"][side];
            return Err(format!(
                "the {kind} stream is ambiguous; the candidates are {}. Add --port {}=PREFIX",
                shown(&prefixes),
                SIDES[side]
            ));
        }
        self.bind(|port| {
            let (prefix, _, signal) = of_side(port).filter(|(own, ..)| prefixes.contains(own))?;
            // A byte that is kept is also strobed.
            let is_keep = signal == "strb" && (side == 0 || !has(&prefix, "keep"));
            let signal = if is_keep { "keep" } else { signal };
            wanted.contains(&signal).then(|| role(signal))
        });
        let is_narrow = self.port(&role("data")).is_some_and(|data| data.width <= 8 || may_be_word);
        let is_missing =
            |signal: &&str| self.port(&role(signal)).is_none() && !(*signal == "keep" && is_narrow);
        match SIGNALS.into_iter().find(is_missing) {
            Some(signal) => {
                Err(self.lacks(&role(signal), &role(signal), (side == 0) != (signal == "ready")))
            }
            None => Ok(()),
        }
    }

    fn find_clocks(&mut self) -> Result<(), String> {
        let has = ["clk", "s_clk", "m_clk"].map(|role| self.port(role).is_some());
        let clocks: Vec<Declared> = self
            .free
            .iter()
            .filter(|it| it.is_input && it.width == 1 && is_clock(it))
            .cloned()
            .collect();
        let marks = |port: &Declared, side: usize| {
            let stream = self.port(&format!("{}_tvalid", SIDES[side])).and_then(stream_signal);
            let own = stream.and_then(|(prefix, ..)| words(&prefix).into_iter().next());
            let is_mark = |word: &String| {
                let word = word.trim_end_matches("clk").trim_end_matches("clock");
                SIDE_WORDS[side].contains(&word) || own.as_deref() == Some(word)
            };
            usize::from(words(&port.name).iter().any(is_mark))
        };
        let roles = match (has, &clocks[..]) {
            ([true, false, false] | [false, true, true], _) => return Ok(()),
            ([true, ..], _) => {
                return Err("--port clk: is for one clock, and s_clk and m_clk for two".into());
            }
            (_, []) => {
                let role = if has[1] {
                    "m_clk"
                } else if has[2] {
                    "s_clk"
                } else {
                    "clk"
                };
                return Err(self.lacks("clock", role, true));
            }
            ([_, true, _], [_]) => vec!["m_clk"],
            ([_, _, true], [_]) => vec!["s_clk"],
            (_, [_]) => vec!["clk"],
            ([_, false, false], [first, second])
                if marks(first, 0) + marks(second, 1) != marks(first, 1) + marks(second, 0) =>
            {
                let is_in_order =
                    marks(first, 0) + marks(second, 1) > marks(first, 1) + marks(second, 0);
                if is_in_order { vec!["s_clk", "m_clk"] } else { vec!["m_clk", "s_clk"] }
            }
            _ => {
                return Err(format!(
                    "the clock is ambiguous; the candidates are {}. Add --port clk=NAME, or --port s_clk=NAME and --port m_clk=NAME",
                    listed(&clocks)
                ));
            }
        };
        self.bind(|port| Some(roles[clocks.iter().position(|it| it == port)?].into()));
        Ok(())
    }

    fn check_widths(&self, word_side: Option<usize>) -> Result<(), String> {
        let word = word_side.filter(|side| self.port(&format!("{}_tkeep", SIDES[*side])).is_none());
        let word = word.map(|side| format!("{}_tdata", SIDES[side]));
        for (role, port) in &self.roles {
            let data = self.port(&role.replace("keep", "data")).map_or(0, |data| data.width);
            let due = match role.rsplit('_').next().unwrap_or_default() {
                "tdata" if word.as_ref() == Some(role) && (8..=128).contains(&port.width) => {
                    continue;
                }
                "tdata" if port.width % 8 != 0 || port.width > 128 => "1 to 16 whole bytes".into(),
                "tkeep" if port.width != data / 8 => format!("{}, one for each byte", data / 8),
                "tvalid" | "tready" | "tlast" | "clk" | "rst" | "n" if port.width > 1 => "1".into(),
                _ if port.width > 128 => String::from("at most 128"),
                _ => continue,
            };
            return Err(format!(
                "{} has {} bits, but as {role} it needs {due}",
                listed([port]),
                port.width
            ));
        }
        Ok(())
    }

    /// The ports by their roles. One clock is `s_clk`, since the bench drives it.
    pub fn ports(&self) -> Vec<Port> {
        let port = |(role, Declared { width, is_input, .. }): &(String, Declared)| Port {
            name: if role == "clk" { "s_clk" } else { role }.into(),
            width: *width,
            is_input: *is_input,
            meaning: String::new(),
            valid: None,
        };
        self.roles.iter().map(port).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `inputs` and `outputs` are names, with a width after a colon. Gives the ports of `roles`.
    fn found(inputs: &str, outputs: &str, given: &str, roles: &str) -> Result<String, String> {
        let declare = |names: &str, is_input| -> Vec<Declared> {
            let port = |it: &str| {
                let (name, width) = it.split_once(':').unwrap_or((it, "1"));
                Declared {
                    name: name.into(),
                    member: name.into(),
                    width: width.parse().unwrap(),
                    is_input,
                }
            };
            names.split(' ').map(port).collect()
        };
        let pair = |it: &str| it.split_once('=').map(|(role, name)| (role.into(), name.into()));
        let top = Top { ports: given.split(' ').filter_map(pair).collect(), ..Top::default() };
        let wiring = Wiring::find(&top, [declare(inputs, true), declare(outputs, false)].concat())?;
        let name = |role| wiring.port(role).map_or("-", |port| &port.name);
        Ok(roles.split(' ').map(name).collect::<Vec<_>>().join(" "))
    }

    const INPUTS: &str = "a_tdata:8 a_tvalid a_tlast b_tready";
    const OUTPUTS: &str = "a_tready b_tdata:8 b_tvalid b_tlast";

    #[test]
    fn streams_are_found_in_the_usual_styles() {
        for (inputs, outputs, due) in [
            (
                "S00_AXIS_TDATA:8 S00_AXIS_TVALID S00_AXIS_TLAST M_TREADY",
                "S00_AXIS_TREADY M_TDATA:8 M_TVALID M_TLAST",
                "S00_AXIS_TREADY M_TLAST",
            ),
            (
                "data_i:8 valid_i last_i ready_i",
                "data_o:8 valid_o last_o ready_o",
                "ready_o last_o",
            ),
            (
                "i_raw_data:8 i_raw_valid i_raw_last i_out_ready",
                "o_raw_ready o_out_data:8 o_out_valid o_out_last",
                "o_raw_ready o_out_last",
            ),
            (
                "inTdata:8 inTvalid inTlast outTready",
                "inTready outTdata:8 outTvalid outTlast",
                "inTready outTlast",
            ),
        ] {
            let inputs = format!("clk rst cfg_tdata:8 cfg_tvalid {inputs}");
            assert_eq!(
                found(&inputs, outputs, "", "s_axis_tready m_axis_tlast").as_deref(),
                Ok(due)
            );
        }
    }

    #[test]
    fn clocks_and_resets_are_found_by_their_usual_names() {
        for (names, due) in [
            ("ACLK ARESETn aclken first burst", "ACLK - - - ARESETn"),
            ("clk_i rst_ni", "clk_i - - - rst_ni"),
            ("sysClock nReset", "sysClock - - - nReset"),
            ("m_axis_aclk s_axis_aclk s_rst m_rst_n", "- s_axis_aclk m_axis_aclk s_rst m_rst_n"),
            ("b_clk clk reset", "- clk b_clk reset -"),
            ("rclk wclk arst", "- wclk rclk arst -"),
        ] {
            let found =
                found(&format!("{names} {INPUTS}"), OUTPUTS, "", "clk s_clk m_clk rst rst_n");
            assert_eq!(found.as_deref(), Ok(due));
        }
    }

    #[test]
    fn what_is_missing_or_ambiguous_comes_with_the_option_that_settles_it() {
        let second = "clk rst c_tdata:8 c_tvalid c_tlast";
        for (inputs, outputs, cause, option) in [
            ("tick rst", "", "found no clock; the candidates are `tick`", "clk=tick"),
            ("clk clear", "", "`clear`. Add --port rst=NAME or --port rst_n=NAME", "rst_n=clear"),
            ("clk1 clk2 rst", "", "`clk1`, `clk2`. Add --port clk=NAME", "m_clk=clk1"),
            (second, " c_tready", "`a`, `c`. Add --port s_axis=PREFIX", "s_axis=C_"),
            (second, " c_tready", "input stream is ambiguous", "s_axis_tvalid=c_tvalid"),
        ] {
            let find = |given| {
                found(&format!("{inputs} {INPUTS}"), &format!("{OUTPUTS}{outputs}"), given, "clk")
            };
            assert!(find("").unwrap_err().contains(cause), "{:?}", find(""));
            assert!(find(option).is_ok(), "{option}");
        }
        let refusal = |outputs, given| {
            found(&format!("clk rst {INPUTS}"), outputs, given, "clk").unwrap_err()
        };
        assert!(refusal("a_tready b_tdata:16 b_tvalid b_tlast", "").contains("no m_axis_tkeep"));
        assert!(refusal("a_tready b_tdata:7 b_tvalid b_tlast", "").contains("whole bytes"));
        assert!(refusal(OUTPUTS, "rst=b_tlast").contains("no free input `b_tlast`"));
    }
}
