//! What a port's name says of its role, by the usual conventions.

use super::declared::Declared;

/// The signals of a stream. The last is optional at one byte.
pub const SIGNALS: [&str; 5] = ["data", "valid", "ready", "last", "keep"];

/// A name's words in lower case. They end at an underscore, a digit, or a step up in case.
pub fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (letter, before) in name.chars().zip(std::iter::once('_').chain(name.chars())) {
        spaced.extend((letter.is_uppercase() && before.is_lowercase()).then_some('_'));
        spaced.extend(letter.to_lowercase());
    }
    spaced
        .split(|it: char| !it.is_alphabetic())
        .filter(|it| !it.is_empty())
        .map(String::from)
        .collect()
}

pub fn is_clock(port: &Declared) -> bool {
    let name = port.name.to_lowercase();
    let after = name.split_once("clk").or(name.split_once("clock")).map(|(_, after)| after);
    after.is_some_and(|after| !after.trim_start_matches('_').starts_with("en"))
}

/// `rst` or `rst_n`, if the port has a reset's name.
pub fn reset_role(port: &Declared) -> Option<&'static str> {
    let words = words(&port.name);
    let role = |(index, word): (usize, &String)| {
        let (before, after) = word.split_once("reset").or(word.split_once("rst"))?;
        let is_low = before == "n" || ["n", "b"].contains(&after);
        let is_marked = |word: &String| ["n", "ni", "b", "l"].contains(&word.as_str());
        let is_low = is_low
            || words.get(index + 1).is_some_and(is_marked)
            || (index > 0 && words[index - 1] == "n");
        (["", "a", "s", "n", "sys"].contains(&before) && ["", "n", "b"].contains(&after))
            .then_some(if is_low { "rst_n" } else { "rst" })
    };
    words.iter().enumerate().find_map(role)
}

/// The prefix of the stream that a port belongs to, its side and its signal.
pub fn stream_signal(port: &Declared) -> Option<(String, usize, &'static str)> {
    let name = port.name.to_lowercase();
    let name =
        ["_i", "_o", "_in", "_out"].iter().find_map(|it| name.strip_suffix(it)).unwrap_or(&name);
    let signal = |signal: &'static str| Some((name.strip_suffix(signal)?, signal));
    let (prefix, signal) = SIGNALS.into_iter().chain(["strb"]).find_map(signal)?;
    // A mark of the direction differs within one stream.
    let prefix = ["i_", "o_"].iter().find_map(|it| prefix.strip_prefix(it)).unwrap_or(prefix);
    let prefix =
        prefix.strip_suffix('t').filter(|it| it.is_empty() || it.ends_with('_')).unwrap_or(prefix);
    Some((
        prefix.trim_end_matches('_').into(),
        usize::from(port.is_input == (signal == "ready")),
        signal,
    ))
}
