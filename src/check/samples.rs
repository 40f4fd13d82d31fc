//! The built-in inputs of `verify`, each aimed at another part of a core.

use super::Input;

const WORDS: &str = "the a of and to in each every code byte entry string packet stream clock cycle \
    dictionary encoder decoder window bank way hash width reset follows holds reads writes becomes";

/// The samples, with every byte cut to `literal_bits`.
pub fn samples(literal_bits: u8) -> Vec<Input> {
    let mut random = fastrand::Rng::with_seed(1984);
    let words: Vec<&str> = WORDS.split(' ').collect();
    let mut word =
        || [words[random.usize(..words.len())], if random.u8(..9) == 0 { ".\n" } else { " " }];
    let text: Vec<u8> = (0..25_000).flat_map(|_| word()).flat_map(str::bytes).collect();
    let periodic =
        (1..=9).flat_map(|period| (0..3000).map(move |index| b'a' + (index % period) as u8));
    let all = [
        ("sample: text", text),
        ("sample: random", (0..40_000).map(|_| random.u8(..)).collect()),
        ("sample: one run", vec![b'a'; 40_000]),
        ("sample: short periods", periodic.collect()),
        ("sample: one byte", vec![b'a']),
        ("sample: empty", Vec::new()),
    ];
    let fit = |bytes: Vec<u8>| {
        bytes.into_iter().map(|byte| byte & u8::MAX >> (8 - literal_bits)).collect()
    };
    all.into_iter().map(|(name, bytes)| Input::from_memory(name, fit(bytes))).collect()
}
