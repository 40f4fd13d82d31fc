//! Lines, comments and the case of names.

const LINE_LENGTH: usize = 100;

fn wrapped_with(first: &str, later: &str, content: &str) -> String {
    let mut rows: Vec<String> = Vec::new();
    for word in content.split(' ') {
        match rows.last_mut() {
            Some(row) if row.len() + word.len() < LINE_LENGTH => *row += &format!(" {word}"),
            other => {
                let opening = if other.is_some() { later } else { first };
                rows.push(format!("{opening}{word}"));
            }
        }
    }
    rows.join("\n") + "\n"
}

/// A line of code at this depth, on as many lines as it needs.
pub fn wrapped(depth: usize, content: &str) -> String {
    wrapped_with(&"    ".repeat(depth), &"    ".repeat(depth + 1), content)
}

/// Documentation as a comment.
pub fn comment(text: &str, depth: usize) -> String {
    let opening = "    ".repeat(depth) + "//";
    let paragraph = |text: &str| {
        if text.contains("```") {
            let rows = text.lines().filter(|row| !row.contains("```"));
            return Some(rows.map(|row| format!("{opening}{row}\n")).collect());
        }
        let text = text
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
            .replace("[`", "`")
            .replace("`]", "`");
        let opening = format!("{opening} ");
        (!text.is_empty()).then(|| wrapped_with(&opening, &opening, &text))
    };
    text.split("\n\n").filter_map(paragraph).collect::<Vec<String>>().join(&format!("{opening}\n"))
}

pub fn snake_case(name: &str) -> String {
    let letter = |(index, letter): (usize, char)| {
        (index > 0 && letter.is_uppercase()).then_some('_').into_iter().chain(letter.to_lowercase())
    };
    name.chars().enumerate().flat_map(letter).collect()
}
