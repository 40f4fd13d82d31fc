//! The words for hardware that only some designs have. A comment's sentence that has such a word is
//! written only into the Verilog of those designs.

use crate::config::{Config, Format, WhenFull};

/// `engines` are all the kinds that the design has. `is_shared` says that it has a pool of them.
pub fn absent_terms(engines: &[Config], is_shared: bool) -> Vec<&'static str> {
    let has = |feature: fn(&Config) -> bool| engines.iter().any(feature);
    let terms = [
        ("`.Z`", has(|it| it.format == Format::Z)),
        ("GIF literal", has(|it| it.format == Format::Gif)),
        ("multilevel", has(|it| it.format == Format::Multilevel)),
        ("`recycle`", has(Config::recycles)),
        ("most significant bit", has(|it| it.format.is_msb_first())),
        ("early change", has(|it| it.early_change)),
        ("frozen", has(|it| it.when_full == WhenFull::Freeze)),
        (" K ", has(|it| it.bytes_per_cycle > 1)),
        ("lookup register", has(Config::has_lookup_register)),
        ("line rate", has(|it| it.is_line_rate)),
        ("a link", has(|it| it.is_link)),
        ("an array", has(Config::is_array)),
        ("geometry", has(Config::has_predictor)),
        ("`--core both`", engines.len() > 1),
        ("shared", is_shared),
    ];
    terms.into_iter().filter(|(_, is_present)| !is_present).map(|(term, _)| term).collect()
}
