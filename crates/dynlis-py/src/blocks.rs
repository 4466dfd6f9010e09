//! Fixed blocks, and tours of them.

use dynlis::{Blocks, Error};
use numpy::{PyArray1, PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::exceptions::{PyIndexError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyList, PyTuple};

use crate::boundary::{LONG, check_len, map_on_threads, parse, raise, run, to_array};

type Tour = Vec<(usize, bool)>;
type Lengths<'py> = PyResult<Bound<'py, PyArray1<i64>>>;

#[pyclass(frozen, module = "dynlis._native")]
pub struct BlockIndex {
    blocks: Blocks,
    values: usize,
}

/// A call on no more values than this, or on four tours, leaves the library's global threads alone.
const BATCH_VALUES: usize = 1 << 14;

impl BlockIndex {
    fn score<'py>(
        &self,
        py: Python<'py>,
        count: usize,
        tour_at: impl Fn(usize) -> PyResult<Tour> + Sync,
    ) -> Lengths<'py> {
        // The library deals four tours side by side.
        let size = 4 * (BATCH_VALUES / (4 * self.values + 1)).max(1);
        let score = |batch: usize| {
            let numbers = batch * size..count.min((batch + 1) * size);
            let tours = numbers.map(&tour_at).collect::<PyResult<Vec<_>>>()?;
            self.blocks.try_lis_lens(&tours).map_err(|mut error| {
                if let Error::UnknownBlock { tour, .. } | Error::RepeatedBlock { tour, .. } =
                    &mut error
                {
                    *tour += batch * size;
                }
                raise(error)
            })
        };
        // A tour's value costs about a quarter of one that has to be searched for.
        let work = count.saturating_mul(self.values) / 4;
        Ok(to_array(py, map_on_threads(py, work, count.div_ceil(size), score)?.concat()))
    }
}

#[inline]
fn block_number(number: i64) -> PyResult<usize> {
    number.try_into().map_err(|_| {
        PyIndexError::new_err(format!("there is no block {number}: a flipped one is (block, True)"))
    })
}

/// A block number, or a pair of one and whether it is flipped.
#[inline]
fn read_stop(stop: &Bound<'_, PyAny>) -> PyResult<(usize, bool)> {
    let read = |block: &Bound<'_, PyAny>, flip: &Bound<'_, PyAny>| {
        let is_flipped = match flip.cast_exact::<PyBool>() {
            Ok(flip) => flip.is_true(),
            // A strand of -1 or "-" must not pass for a truth value.
            Err(_) if flip.eq(1)? => true,
            Err(_) if flip.eq(0)? => false,
            Err(_) => {
                let flip = flip.repr()?;
                return Err(PyValueError::new_err(format!("a flip is True or False, not {flip}")));
            }
        };
        Ok((block_number(block.extract()?)?, is_flipped))
    };
    if let Ok(pair) = stop.cast_exact::<PyTuple>()
        && pair.len() == 2
    {
        return read(&*pair.get_borrowed_item(0)?, &*pair.get_borrowed_item(1)?);
    }
    if let Ok(number) = stop.extract() {
        return Ok((block_number(number)?, false));
    }
    if stop.len().is_ok_and(|len| len == 2) {
        return read(&stop.get_item(0)?, &stop.get_item(1)?);
    }
    let expected = "a tour holds block numbers, or pairs of one and whether it is flipped";
    Err(PyTypeError::new_err(format!("{expected}, not {}", stop.repr()?)))
}

#[pymethods]
impl BlockIndex {
    #[new]
    fn new(
        values: PyReadonlyArray1<'_, f64>,
        sizes: Vec<usize>,
        order: &Bound<'_, PyAny>,
        either_direction: bool,
    ) -> PyResult<Self> {
        let (py, order, mut rest) = (order.py(), parse(order)?, values.as_slice()?);
        let len = rest.len();
        check_len(len)?;
        let blocks =
            sizes.iter().map(|&size| rest.split_off(..size).unwrap_or_default().iter().copied());
        let blocks = run(py, len >= LONG, || Ok(Blocks::with_order(blocks, order)))?;
        Ok(Self { blocks: blocks.either_direction(either_direction), values: len })
    }

    fn of_lists<'py>(&self, tours: &Bound<'py, PyList>) -> Lengths<'py> {
        let read = |tour: Bound<'py, PyAny>| {
            let tour = tour.cast_into::<PyList>()?;
            let mut stops = Tour::with_capacity(tour.len());
            for stop in tour {
                stops.push(read_stop(&stop)?);
            }
            Ok(stops)
        };
        let (py, tours) = (tours.py(), tours.iter().map(read).collect::<PyResult<Vec<_>>>()?);
        self.score(py, tours.len(), |at| Ok(tours[at].clone()))
    }

    fn of_arrays<'py>(
        &self,
        numbers: PyReadonlyArray2<'py, i64>,
        flips: PyReadonlyArray2<'py, bool>,
    ) -> Lengths<'py> {
        let (py, count, width) = (numbers.py(), numbers.shape()[0], numbers.shape()[1]);
        let (numbers, flips) = (numbers.as_slice()?, flips.as_slice()?);
        let tour_at = |at: usize| {
            let (numbers, flips) = (&numbers[at * width..][..width], &flips[at * width..][..width]);
            block_number(numbers.iter().copied().min().unwrap_or(0))?;
            let stops = numbers.iter().zip(flips).map(|(&number, &flip)| (number as usize, flip));
            Ok(stops.collect())
        };
        self.score(py, count, tour_at)
    }
}
