//! `trace`: the papers' step table and dictionary tree for a short text.

use super::cycles;
use super::output::{print, print_json, table};
use crate::model::figures::quotient;
use crate::options::Usage;
use anyhow::{Result, bail};
use lzwcore_codec::trace::{self, Alphabet, Entry, LONGEST_TEXT, Trace, Variant};
use lzwcore_hw::Core;
use serde_json::{Value, json};
use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Choice {
    Lzw,
    Multilevel,
    Rrlzw,
}

#[derive(clap::Args)]
pub struct Args {
    /// The text to compress
    text: String,
    /// The algorithm
    #[arg(long, default_value = "lzw")]
    format: Choice,
    /// The symbols, numbered from 1 [default: the text's own, in order of appearance; for
    /// multilevel, the 256 bytes]
    #[arg(long, value_name = "SYMBOLS")]
    alphabet: Option<String>,
    /// Print the dictionary tree for Graphviz
    #[arg(long, conflicts_with = "json")]
    dot: bool,
    /// Show the model's pipeline instead, for the default .Z core: a row for each cycle, and a column for each stage
    #[arg(long, conflicts_with_all = ["format", "alphabet", "dot"])]
    cycles: bool,
    /// With --cycles: require an encoder that takes a byte in every cycle, as the default one does
    #[arg(long, requires = "cycles")]
    line_rate: bool,
    /// With --cycles: which core. The decoder gets the text's stream [default: encoder]
    #[arg(long, requires = "cycles", value_parser = ["encoder", "decoder"])]
    core: Option<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

/// A trace, and the characters that its symbols stand for; none if they are bytes.
struct View {
    trace: Trace,
    letters: Option<Vec<char>>,
    text: Vec<u8>,
}

fn letters(args: &Args) -> Result<Option<Vec<char>>> {
    let mut letters = Vec::new();
    for letter in args.alphabet.as_ref().unwrap_or(&args.text).chars() {
        if !letters.contains(&letter) {
            letters.push(letter);
        } else if args.alphabet.is_some() {
            return Err(Usage(format!("--alphabet: has {letter:?} twice")).into());
        }
    }
    if args.alphabet.is_none() && args.format == Choice::Multilevel {
        return Ok(None);
    } else if letters.len() > 256 {
        return Err(
            Usage(format!("--alphabet: may have 256 symbols, not {}", letters.len())).into()
        );
    }
    Ok(Some(letters))
}

pub fn run(args: &Args) -> Result<()> {
    if args.text.is_empty() || args.text.len() > LONGEST_TEXT {
        return Err(Usage(format!("TEXT must have 1 to {LONGEST_TEXT} bytes")).into());
    }
    if args.cycles {
        let core =
            if args.core.as_deref() == Some("decoder") { Core::Decoder } else { Core::Encoder };
        return cycles::run(args.text.as_bytes(), core, args.line_rate, args.json);
    }
    let letters = letters(args)?;
    let mut text = args.text.as_bytes().to_vec();
    if let Some(letters) = &letters {
        text.clear();
        for (position, letter) in args.text.chars().enumerate() {
            let Some(symbol) = letters.iter().position(|known| *known == letter) else {
                bail!("the symbol {letter:?} at position {} is not in the alphabet", position + 1);
            };
            text.push(symbol as u8);
        }
    }
    let alphabet = letters
        .as_ref()
        .map_or(Alphabet::Bytes, |letters| Alphabet::Numbered(letters.len() as u32));
    let variant = match args.format {
        Choice::Lzw => Variant::Lzw,
        Choice::Multilevel => Variant::Multilevel,
        Choice::Rrlzw => Variant::Rrlzw,
    };
    let view = View { trace: trace::run(&text, alphabet, variant), letters, text };
    if args.json {
        print_json(&view.json())
    } else {
        Ok(print(if args.dot { view.dot() } else { view.tables() })?)
    }
}

fn words(words: &[u32]) -> String {
    words.iter().map(u32::to_string).collect::<Vec<_>>().join(" ")
}

impl View {
    fn spell(&self, string: &[u8]) -> String {
        match &self.letters {
            Some(letters) => string.iter().map(|symbol| letters[usize::from(*symbol)]).collect(),
            None => string.escape_ascii().to_string(),
        }
    }

    /// Like `spell`, with spaces and control characters made visible.
    fn show(&self, string: &[u8]) -> String {
        let visible = |letter: char| match letter {
            ' ' => "␣".into(),
            _ if letter.is_control() => letter.escape_default().to_string(),
            _ => letter.to_string(),
        };
        self.spell(string).chars().map(visible).collect()
    }

    fn codes(&self) -> Vec<u32> {
        self.trace.decoder.iter().flat_map(|step| step.words.clone()).collect()
    }

