//! The Arrow C data and stream interfaces: their buffers, as NumPy arrays of bytes with no copy.
//!
//! It trusts a producer to follow the specification, as
//! every consumer must. All that gives the bytes a meaning is bounds-checked code elsewhere.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::null_mut;

use numpy::PyArray1;
use numpy::ndarray::ArrayView1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

const DICTIONARY_ORDERED: i64 = 1;
const VIEW_BYTES: usize = 16;

#[repr(C)]
struct RawSchema {
    format: *const c_char,
    name: *const c_char,
    metadata: *const c_char,
    flags: i64,
    n_children: i64,
    children: *mut *mut RawSchema,
    dictionary: *mut RawSchema,
    release: Option<unsafe extern "C" fn(*mut RawSchema)>,
    private_data: *mut c_void,
}

#[repr(C)]
struct RawArray {
    length: i64,
    null_count: i64,
    offset: i64,
    n_buffers: i64,
    n_children: i64,
    buffers: *const *const u8,
    children: *mut *mut RawArray,
    dictionary: *mut RawArray,
    release: Option<unsafe extern "C" fn(*mut RawArray)>,
    private_data: *mut c_void,
}

#[repr(C)]
struct RawStream {
    get_schema: unsafe extern "C" fn(*mut RawStream, *mut RawSchema) -> c_int,
    get_next: unsafe extern "C" fn(*mut RawStream, *mut RawArray) -> c_int,
    get_last_error: unsafe extern "C" fn(*mut RawStream) -> *const c_char,
    release: Option<unsafe extern "C" fn(*mut RawStream)>,
    private_data: *mut c_void,
}

impl Drop for RawSchema {
    fn drop(&mut self) {
        // SAFETY: only a schema that a stream wrote for us is ever held by value.
        if let Some(release) = self.release {
            unsafe { release(self) }
        }
    }
}

impl Drop for RawArray {
    fn drop(&mut self) {
        // SAFETY: only an array that a stream wrote for us is ever held by value.
        if let Some(release) = self.release {
            unsafe { release(self) }
        }
    }
}

/// An array from a stream, kept alive by the NumPy arrays that show its buffers.
#[pyclass(frozen)]
struct Owner(RawArray);

// SAFETY: the data are immutable, and the specification lets any thread release them.
unsafe impl Send for Owner {}
unsafe impl Sync for Owner {}

/// The buffers that follow the validity bitmap.
#[derive(Clone, Copy)]
enum Layout {
    /// No buffers at all: every entry is null.
    Null,
    /// One buffer, of so many bits an entry.
    Fixed(usize),
    /// Offsets of so many bytes each, and the bytes that they cut up.
    Offsets(usize),
    Views,
}

impl Layout {
    /// `None` for nested types, and any other that is not read.
    fn of(format: &str) -> Option<Self> {
        Some(match format {
            "n" => Self::Null,
            "b" => Self::Fixed(1),
            "c" | "C" => Self::Fixed(8),
            "s" | "S" | "e" => Self::Fixed(16),
            "i" | "I" | "f" | "tdD" | "tts" | "ttm" => Self::Fixed(32),
            "l" | "L" | "g" | "tdm" | "ttu" | "ttn" => Self::Fixed(64),
            "_pli128" => Self::Fixed(128),
            "u" | "z" => Self::Offsets(4),
            "U" | "Z" => Self::Offsets(8),
            "vu" | "vz" => Self::Views,
            _ if format.starts_with("ts") || format.starts_with("tD") => Self::Fixed(64),
            _ if format.starts_with("d:") => {
                Self::Fixed(format.split(',').nth(2).unwrap_or("128").parse().ok()?)
            }
            _ => Self::Fixed(format.strip_prefix("w:")?.parse::<usize>().ok()?.checked_mul(8)?),
        })
    }
}

/// A dict on the Python side, as is [`Chunk`].
#[derive(IntoPyObject)]
pub struct Type {
    format: String,
    ordered: bool,
    /// The format of the labels, if the entries are positions in a dictionary.
    labels: Option<String>,
}

impl Type {
    /// # Safety
    ///
    /// `schema` follows the specification, and has not been released.
    unsafe fn read(schema: &RawSchema) -> Self {
        let format = |of: &RawSchema| unsafe { CStr::from_ptr(of.format) }.to_string_lossy().into();
        let labels = unsafe { schema.dictionary.as_ref() };
        Self {
            format: format(schema),
            ordered: schema.flags & DICTIONARY_ORDERED != 0,
            labels: labels.map(|it| if it.dictionary.is_null() { format(it) } else { "+".into() }),
        }
    }

    /// Those of the entries and of the labels, if both are read.
    fn layouts(&self) -> Option<(Layout, Option<Layout>)> {
        let labels = self.labels.as_deref().map(Layout::of);
        Some((Layout::of(&self.format)?, labels.map_or(Some(None), |it| it.map(Some))?))
    }
}

type Bytes<'py> = Bound<'py, PyArray1<u8>>;

#[derive(IntoPyObject)]
pub struct Chunk<'py> {
    length: usize,
    offset: usize,
    /// The bitmap of the entries that are not null, unless all are.
    validity: Option<Bytes<'py>>,
    buffers: Vec<Bytes<'py>>,
}

