//! What every call does at the boundary: checks pointers, and turns errors and panics into codes.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// How a call ends.
#[repr(C)]
#[derive(Clone, Copy, PartialEq, Eq)]
#[allow(clippy::enum_variant_names, reason = "in C these share one scope")]
pub enum Status {
    LzwcoreOk = 0,
    /// An argument is invalid: a null pointer, an option, a name, a port or a value.
    LzwcoreBadArgument = 1,
    /// The input is damaged, or beyond this core. What came before the fault is delivered.
    LzwcoreBadData = 2,
    /// The output does not fit in the buffer. `size` gets the bytes that it needs.
    LzwcoreShortBuffer = 3,
    /// A fault in lzwcore itself.
    LzwcoreInternal = 4,
}

pub struct Failure(pub Status, pub String);

impl From<lzwcore::model::Error> for Failure {
    fn from(error: lzwcore::model::Error) -> Failure {
        let is_data = matches!(error, lzwcore::model::Error::Data { .. });
        Failure(
            if is_data { Status::LzwcoreBadData } else { Status::LzwcoreBadArgument },
            error.to_string(),
        )
    }
}

impl From<lzwcore::Error> for Failure {
    fn from(error: lzwcore::Error) -> Failure {
        let is_option = matches!(error, lzwcore::Error::InvalidOption { .. });
        Failure(
            if is_option { Status::LzwcoreBadArgument } else { Status::LzwcoreBadData },
            error.to_string(),
        )
    }
}

pub fn bad_argument(cause: String) -> Failure {
    Failure(Status::LzwcoreBadArgument, cause)
}

thread_local! {
    static MESSAGE: RefCell<CString> = RefCell::default();
}

/// The message of this thread's last failed call. It is never null, and stays valid until the
/// thread's next failed call.
#[unsafe(no_mangle)]
pub extern "C" fn lzwcore_message() -> *const c_char {
    MESSAGE.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

pub fn guarded(call: impl FnOnce() -> Result<(), Failure>) -> Status {
    let internal = |_| Err(Failure(Status::LzwcoreInternal, "an internal fault in lzwcore".into()));
    let Err(Failure(status, cause)) = catch_unwind(AssertUnwindSafe(call)).unwrap_or_else(internal)
    else {
        return Status::LzwcoreOk;
    };
    MESSAGE
        .try_with(|message| {
            message.replace(CString::new(cause.replace('\0', " ")).unwrap_or_default())
        })
        .ok();
    status
}

pub fn present<T>(pointer: Option<T>, name: &str) -> Result<T, Failure> {
    pointer.ok_or_else(|| bad_argument(format!("`{name}` is null")))
}

/// # Safety
///
/// `pointer` must be null, or a string that outlives `'a`.
pub unsafe fn text<'a>(pointer: *const c_char, name: &str) -> Result<&'a str, Failure> {
    present((!pointer.is_null()).then_some(()), name)?;
    // SAFETY: it is not null, and the caller vouches for the rest.
    unsafe { CStr::from_ptr(pointer) }
        .to_str()
        .map_err(|_| bad_argument(format!("`{name}` is not UTF-8")))
}

/// # Safety
///
/// `pointer` must be null, or point to `size` bytes that nothing changes during `'a`.
pub unsafe fn bytes<'a>(pointer: *const u8, size: usize) -> Result<&'a [u8], Failure> {
    match size {
        0 => Ok(&[]),
        _ if pointer.is_null() || size > isize::MAX as usize => {
            Err(bad_argument("`input` is null, or its size cannot be".into()))
        }
        // SAFETY: it is not null, its size is possible, and the caller vouches for the rest.
        _ => Ok(unsafe { std::slice::from_raw_parts(pointer, size) }),
    }
}

/// The caller's buffer. It counts all that it is given, and keeps what fits.
pub struct Output<'a> {
    start: *mut u8,
    capacity: usize,
    size: &'a mut usize,
}

impl<'a> Output<'a> {
    /// # Safety
    ///
    /// `start` must be null, or have room for `capacity` bytes that nothing else uses during `'a`.
    pub unsafe fn new(
        start: *mut u8,
        capacity: usize,
        size: Option<&'a mut usize>,
    ) -> Result<Self, Failure> {
        let size = present(size, "size")?;
        *size = 0;
        present(
            (capacity == 0 || !start.is_null()).then_some(Output { start, capacity, size }),
            "output",
        )
    }

    pub fn add(&mut self, bytes: &[u8]) {
        let count = bytes.len().min(self.capacity.saturating_sub(*self.size));
        if count > 0 {
            // SAFETY: these bytes lie within the capacity that the caller of `new` vouched for.
            unsafe { self.start.add(*self.size).copy_from_nonoverlapping(bytes.as_ptr(), count) };
        }
        *self.size = self.size.saturating_add(bytes.len());
    }

    /// A short buffer counts before bad data, so that `size` is never taken for bytes that are there.
    pub fn finish(self, result: Result<(), Failure>) -> Result<(), Failure> {
        let Output { capacity, size, .. } = self;
        if *size <= capacity {
            return result;
        }
        Err(Failure(
            Status::LzwcoreShortBuffer,
            format!("the output needs {size} bytes, and the buffer has {capacity}"),
        ))
    }
}