    fn saving_percent(&self) -> f64 {
        (10_000.0 * (1.0 - quotient(self.trace.bits, 8 * self.text.len() as u64))).round() / 100.0
    }

    fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.trace.encoder.iter().filter_map(|step| step.entry.as_ref())
    }

    /// Every string of the tree, parents first, with its code unless RRLZW has replaced it.
    fn tree(&self) -> BTreeMap<Vec<u8>, Option<u32>> {
        let mut tree: BTreeMap<Vec<u8>, Option<u32>> = match &self.letters {
            Some(letters) => (0..letters.len() as u32)
                .map(|symbol| (vec![symbol as u8], Some(symbol + 1)))
                .collect(),
            None => self.text.iter().map(|byte| (vec![*byte], Some((*byte).into()))).collect(),
        };
        for entry in self.entries() {
            if entry.replaces {
                tree.insert(entry.string[..entry.string.len() - 1].to_vec(), None);
            }
            tree.insert(entry.string.clone(), Some(entry.code));
        }
        tree
    }

    fn entry_cell(&self, entry: Option<&Entry>) -> String {
        let describe = |entry: &Entry| {
            format!(
                "{}={}{}",
                entry.code,
                self.show(&entry.string),
                if entry.replaces { " (replaced)" } else { "" }
            )
        };
        entry.map(describe).unwrap_or_default()
    }

    fn tables(&self) -> String {
        let encoder = self.trace.encoder.iter().map(|step| {
            let is_end = !step.is_known && step.entry.is_none();
            let output = step
                .output
                .as_ref()
                .map(|(sent, phrase)| format!("{} ({})", words(sent), self.show(phrase)));
            vec![
                self.show(&step.string) + if is_end { ", end" } else { "" },
                if step.is_known { "yes" } else { "no" }.into(),
                self.entry_cell(step.entry.as_ref()),
                output.unwrap_or_default(),
            ]
        });
        let decoder = self.trace.decoder.iter();
        let decoder = decoder.map(|step| {
            vec![words(&step.words), self.show(&step.string), self.entry_cell(step.entry.as_ref())]
        });
        let branch = |(string, code): (&Vec<u8>, &Option<u32>)| {
            let code = code.map_or("-".into(), |code| code.to_string());
            format!("{}{} {code}\n", "  ".repeat(string.len() - 1), self.show(string))
        };
        format!(
            "Encoder\n{}\n\nDecoder\n{}\n\nDictionary\n{}\nCodes: {}\nSaving: {:.2}% ({} bits for {} symbols of 8 bits)",
            table(&["string", "in dictionary?", "new entry", "output"], 0..0, encoder),
            table(&["input", "output", "new entry"], 0..0, decoder),
            self.tree().iter().map(branch).collect::<String>(),
            words(&self.codes()),
            self.saving_percent(),
            self.trace.bits,
            self.text.len(),
        )
    }

    fn dot(&self) -> String {
        let quote = |string: &[u8]| {
            self.show(string).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
        };
        let mut text = "digraph dictionary {\n  n0 [shape=point];\n".to_string();
        // The strings come parents first, so a parent is the latest node one level up.
        let mut latest = vec![0];
        for ((string, code), node) in self.tree().iter().zip(1..) {
            latest.truncate(string.len());
            let look = code.map_or("\", style=dashed".into(), |code| format!("\\n{code}\""));
            text += &format!("  n{node} [label=\"{}{look}];\n", quote(string));
            text += &format!(
                "  n{} -> n{node} [label=\"{}\"];\n",
                latest[string.len() - 1],
                quote(&string[string.len() - 1..])
            );
            latest.push(node);
        }
        text + "}"
    }

    fn json(&self) -> Value {
        let entry = |entry: &Entry| json!({"code": entry.code, "string": self.spell(&entry.string), "replaces": entry.replaces});
        let encoder = self.trace.encoder.iter().map(|step| {
            let output = step.output.as_ref().map(|(sent, _)| sent);
            json!({"string": self.spell(&step.string), "in_dictionary": step.is_known, "new_entry": step.entry.as_ref().map(entry), "output": output})
        });
        let decoder = self.trace.decoder.iter().map(|step| {
            json!({"input": step.words, "output": self.spell(&step.string), "new_entry": step.entry.as_ref().map(entry)})
        });
        let dictionary: BTreeMap<u32, String> = self
            .tree()
            .into_iter()
            .filter_map(|(string, code)| Some((code?, self.spell(&string))))
            .collect();
        json!({
            "codes": self.codes(),
            "saving_percent": self.saving_percent(),
            "bits": self.trace.bits,
            "dictionary": dictionary,
            "encoder_steps": encoder.collect::<Vec<_>>(),
            "decoder_steps": decoder.collect::<Vec<_>>(),
        })
    }
}
