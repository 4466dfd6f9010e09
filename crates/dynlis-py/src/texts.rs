//! A column of byte strings, and their ranks. UTF-8 has the order of Python's own strings.

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList, PyString};

use crate::arrow::{integer, malformed};

/// The longest string that an Arrow view holds in place.
const INLINE: usize = 12;
/// The bytes of a string that one round of sorting looks at.
const DIGIT: usize = 7;

#[pyclass(module = "dynlis._native")]
#[derive(Default)]
pub struct Texts {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    gaps: Vec<bool>,
}

impl Texts {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn reserve(&mut self, count: usize, bytes: usize) {
        self.bytes.reserve(bytes);
        self.ends.reserve(count);
        self.gaps.reserve(count);
    }

    #[inline]
    pub fn push(&mut self, text: Option<&[u8]>) {
        self.bytes.extend_from_slice(text.unwrap_or_default());
        self.ends.push(self.bytes.len());
        self.gaps.push(text.is_none());
    }

    #[inline]
    pub fn get(&self, at: usize) -> Option<&[u8]> {
        (!self.gaps[at]).then(|| self.text(at))
    }

    #[inline]
    fn text(&self, at: usize) -> &[u8] {
        &self.bytes[if at == 0 { 0 } else { self.ends[at - 1] }..self.ends[at]]
    }

    /// A string of under 16 bytes with its length, as a key that needs no second look at them.
    #[inline]
    pub fn packed(&self, at: usize) -> Option<[u64; 2]> {
        let text = self.get(at).filter(|text| text.len() < 16)?;
        let mut bytes = [0; 16];
        match self.bytes[self.ends[at] - text.len()..].first_chunk() {
            Some(&sixteen) => bytes = sixteen,
            None => bytes[..text.len()].copy_from_slice(text),
        }
        let word = u128::from_le_bytes(bytes) & !(u128::MAX << (8 * text.len()));
        Some([word as u64, (word >> 64) as u64 | (text.len() as u64) << 56])
    }

    /// Numbers in the order of the strings, and NaN for a gap.
    ///
    /// It sorts by the first bytes in which the strings differ, and then each run of ties by the
    /// next, so every byte is read a bounded number of times.
    pub fn ranked(&self) -> Vec<f64> {
        let mut items: Vec<(u64, usize)> =
            (0..self.len()).filter(|&at| !self.gaps[at]).map(|at| (0, at)).collect();
        let mut ranks = vec![f64::NAN; self.len()];
        let mut pending = vec![(0..items.len(), 0)];
        while let Some((range, depth)) = pending.pop() {
            let (mut start, items) = (range.start, &mut items[range]);
            let depth = depth + self.shared_bytes(items, depth);
            items.iter_mut().for_each(|item| item.0 = digit(&self.text(item.1)[depth..]));
            items.sort_unstable_by_key(|item| item.0);
            for ties in items.chunk_by(|a, b| a.0 == b.0) {
                if ties.len() > 1 && usize::from(ties[0].0 as u8) > DIGIT {
                    pending.push((start..start + ties.len(), depth + DIGIT));
                } else {
                    ties.iter().for_each(|&(_, at)| ranks[at] = start as f64);
                }
                start += ties.len();
            }
        }
        ranks
    }

    /// How many bytes all `items` share from `depth` on.
    fn shared_bytes(&self, items: &[(u64, usize)], depth: usize) -> usize {
        let Some(&(_, first)) = items.first() else { return 0 };
        let first = &self.text(first)[depth..];
        let mut shared = 0;
        // A stretch at a time: one odd string must not leave all the others read to their ends.
        for stretch in first.chunks(64) {
            let mut same = stretch.len();
            for &(_, at) in &items[1..] {
                let other = &self.text(at)[depth + shared..];
                if !other.starts_with(&stretch[..same]) {
                    same = stretch.iter().zip(other).take_while(|(a, b)| a == b).count();
                    if same == 0 {
                        break;
                    }
                }
            }
            shared += same;
            if same < stretch.len() {
                break;
            }
        }
        shared
    }
}

/// The first [`DIGIT`] bytes, and then the length, counted up to one more than that.
#[inline]
fn digit(text: &[u8]) -> u64 {
    let word = match text.first_chunk() {
        Some(&eight) => u64::from_be_bytes(eight),
        None => text.iter().zip(0..).map(|(&byte, at)| u64::from(byte) << (56 - 8 * at)).sum(),
    };
    word & !0xff | text.len().min(DIGIT + 1) as u64
}

type ByteView<'py> = PyReadonlyArray1<'py, u8>;

#[pymethods]
impl Texts {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    /// Adds the stretches of `bytes` between `offsets`.
    fn add_cut(
        &mut self,
        offsets: PyReadonlyArray1<i64>,
        bytes: ByteView,
        gaps: PyReadonlyArray1<bool>,
    ) -> PyResult<()> {
        let bytes = bytes.as_slice()?;
        let offsets = offsets.as_slice()?;
        let used =
            offsets.last().zip(offsets.first()).map_or(0, |(end, start)| end.abs_diff(*start));
        self.reserve(offsets.len(), bytes.len().min(used as usize));
        for (ends, &gap) in offsets.windows(2).zip(gaps.as_slice()?) {
            let text = || bytes.get(ends[0] as usize..ends[1] as usize).ok_or_else(malformed);
            self.push((!gap).then(text).transpose()?);
        }
        Ok(())
    }

    /// Adds Arrow's string views, the longer of which point into `stores`.
    fn add_views(
        &mut self,
        views: ByteView,
        stores: Vec<ByteView>,
        gaps: PyReadonlyArray1<bool>,
    ) -> PyResult<()> {
        let stores = stores.iter().map(ByteView::as_slice).collect::<Result<Vec<_>, _>>()?;
        let count = gaps.as_slice()?.len();
        self.reserve(count, count * INLINE);
        for (view, &gap) in views.as_slice()?.as_chunks::<16>().0.iter().zip(gaps.as_slice()?) {
            let field = |at: usize| integer(&view[at..at + 4]) as usize;
            let text = || match field(0) {
                len @ ..=INLINE => Some(&view[4..4 + len]),
                len => stores.get(field(8))?.get(field(12)..)?.get(..len),
            };
            self.push((!gap).then(|| text().ok_or_else(malformed)).transpose()?);
        }
        Ok(())
    }

    fn __len__(&self) -> usize {
        self.len()
    }

    /// The strings at `rows` as `str`, or as `bytes` if they are `binary`, with `None` for a gap.
    fn items<'py>(
        &self,
        py: Python<'py>,
        rows: Vec<usize>,
        binary: bool,
    ) -> PyResult<Bound<'py, PyList>> {
        let item = |at| {
            Ok(match self.get(at) {
                None => py.None().into_bound(py),
                Some(bytes) if binary => PyBytes::new(py, bytes).into_any(),
                Some(bytes) => PyString::from_bytes(py, bytes)?.into_any(),
            })
        };
        PyList::new(py, rows.into_iter().map(item).collect::<PyResult<Vec<_>>>()?)
    }
}
