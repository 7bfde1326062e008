//! Matrix products in vector instructions. Matrices are slices, row by row.
//!
//! Products run only inside [`with_threads`]. Anywhere else they would start threads that outlive the plug-in.

use rayon::{ThreadPool, ThreadPoolBuilder};
use rten_gemm::{BiasVector, GemmExecutor, GemmInputA, GemmInputB, GemmOptions, PackedBMatrix};
use rten_simd::SimdOp;
use rten_tensor::{Matrix, NdTensorView};
use rten_vecmath::SumSquare;

use crate::error::{Error, Result};
use crate::panics;
pub use crate::parallel::thread_count;

/// Runs `work` with a pool of threads that end when it does.
pub fn with_threads<T>(count: usize, work: impl FnOnce(&ThreadPool) -> Result<T>) -> Result<T> {
    // The pool hands a panic on to this thread. Containing it there keeps it from being printed.
    let built = ThreadPoolBuilder::new().num_threads(count).build_scoped(|own| _ = panics::contain(|| own.run()), work);
    built.map_err(|error| Error::Invalid(format!("no thread could be started: {error}")))?
}

pub fn rows(values: &[f32], width: usize) -> Matrix<'_> {
    NdTensorView::from_data([values.len() / width, width], values)
}

/// `count` columns, from `first`, of rows of this `width`.
pub fn columns(values: &[f32], width: usize, first: usize, count: usize) -> Matrix<'_> {
    NdTensorView::from_slice_with_strides([values.len() / width, count], &values[first..], [width, 1])
        .expect("the columns lie within the rows")
}

pub fn normalize(vector: &mut [f32]) {
    let scale = SumSquare::new(vector).dispatch().sqrt().max(1e-12).recip();
    vector.iter_mut().for_each(|value| *value *= scale);
}

/// The right side of many products, laid out for this processor.
pub struct Factor(PackedBMatrix<f32>);

impl Factor {
    pub fn new(matrix: Matrix) -> Self {
        Self(GemmExecutor::<f32>::new().prepack_b(matrix))
    }

    fn run(&self, left: Matrix, product: &mut [f32], options: GemmOptions<f32, f32, f32>) {
        GemmExecutor::<f32>::new()
            .gemm(product, GemmInputA::Unpacked(left), GemmInputB::Packed(&self.0), options)
            .expect("the matrices fit each other");
    }

    pub fn multiply(&self, left: Matrix, product: &mut [f32]) {
        self.run(left, product, GemmOptions::default());
    }

    /// Adds the product to `sums`, and `bias` to each of their rows.
    pub fn add(&self, left: Matrix, bias: &[f32], sums: &mut [f32]) {
        self.run(left, sums, GemmOptions { beta: 1.0, bias: Some(BiasVector::Row(bias)), ..GemmOptions::default() });
    }
}

pub fn add(sums: &mut [f32], values: &[f32]) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value);
}
