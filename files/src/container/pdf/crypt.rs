//! Decrypts the streams of a PDF that opens without a password.

use super::filters::{Filter, Kind};
use super::syntax::{Failure, Object, damaged};
use lopdf::EncryptionState;

pub struct Cipher(EncryptionState);

fn convert(object: &Object) -> lopdf::Object {
    match object {
        Object::Integer(number) => (*number).into(),
        Object::Name(name) => lopdf::Object::Name(name.clone()),
        Object::String(text) => lopdf::Object::string_literal(text.clone()),
        Object::Array(items) => items.iter().map(convert).collect::<Vec<_>>().into(),
        Object::Dictionary(_) => object
            .entries()
            .map(|(key, value)| (key, convert(value)))
            .collect::<lopdf::Dictionary>()
            .into(),
        Object::Word(_) => object.is_word("true").into(),
        Object::Null | Object::Reference(_) => lopdf::Object::Null,
    }
}

impl Cipher {
    /// Takes the trailer's `/Encrypt` and `/ID`, with their references resolved.
    pub fn new(encrypt: &Object, id: &Object) -> Result<Cipher, Failure> {
        let mut document = lopdf::Document::new();
        let reference = document.add_object(convert(encrypt));
        document.trailer.set("Encrypt", reference);
        document.trailer.set("ID", convert(id));
        let state = document
            .authenticate_password("")
            .and_then(|()| EncryptionState::decode(&document, ""));
        state.map(Cipher).map_err(|_| damaged("it is encrypted with a password"))
    }

    /// `None` for a stream that is stored in the clear.
    pub fn decrypt(
        &self,
        id: (u32, u16),
        dictionary: &Object,
        chain: &[Filter],
        data: &[u8],
    ) -> Result<Option<Vec<u8>>, Failure> {
        let mut own = lopdf::Dictionary::new();
        own.set("Type", convert(dictionary.get("Type")));
        if let Some(filter) = chain.iter().find(|filter| filter.kind == Kind::Crypt) {
            if matches!(filter.parameters.get("Name").name(), None | Some(b"Identity")) {
                return Ok(None);
            }
            own.set("Filter", "Crypt");
            own.set("DecodeParms", convert(&filter.parameters));
        }
        let mut stream = lopdf::Stream::new(own, data.into()).into();
        let result = lopdf::encryption::decrypt_object(&self.0, id, &mut stream);
        match (result, stream) {
            (Ok(()), lopdf::Object::Stream(stream)) => Ok(Some(stream.content)),
            _ => Err(damaged("it cannot be decrypted")),
        }
    }
}
