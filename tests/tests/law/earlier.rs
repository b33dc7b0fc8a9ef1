//! Kernels that are not valid Rust, and keep the meaning that 0.1.1 gave them.

use matgen::kernel;
use num_rational::BigRational;
use num_traits::Signed;

#[test]
fn a_reference_in_an_array_is_its_value() {
    #[kernel]
    fn taken(a: &mut [f32; 2], b: &mut [f32; 2]) -> [[f32; 2]; 2] {
        let rows = [a, b];
        *a = [0, 0];
        rows
    }
    assert_eq!(taken(&mut [1.0, 2.0], &mut [3.0, 4.0]), [[1.0, 2.0], [3.0, 4.0]]);
}

#[test]
fn a_field_is_named_without_being_moved() {
    struct Filter {
        taps: Vec<f32>,
        output: f32,
    }
    #[kernel]
    fn run(filter: &mut Filter, x: [f32; 2]) {
        let taps = filter.taps;
        filter.output = x[0] * taps[0] + x[1] * taps[1];
    }
    let mut filter = Filter { taps: vec![1.0, 10.0], output: 0.0 };
    run(&mut filter, [2.0, 3.0]);
    assert_eq!(filter.output, 32.0);
}

#[test]
fn a_scalar_is_used_twice_although_it_is_not_copy() {
    trait Doubled {
        fn doubled(self) -> Self;
    }
    impl Doubled for BigRational {
        fn doubled(self) -> Self {
            &self + &self
        }
    }
    fn size(x: BigRational) -> BigRational {
        x.abs()
    }
    #[kernel]
    fn mix(v: &mut [BigRational; 2]) {
        let first = size(v[0]);
        v[0] = v[1].doubled() + first.clone().doubled() + first;
    }
    let mut v = [-1, 5].map(|x| BigRational::from_integer(x.into()));
    mix(&mut v);
    assert_eq!(v[0], BigRational::from_integer(13.into()));
}

#[test]
fn a_map_reads_what_was_there_before_its_loop() {
    #[matgen::kernel]
    fn scaled(u: &mut [f32; 3]) {
        for (i, x) in u.iter().map(|x| x / u[0]).enumerate() {
            u[i] = x;
        }
    }
    let mut u = [2.0, 4.0, 8.0];
    scaled(&mut u);
    assert_eq!(u, [1.0, 2.0, 4.0]);
}