impl<'py> Chunk<'py> {
    /// # Safety
    ///
    /// `array` follows the specification, has this `layout`, and lives as long as `owner`.
    unsafe fn read(array: &RawArray, layout: Layout, owner: &Bound<'py, PyAny>) -> PyResult<Self> {
        let size = |count: i64| usize::try_from(count).map_err(|_| malformed());
        let (length, offset, count) =
            (size(array.length)?, size(array.offset)?, size(array.n_buffers)?);
        let pointer =
            |at: usize| if at < count { unsafe { *array.buffers.add(at) } } else { null_mut() };
        let bytes = |at: usize, len: usize| match len {
            0 => Ok(&[][..]),
            _ if pointer(at).is_null() => Err(malformed()),
            _ => Ok(unsafe { std::slice::from_raw_parts(pointer(at), len) }),
        };
        let share = |bytes: &[u8]| {
            let view =
                unsafe { PyArray1::borrow_from_array(&ArrayView1::from(bytes), owner.clone()) };
            view.getattr("flags")?.setattr("writeable", false).map(|()| view)
        };

        // A producer need not allocate the buffers of an empty array.
        let end = if length == 0 { 0 } else { offset + length };
        let buffers = match layout {
            Layout::Null => Vec::new(),
            Layout::Fixed(bits) => vec![bytes(1, (end * bits).div_ceil(8))?],
            Layout::Offsets(_) if length == 0 => vec![&[][..]; 2],
            Layout::Offsets(width) => {
                let offsets = bytes(1, (end + 1) * width)?;
                vec![offsets, bytes(2, size(integer(&offsets[end * width..]))?)?]
            }
            Layout::Views => {
                let stores = count.checked_sub(3).ok_or_else(malformed)?;
                let mut buffers = vec![bytes(1, end * VIEW_BYTES)?];
                for (at, len) in bytes(count - 1, stores * 8)?.chunks(8).enumerate() {
                    buffers.push(bytes(2 + at, size(integer(len))?)?);
                }
                buffers
            }
        };
        let has_nulls = array.null_count != 0 && !pointer(0).is_null();
        Ok(Self {
            length,
            offset: end - length,
            validity: has_nulls.then(|| share(bytes(0, end.div_ceil(8))?)).transpose()?,
            buffers: buffers.into_iter().map(share).collect::<PyResult<_>>()?,
        })
    }
}

/// Reads four or eight bytes in the machine's order.
pub fn integer(bytes: &[u8]) -> i64 {
    match <[u8; 4]>::try_from(bytes) {
        Ok(four) => i32::from_ne_bytes(four).into(),
        Err(_) => i64::from_ne_bytes(bytes.try_into().expect("four or eight bytes")),
    }
}

pub fn malformed() -> PyErr {
    PyValueError::new_err("the Arrow data are malformed")
}

/// A chunk, and its dictionary.
type Part<'py> = (Chunk<'py>, Option<Chunk<'py>>);

/// # Safety
///
/// As for [`Chunk::read`].
unsafe fn read_part<'py>(
    array: &RawArray,
    (entries, labels): (Layout, Option<Layout>),
    owner: &Bound<'py, PyAny>,
) -> PyResult<Part<'py>> {
    let dictionary = labels.map(|labels| unsafe {
        Chunk::read(array.dictionary.as_ref().ok_or_else(malformed)?, labels, owner)
    });
    Ok((unsafe { Chunk::read(array, entries, owner) }?, dictionary.transpose()?))
}

/// The type of what offers the interface, and its parts if it is a type that is read.
#[pyfunction]
pub fn read_arrow<'py>(source: &Bound<'py, PyAny>) -> PyResult<(Type, Option<Vec<Part<'py>>>)> {
    if !source.hasattr("__arrow_c_array__")? {
        return read_stream(source.call_method0("__arrow_c_stream__")?.cast()?);
    }
    let (schema, owner): (Bound<PyCapsule>, Bound<PyCapsule>) =
        source.call_method0("__arrow_c_array__")?.extract()?;
    // SAFETY: the name of a capsule says what it holds, and it releases that when it is freed.
    unsafe {
        let schema = schema.pointer_checked(Some(c"arrow_schema"))?.cast::<RawSchema>().as_ref();
        let array = owner.pointer_checked(Some(c"arrow_array"))?.cast::<RawArray>().as_ref();
        if schema.release.is_none() || array.release.is_none() {
            return Err(malformed());
        }
        let kind = Type::read(schema);
        let part = kind.layouts().map(|layouts| read_part(array, layouts, &owner)).transpose()?;
        Ok((kind, part.map(|part| vec![part])))
    }
}

fn read_stream<'py>(capsule: &Bound<'py, PyCapsule>) -> PyResult<(Type, Option<Vec<Part<'py>>>)> {
    let stream = capsule.pointer_checked(Some(c"arrow_array_stream"))?.cast::<RawStream>().as_ptr();
    // SAFETY: the capsule holds the stream until we return. Zeros are a released schema or array.
    // What a stream writes over them is ours, may be moved, and outlives the stream.
    unsafe {
        (*stream).release.ok_or_else(malformed)?;
        let check = |status: c_int| {
            if status == 0 {
                return Ok(());
            }
            let cause = ((*stream).get_last_error)(stream).as_ref();
            let cause =
                cause.map_or(c"no cause given", |text| CStr::from_ptr(text)).to_string_lossy();
            Err(PyValueError::new_err(format!("the Arrow stream failed: {cause}")))
        };
        let mut schema: RawSchema = std::mem::zeroed();
        check(((*stream).get_schema)(stream, &mut schema))?;
        let kind = Type::read(&schema);
        let Some(layouts) = kind.layouts() else { return Ok((kind, None)) };
        let mut parts = Vec::new();
        loop {
            let mut array: RawArray = std::mem::zeroed();
            check(((*stream).get_next)(stream, &mut array))?;
            if array.release.is_none() {
                return Ok((kind, Some(parts)));
            }
            let owner = Bound::new(capsule.py(), Owner(array))?;
            parts.push(read_part(&owner.get().0, layouts, &owner)?);
        }
    }
}
