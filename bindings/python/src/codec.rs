//! The software codec.

use crate::{exception, model_error};
use lzwcore::{Codec as _, Decoder, Encoder, Error, Progress, Status, container, model};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;
use std::sync::{Mutex, PoisonError};

const STEP: usize = 64 * 1024;
const WHOLE_FILE: &str = "this is a whole TIFF, GIF or PDF file, and not one of its code streams; \
    `lzwcore image FILE -o OUT.png` gives a TIFF's pixels, and `lzwcore decompress -c FILE` the LZW output of any of them";

enum Direction {
    Encoder(Box<Encoder>),
    /// A decoder, with the first bytes of its input.
    Decoder(Box<Decoder>, Vec<u8>),
}

impl Direction {
    /// Runs until the input is used up, the stream ends, or `output` has `most` bytes.
    fn run(
        &mut self,
        input: &[u8],
        is_last: bool,
        most: usize,
        output: &mut Vec<u8>,
    ) -> Result<(usize, Status), Error> {
        if let Direction::Decoder(_, start) = self {
            start.extend(input.iter().take(8 - start.len()));
        }
        let mut rest = input;
        let mut buffer = vec![0; most.min(STEP).min(input.len().saturating_mul(8).max(4096))];
        loop {
            let size = buffer.len().min(most - output.len());
            let room = &mut buffer[..size];
            let finishes = is_last && rest.is_empty();
            let Progress { consumed, produced, status } = match self {
                Direction::Encoder(encoder) if finishes => encoder.finish(room),
                Direction::Encoder(encoder) => encoder.process(rest, room),
                Direction::Decoder(decoder, _) if finishes => decoder.finish(room),
                Direction::Decoder(decoder, _) => decoder.process(rest, room),
            }?;
            rest = &rest[consumed..];
            output.extend(&room[..produced]);
            if status == Status::Done
                || output.len() == most
                || (status == Status::NeedsInput && !is_last)
            {
                return Ok((input.len() - rest.len(), status));
            }
        }
    }

    fn explain(&self, error: &Error) -> String {
        match self {
            Direction::Decoder(_, start) if container::is_container(start) => WHOLE_FILE.into(),
            _ => error.to_string(),
        }
    }
}

#[pyclass(frozen)]
pub struct Codec(Mutex<Direction>);

#[pymethods]
impl Codec {
    #[new]
    fn new(py: Python, options: &str, decompresses: bool) -> PyResult<Codec> {
        let options = model::codec_options(options).map_err(|error| model_error(py, error))?;
        let direction = match decompresses {
            true => Decoder::new(&options).map(|it| Direction::Decoder(it.into(), Vec::new())),
            false => Encoder::new(&options).map(|it| Direction::Encoder(it.into())),
        };
        direction
            .map(|it| Codec(it.into()))
            .map_err(|error| exception(py, "OptionError", error.to_string(), &[]))
    }

    /// Gives the output, the bytes consumed, whether more input is needed, and whether the stream
    /// has ended.
    fn run<'py>(
        &self,
        py: Python<'py>,
        data: PyBackedBytes,
        is_last: bool,
        most: Option<usize>,
    ) -> PyResult<(Bound<'py, PyBytes>, usize, bool, bool)> {
        let mut output = Vec::new();
        let ending = py.detach(|| {
            let mut direction = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            direction
                .run(&data, is_last, most.unwrap_or(usize::MAX), &mut output)
                .map_err(|error| direction.explain(&error))
        });
        let (consumed, status) =
            ending.map_err(|cause| exception(py, "DataError", cause, &output))?;
        Ok((
            PyBytes::new(py, &output),
            consumed,
            status == Status::NeedsInput,
            status == Status::Done,
        ))
    }
}

#[pyfunction]
pub fn convert<'py>(
    py: Python<'py>,
    data: PyBackedBytes,
    options: &str,
    decompresses: bool,
) -> PyResult<Bound<'py, PyBytes>> {
    Ok(Codec::new(py, options, decompresses)?.run(py, data, true, None)?.0)
}
