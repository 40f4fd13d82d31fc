//! Finds where Verilog defines its modules and packages.

use regex::bytes::Regex;
use std::collections::{HashMap, HashSet};

/// The identifiers of a line, without its strings and comments. The preprocessor leaves only comments
/// that are directives, each within one line.
fn words(mut line: &str) -> impl Iterator<Item = &str> {
    let is_letter = |letter: char| letter.is_ascii_alphanumeric() || "_$`".contains(letter);
    std::iter::from_fn(move || {
        loop {
            let mut letters = line.chars();
            let first = letters.next()?;
            let rest = letters.as_str();
            let (word, after) = match first {
                '\\' => rest.split_once(char::is_whitespace).unwrap_or((rest, "")),
                '"' => {
                    let mut is_escaped = false;
                    let closes = |letter| {
                        !std::mem::replace(&mut is_escaped, false) && {
                            is_escaped = letter == '\\';
                            letter == '"'
                        }
                    };
                    ("", rest.split_once(closes).map_or("", |(_, after)| after))
                }
                '/' if rest.starts_with('*') => ("", rest.split_once("*/").map_or("", |it| it.1)),
                _ if is_letter(first) => {
                    line.split_at(line.find(|it| !is_letter(it)).unwrap_or(line.len()))
                }
                _ => ("", rest),
            };
            line = after;
            if !word.is_empty() {
                return Some(word);
            }
        }
    })
}

/// Each module's name, file and line.
fn definitions(preprocessed: &str) -> Vec<(&str, &str, u64)> {
    let mut all = Vec::new();
    let (mut file, mut number) = ("", 0_u64);
    let (mut last, mut is_name_due) = ("", false);
    for line in preprocessed.lines() {
        if let Some((start, rest)) = line.strip_prefix("`line ").and_then(|it| it.split_once(" \""))
        {
            file = rest.rsplit_once('"').map_or(rest, |(name, _)| name);
            number = start.parse().unwrap_or(0);
            continue;
        }
        for word in words(line).filter(|word| !matches!(*word, "automatic" | "static")) {
            all.extend(is_name_due.then_some((word, file, number)));
            is_name_due = matches!(word, "module" | "macromodule") && last != "extern";
            last = word;
        }
        number += 1;
    }
    all
}

/// Names the first module that has two definitions, and both places.
pub fn defined_twice(preprocessed: &str) -> Option<String> {
    let mut places = HashMap::new();
    definitions(preprocessed).into_iter().find_map(|(name, file, number)| {
        let (first_file, first) = places.insert(name, (file, number))?;
        Some(format!(
            "the module `{name}` is defined twice, at {first_file}:{first} and at {file}:{number}; remove the one that is not meant"
        ))
    })
}

/// If no module is named `top`, says so and lists the others, but for the inner ones of our cores.
pub fn undefined(preprocessed: &str, top: &str) -> Option<String> {
    let mut names: Vec<&str> = definitions(preprocessed).iter().map(|(name, ..)| *name).collect();
    let is_undefined = !names.contains(&top);
    names.retain(|name| !name.contains("__"));
    let others = if names.is_empty() { "none".into() } else { format!("`{}`", names.join("`, `")) };
    is_undefined.then(|| format!("--top: there is no module `{top}`; the candidates are {others}"))
}

/// Verilator must read a package before any file that uses it. Otherwise the files keep their order.
pub fn packages_first<T>(mut files: Vec<(T, Vec<u8>)>) -> Vec<(T, Vec<u8>)> {
    let comment =
        Regex::new(r#"(?s-u)"(?:\\.|[^"\\\n])*"|//[^\n]*|/\*.*?\*/"#).expect("a valid pattern");
    let name = |pattern| Regex::new(pattern).expect("a valid pattern");
    let patterns =
        [name(r"(?-u)\bpackage\s+(?:automatic\s+|static\s+)?(\w+)\s*;"), name(r"(?-u)(\w+)\s*::")];
    let names = |(_, text): &(T, Vec<u8>)| {
        let code = comment.replace_all(text, b" ");
        patterns
            .each_ref()
            .map(|it| it.captures_iter(&code).map(|found| found[1].to_vec()).collect())
    };
    let mut packages: Vec<[HashSet<Vec<u8>>; 2]> = files.iter().map(names).collect();
    let mut ordered = Vec::new();
    while !files.is_empty() {
        let is_ready = |index: &usize| {
            let mut others = packages.iter().enumerate().filter(|(other, _)| other != index);
            others.all(|(_, [defined, _])| defined.is_disjoint(&packages[*index][1]))
        };
        let next = (0..files.len()).find(is_ready).unwrap_or(0);
        packages.remove(next);
        ordered.push(files.remove(next));
    }
    ordered
}

#[cfg(test)]
mod tests {
    use super::defined_twice;

    #[test]
    fn only_definitions_count() {
        let once = "`line 7 \"a.v\" 1\n\nmodule ram; initial $display(\"\\\" module ram\"); /*verilator module ram*/ endmodule\nextern module ram;\n";
        assert_eq!(defined_twice(once), None);
        let twice = format!("{once}`line 1 \"b.v\" 1\nmacromodule automatic\n\\ram (); endmodule");
        assert!(
            defined_twice(&twice)
                .unwrap()
                .contains("`ram` is defined twice, at a.v:8 and at b.v:2")
        );
    }
}
