//! Matrix products and a network's plain layers, in vector instructions. Matrices are slices, row by row.
//!
//! Products run only inside [`with_threads`]. Anywhere else they would start threads that outlive the plug-in.

use rayon::{ThreadPool, ThreadPoolBuilder};
use rten_gemm::{BiasVector, GemmExecutor, GemmInputA, GemmInputB, GemmOptions, PackedBMatrix};
use rten_simd::SimdOp;
use rten_tensor::{Matrix, NdTensorView};
use rten_vecmath::{Normalize, NormalizeOptions, Sum, SumSquare, SumSquareSub};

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
}

pub struct Linear {
    weight: Factor,
    inputs: usize,
    bias: Vec<f32>,
}

impl Linear {
    /// `weight` has a row for each output.
    pub fn new(weight: &[f32], bias: Vec<f32>) -> Self {
        let inputs = weight.len() / bias.len();
        Self { weight: Factor::new(rows(weight, inputs).transposed()), inputs, bias }
    }

    /// Adds the layer's outputs to `sums`.
    pub fn add(&self, inputs: &[f32], sums: &mut [f32]) {
        let options = GemmOptions { beta: 1.0, bias: Some(BiasVector::Row(&self.bias)), ..GemmOptions::default() };
        self.weight.run(rows(inputs, self.inputs), sums, options);
    }
}

pub struct LayerNorm {
    pub scale: Vec<f32>,
    pub bias: Vec<f32>,
}

impl LayerNorm {
    pub fn of(&self, rows: &[f32]) -> Vec<f32> {
        let (mut normed, width) = (rows.to_vec(), self.scale.len());
        for row in normed.chunks_exact_mut(width) {
            let mean = Sum::new(row).dispatch() / width as f32;
            let variance = SumSquareSub::new(row, mean).dispatch() / width as f32;
            let options = NormalizeOptions {
                pre_scale_bias: mean,
                scale: (variance + 1e-6).sqrt().recip(),
                element_scale: Some(&self.scale),
                bias: 0.0,
                element_bias: Some(&self.bias),
            };
            Normalize::new_mut(row, options).dispatch();
        }
        normed
    }
}
