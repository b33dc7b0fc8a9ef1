//! Matrices on which other libraries failed, from public bug reports.

use matgen_tests::contract::{Format, Truth};
use matgen_tests::subjects::{self, flatten};
use matgen_tests::{Rows, to_array, to_rows};

fn check_everywhere(m: &Rows<f64>, format: Format, is_some: bool) {
    let expected = Truth::new(m, format).of_inverse();
    assert_eq!(expected.is_some, Some(is_some));
    for subject in subjects::all().iter().filter(|it| (it.size, it.format, it.structure) == (m.len(), format, "dense"))
    {
        assert_eq!(expected.judge((subject.try_inverse)(m).as_deref()).err(), None, "{}", subject.name);
    }
}

/// The unchecked inverse has to cope with the `well_scaled` ones too.
macro_rules! reported {
    ($name:ident: $class:ident, $T:ident, $n:literal, $rows:expr) => {
        #[test]
        fn $name() {
            #[derive(matgen::Matrix)]
            struct M([[$T; $n]; $n]);

            let (m, class) = (M($rows), stringify!($class));
            let rows = to_rows(&m.0, |&entry| entry.into());
            let format = if size_of::<$T>() == 4 { Format::F32 } else { Format::F64 };
            check_everywhere(&rows, format, class != "singular");
            if class == "well_scaled" {
                let expected = Truth::new(&rows, format).of_inverse();
                assert_eq!(expected.judge(Some(&flatten(m.inverse().0))).err(), None);
                if $n == 4 {
                    assert_eq!(expected.judge(Some(&inverse_4x4(&rows, format))).err(), None);
                }
            }
        }
    };
}

fn inverse_4x4(rows: &Rows<f64>, format: Format) -> Vec<f64> {
    if format == Format::F32 {
        flatten(matgen::Mat4::from_rows(to_array(rows, |&entry| entry as f32)).inverse().to_rows())
    } else {
        flatten(matgen::DMat4::from_rows(to_array(rows, |&entry| entry)).inverse().to_rows())
    }
}

reported! { rigid_transform: well_scaled, f32, 4, [
    [0.1331019, -0.15312907, 0.97920156, 0.09259742],
    [0.98764026, -0.062017117, -0.14394742, 1.3122104],
    [0.082769506, 0.98625845, 0.1429817, -0.010967175],
    [0.0, 0.0, 0.0, 1.0],
] }

reported! { small_diagonal: well_scaled, f64, 3, [
    [1e-6, 0.0, 0.0],
    [0.0, 1e-6, 0.0],
    [0.0, 0.0, 1e-6],
] }

reported! { uniform_scale: well_scaled, f32, 4, [
    [0.1, 0.0, 0.0, 0.0],
    [0.0, 0.1, 0.0, 0.0],
    [0.0, 0.0, 0.1, 0.0],
    [0.0, 0.0, 0.0, 1.0],
] }

reported! { axis_swap: well_scaled, f64, 4, [
    [1.0, 0.0, 0.0, 0.0],
    [0.0, 0.0, 1.0, 0.0],
    [0.0, 1.0, 0.0, 0.0],
    [0.0, 0.0, 0.0, 1.0],
] }

reported! { large_triangular: out_of_range, f32, 3, [
    [6.4764752e16, 0.0, -1.6191188e17],
    [0.0, 6.4764752e16, 0.0],
    [0.0, 0.0, 6.4764752e16],
] }

reported! { symmetric_2x2: well_scaled, f64, 2, [
    [0.2958383840919454, -0.19638474565333153],
    [-0.19638474565333153, 0.29835205505598084],
] }

reported! { products_overflow: out_of_range, f32, 2, [
    [1e20, 1e20],
    [2e20, 1e20],
] }

reported! { one_to_nine: singular, f64, 3, [
    [1.0, 2.0, 3.0],
    [4.0, 5.0, 6.0],
    [7.0, 8.0, 9.0],
] }

reported! { nearly_parallel_rows: well_scaled, f64, 4, [
    [1.0, -0.1, -0.028644256, 0.25684664],
    [1.0, -0.1, -0.025972342, 0.25663863],
    [1.0, -0.095699158, -0.029327056, 0.25554974],
    [1.0, -0.09543351, -0.026189496, 0.25796741],
] }

reported! { screen_transform: well_scaled, f32, 4, [
    [0.22, 0.0, 0.0, 345.0],
    [0.0, -0.22, 0.0, 365.2],
    [0.0, 0.0, -1.0, 0.0],
    [0.0, 0.0, 0.0, 1.0],
] }

reported! { unsymmetric_integers: well_scaled, f32, 4, [
    [2.0, 1.0, 4.0, -2.0],
    [3.0, 5.0, 6.0, -3.0],
    [3.0, 4.0, 8.0, -3.0],
    [1.0, 3.0, 5.0, 4.0],
] }

reported! { integer_5x5: well_scaled, f64, 5, [
    [1.0, 2.0, 3.0, 4.0, 5.0],
    [3.0, 0.0, 4.0, 5.0, 6.0],
    [2.0, 1.0, 2.0, 3.0, 4.0],
    [0.0, 0.0, 0.0, 6.0, 5.0],
    [0.0, 0.0, 0.0, 5.0, 6.0],
] }
