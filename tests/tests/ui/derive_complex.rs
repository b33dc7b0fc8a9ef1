use matgen::Matrix;
use num_complex::Complex;

#[derive(Matrix)]
#[matrix(positive_definite)]
struct Hermitian([[Complex<f64>; 2]; 2]);

type Amplitude = Complex<f32>;

#[derive(Matrix)]
#[matrix(crate = matgen, packed, positive_definite, only(solve))]
struct Aliased([Amplitude; 3]);

#[derive(Clone, Copy)]
struct Phasor(f32, f32);

impl Phasor {
    fn conj(self) -> Self {
        Self(self.0, -self.1)
    }
}

#[derive(Matrix)]
#[matrix(positive_definite)]
struct Own<const N: usize>([[Phasor; N]; N]);

fn main() {}
