//! The `LZWDecode` streams of a PDF.

use super::{Error, Stream, malformed};
use crate::Format;
use lopdf::{Dictionary, Document, Object};

/// The most that the filters in front of `LZWDecode` may make of one stream.
const MOST_UNWRAPPED_BYTES: usize = 1 << 30;

pub fn streams(file: &[u8]) -> Result<Vec<Stream<'_>>, Error> {
    let document = Document::load_mem(file).map_err(unreadable)?;
    if document.is_encrypted() {
        return Err(malformed("PDF", "it is encrypted with a password"));
    }
    let mut streams = Vec::new();
    for ((number, _), object) in &document.objects {
        if let Object::Stream(stream) = object {
            let found = lzw_stream(&document, stream, format!("object {number}"));
            streams.extend(found.map_err(unreadable)?);
        }
    }
    if streams.is_empty() {
        return Err(Error::NotLzw("a PDF with no LZW stream".into()));
    }
    Ok(streams)
}

fn unreadable(error: lopdf::Error) -> Error {
    match std::error::Error::source(&error) {
        Some(source) => malformed("PDF", format!("{error}: {source}")),
        None => malformed("PDF", error),
    }
}

/// A value that is one object or an array of them, with references followed.
fn list(document: &Document, dictionary: &Dictionary, key: &[u8]) -> Vec<Object> {
    let resolve = |object: &Object| {
        document.dereference(object).map_or(Object::Null, |(_, found)| found.clone())
    };
    match dictionary.get(key).map(resolve) {
        Ok(Object::Array(items)) => items.iter().map(resolve).collect(),
        other => other.into_iter().collect(),
    }
}

fn lzw_stream(
    document: &Document,
    stream: &lopdf::Stream,
    label: String,
) -> lopdf::Result<Option<Stream<'static>>> {
    let (filters, parameters) =
        (list(document, &stream.dict, b"Filter"), list(document, &stream.dict, b"DecodeParms"));
    let is_lzw = |filter: &Object| matches!(filter.as_name(), Ok(b"LZWDecode" | b"LZW"));
    let Some(position) = filters.iter().position(is_lzw) else { return Ok(None) };

    let mut codes = stream.content.clone();
    if position > 0 {
        let mut outer = Dictionary::new();
        outer.set("Filter", filters[..position].to_vec());
        outer.set("DecodeParms", parameters.iter().take(position).cloned().collect::<Vec<_>>());
        codes = lopdf::Stream::new(outer, codes)
            .decompressed_content_with_limit(MOST_UNWRAPPED_BYTES)?;
    }
    // Some writers give one dictionary for a whole chain of filters.
    let own = if parameters.len() == 1 { parameters.first() } else { parameters.get(position) };
    let setting =
        own.and_then(|own| own.as_dict().ok()).map(|own| list(document, own, b"EarlyChange"));
    let early_change = Some(!matches!(setting.as_deref(), Some([Object::Integer(0)])));
    Ok(Some(Stream { early_change, ..Stream::new(label, Format::Pdf, codes) }))
}
