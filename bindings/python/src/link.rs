//! The two ends of a link.

use crate::exception;
use lzwcore::link::{self, Event, Loss, Predictor};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;

fn option_error(py: Python, error: lzwcore::Error) -> PyErr {
    exception(py, "OptionError", error.to_string(), &[])
}

#[pyclass]
pub struct Sender(link::Sender);

#[pymethods]
impl Sender {
    #[new]
    fn new(py: Python, max_bits: u8) -> PyResult<Sender> {
        link::Sender::new(max_bits).map(Sender).map_err(|error| option_error(py, error))
    }

    fn set_predictor(
        &mut self,
        py: Python,
        pixel_bytes: u8,
        sample_bytes: u8,
        big_endian: bool,
    ) -> PyResult<()> {
        let predictor =
            (pixel_bytes > 0).then(|| Predictor::new(pixel_bytes, sample_bytes, big_endian));
        self.0.set_predictor(predictor.transpose().map_err(|error| option_error(py, error))?);
        Ok(())
    }

    fn send<'py>(
        &mut self,
        py: Python<'py>,
        record: PyBackedBytes,
        is_marked: bool,
    ) -> Bound<'py, PyBytes> {
        let mut wire = Vec::new();
        self.0.send(&record, is_marked, &mut wire);
        PyBytes::new(py, &wire)
    }
}

/// The fields of the package's `Record` or `Loss`.
#[derive(IntoPyObject)]
enum Fields {
    Record(Vec<u8>, bool, u8, bool),
    Loss(String, u64, u64, u64),
}

fn fields(Loss { cause, offset, frames, records, .. }: Loss) -> Fields {
    Fields::Loss(cause.to_string(), offset, frames, records)
}

#[pyclass]
pub struct Receiver(link::Receiver);

#[pymethods]
impl Receiver {
    #[new]
    fn new() -> Receiver {
        Receiver(link::Receiver::new())
    }

    fn receive(&mut self, wire: PyBackedBytes) -> Vec<Fields> {
        let (mut rest, mut events) = (&wire[..], Vec::new());
        while let Some(event) = self.0.receive(&mut rest) {
            events.push(match event {
                Event::Record(record) => Fields::Record(
                    record.bytes.into(),
                    record.is_marked,
                    record.number,
                    record.follows_reset,
                ),
                Event::Loss(loss) => fields(loss),
            });
        }
        events
    }

    fn finish(&mut self) -> Option<Fields> {
        std::mem::take(&mut self.0).finish().map(fields)
    }
}
