//! The checksum by which a generated file is known to be as it was written.

const LABEL: &str = "lzwcore checksum ";
const BLANK: &str = "00000000";

/// Version control may change a file's line ends, which is no edit.
fn checksum(text: &str) -> String {
    format!("{:08x}", crc32fast::hash(text.replace("\r\n", "\n").trim_end().as_bytes()))
}

/// `text` with its checksum: in a comment on its last line, or in the last field of a JSON object.
pub fn sealed(file_name: &str, text: &str) -> String {
    let remark = |digits: &str| format!("{LABEL}{digits}, by which `generate` sees an edit");
    let with = |digits: &str| match file_name.rsplit('.').next() {
        Some("json") => {
            let fields = text.trim_end().trim_end_matches('}').trim_end();
            format!("{fields},\n  \"checksum\": \"{}\"\n}}\n", remark(digits))
        }
        Some("core" | "xdc" | "ys" | "py" | "sh" | "txt") => {
            format!("{text}# {}\n", remark(digits))
        }
        Some("vho") => format!("{text}-- {}\n", remark(digits)),
        Some("c" | "h") => format!("{text}/* {} */\n", remark(digits)),
        _ => format!("{text}// {}\n", remark(digits)),
    };
    with(&checksum(&with(BLANK)))
}

/// Whether `text` has the checksum that [`sealed`] gave it.
pub fn is_sealed(text: &str) -> bool {
    let Some((before, rest)) = text.rsplit_once(LABEL) else { return false };
    rest.split_at_checked(BLANK.len()).is_some_and(|(digits, after)| {
        digits == checksum(&format!("{before}{LABEL}{BLANK}{after}"))
    })
}
