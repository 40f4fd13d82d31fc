//! The native part of the Python package. `lzwcore/__init__.py` is its public face.

mod codec;
mod link;

use lzwcore::model;
use pyo3::exceptions::{PyException, PyTypeError};
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::{PyBytes, PyDict, PyString};
use std::ffi::OsString;
use std::sync::{PoisonError, RwLock};

/// One of the package's exceptions, which Python defines so that they can have two bases.
fn exception(py: Python, class: &str, cause: String, output: &[u8]) -> PyErr {
    let make = || py.import("lzwcore")?.getattr(class)?.call1((&cause, PyBytes::new(py, output)));
    make().map_or_else(|_| PyException::new_err(cause.clone()), PyErr::from_value)
}

fn model_error(py: Python, error: model::Error) -> PyErr {
    match error {
        model::Error::Data { cause, output, .. } => exception(py, "DataError", cause, &output),
        other => exception(py, "OptionError", other.to_string(), &[]),
    }
}

/// The command. `arguments` starts with the program's name.
#[pyfunction]
fn main(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| lzwcore::cli::main_with(arguments))
}

#[pyclass(frozen)]
struct Core {
    /// One for `step`, and one for the long calls, so that those never hold it up.
    stepped: RwLock<model::Core>,
    whole: model::Core,
    names: Vec<Py<PyString>>,
}

#[pymethods]
impl Core {
    #[new]
    fn new(py: Python, options: &str) -> PyResult<Core> {
        let make = || model::Core::new(options).map_err(|error| model_error(py, error));
        let stepped = RwLock::new(make()?);
        let whole = make()?;
        let names =
            whole.ports().iter().map(|port| PyString::intern(py, &port.name).unbind()).collect();
        Ok(Core { stepped, whole, names })
    }

    /// Each port's name, width, whether it is an input, and the name of its `valid`.
    fn ports(&self) -> Vec<(&str, usize, bool, Option<&str>)> {
        let ports = self.whole.ports();
        ports
            .iter()
            .map(|port| {
                (
                    &*port.name,
                    port.width,
                    port.is_input,
                    port.valid.map(|valid| &*ports[valid].name),
                )
            })
            .collect()
    }

    fn step<'py>(
        &self,
        py: Python<'py>,
        inputs: &Bound<'py, PyDict>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let ports = self.whole.ports();
        let mut pins = vec![0; self.names.len()];
        for (name, value) in inputs {
            let name: PyBackedStr = name.extract()?;
            let index = self.whole.port(&name).map_err(|error| model_error(py, error))?;
            let refusal = |cause: &str| exception(py, "OptionError", format!("{name}{cause}"), &[]);
            pins[index] = match value.extract::<u128>() {
                _ if !ports[index].is_input => return Err(refusal(" is an output")),
                Ok(level) => level,
                Err(error) if error.is_instance_of::<PyTypeError>(py) => {
                    return Err(PyTypeError::new_err(format!("{name} takes an int")));
                }
                Err(_) => {
                    return Err(refusal(&format!(
                        ": {value} does not fit in {} bits",
                        ports[index].width
                    )));
                }
            };
        }
        let stepped = self.stepped.write().unwrap_or_else(PoisonError::into_inner).step(&mut pins);
        stepped.map_err(|error| model_error(py, error))?;
        let outputs = PyDict::new(py);
        for ((name, level), _) in
            self.names.iter().zip(pins).zip(ports).filter(|(_, port)| !port.is_input)
        {
            outputs.set_item(name, level)?;
        }
        Ok(outputs)
    }

    /// The output, and the figures as JSON.
    fn run<'py>(
        &self,
        py: Python<'py>,
        data: PyBackedBytes,
    ) -> PyResult<(Bound<'py, PyBytes>, String)> {
        let run = py.detach(|| self.whole.run(&data)).map_err(|error| model_error(py, error))?;
        let mut fields = serde_json::json!(run.figures);
        fields["ran_on"] = run.ran_on.into();
        fields["host_work"] = run.host_work.into();
        Ok((PyBytes::new(py, &run.output), fields.to_string()))
    }

    fn verilog(&self, py: Python, name: &str) -> PyResult<String> {
        py.detach(|| self.whole.verilog(name)).map_err(|error| model_error(py, error))
    }
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::codec::{Codec, convert};
    #[pymodule_export]
    use super::link::{Receiver, Sender};
    #[pymodule_export]
    use super::{Core, main};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
