//! Every function in the libraries gives what glam's or nalgebra's does, and has the slopes of its differences.
//! The build script writes a call of each, which is compiled as a kernel and as plain Rust.

#[macro_use]
#[allow(unreachable_code)]
mod numbers;
#[allow(unused, clippy::all)]
mod cases {
    include!(concat!(env!("OUT_DIR"), "/library.rs"));
}

use fastrand::Rng;
use nalgebra::{Quaternion, UnitQuaternion};
use numbers::{Draw, Numbers};

type Function = Option<fn(&mut Numbers) -> Vec<f64>>;

struct Case {
    name: &'static str,
    epsilon: f64,
    draws: fn(&mut Vec<Draw>),
    plain: Function,
    kernel: Function,
    slopes: Function,
}

/// Results agree within so many roundings of their size, beyond what as many in the inputs do to the library's own.
const ROUNDINGS: f64 = 8.0;

/// Where the library's own result is no measure. `smooth/rotations.rs` checks the first four against exact ones.
const UNRELIABLE: [(&str, Input); 5] = [
    // nalgebra gives no turn for a matrix's half turn.
    ("::scaled_axis(Rotation3", Input::Whole),
    ("::powf(Rotation3", Input::Whole),
    // It finds a small sine as the root of 1 - cos².
    ("::slerp(UnitQuaternion", Input::Small),
    ("::lerp_slerp(Isometry3", Input::Small),
    // glam reads the sign of a zero determinant.
    ("::to_scale_rotation_translation(", Input::Whole),
];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Input {
    Random,
    Large,
    Small,
    Zero,
    /// From -1 to 1, which gives ties, axes and half turns.
    Whole,
    Equal,
    Opposite,
    NotFinite,
}

fn shaped(draw: Draw, mut numbers: Vec<f64>, input: Input) -> Vec<f64> {
    let size = match draw {
        Draw::Any(count) => return numbers[..count].to_vec(),
        Draw::Unit(size) => size,
        Draw::Rotation(size) => 2 * size - 2,
    };
    numbers.truncate(size);
    if input == Input::Small || numbers.iter().all(|&it| it == 0.0) {
        numbers[if size == 4 { 3 } else { 0 }] = 1.0;
    }
    let length = numbers.iter().fold(0.0, |length: f64, &it| length.hypot(it));
    match (draw, &Vec::from_iter(numbers.iter().map(|it| it / length))[..]) {
        (Draw::Rotation(2), &[cos, sin]) => vec![cos, -sin, sin, cos],
        (Draw::Rotation(_), &[x, y, z, w]) => UnitQuaternion::new_unchecked(Quaternion::new(w, x, y, z))
            .to_rotation_matrix()
            .transpose()
            .matrix()
            .as_slice()
            .into(),
        (_, unit) => unit.into(),
    }
}

impl Case {
    fn inputs(&self) -> Vec<(Input, Vec<f64>)> {
        use Input::*;
        let (mut draws, mut rng) = (Vec::new(), Rng::with_seed(self.name.len() as u64));
        (self.draws)(&mut draws);
        if self.name.contains("::from_rotation_arc") {
            draws.fill(Draw::Unit(if self.name.contains("2d") { 2 } else { 3 }));
        }
        let kinds =
            [(Random, 24), (Large, 4), (Small, 4), (Zero, 1), (Whole, 24), (Equal, 4), (Opposite, 4), (NotFinite, 4)];
        let mut draw = |input: Input| {
            let first = Vec::from_iter((0..64).map(|_| rng.f64() * 4.0 - 2.0));
            let mut one = |(index, &draw): (usize, &Draw)| {
                let mut number = |k: usize| match input {
                    Random => rng.f64() * 4.0 - 2.0,
                    Large => rng.f64() * 40.0 - 20.0,
                    Small => rng.f64() * 2e-5 - 1e-5,
                    Zero => 0.0,
                    Whole => rng.i32(-1..=1).into(),
                    Equal => first[k],
                    Opposite => first[k] * if index % 2 == 0 { 1.0 } else { -1.0 },
                    NotFinite => [1.0, 0.5, -2.0, f64::NAN, f64::INFINITY][rng.usize(..5)],
                };
                shaped(draw, (0..64).map(&mut number).collect(), input)
            };
            (input, draws.iter().enumerate().flat_map(&mut one).collect())
        };
        kinds.into_iter().flat_map(|(input, count)| vec![input; count]).map(&mut draw).collect()
    }

    /// How far the library's result moves with the inputs' last bits. Whole numbers of one size move alike, so that ties stay.
    fn spread(&self, input: Input, numbers: &[f64], right: &[f64]) -> f64 {
        let moved = |seed: u64| {
            let rng = &mut Rng::with_seed(seed);
            let shared = rng.f64();
            let nudge = |it: &f64| {
                it * (1.0 + ROUNDINGS * self.epsilon * (if input == Input::Whole { shared } else { rng.f64() } - 0.5))
            };
            let other = self.plain.unwrap()(&mut Vec::from_iter(numbers.iter().map(nudge)).iter());
            if other.len() == right.len() { distance(&other, right) } else { 0.0 }
        };
        (0..16).map(moved).filter(|it| it.is_finite()).fold(0.0, f64::max)
    }

    fn check_value(&self, kernel: Function) -> Result<(), String> {
        let [plain, kernel] = [self.plain, kernel].map(|it| move |numbers: &[f64]| it.unwrap()(&mut numbers.iter()));
        let is_test =
            ["::is_", "::try_normalize", "::normalize_or", "::abs_diff_eq"].iter().any(|it| self.name.contains(it));
        for (input, numbers) in self.inputs().into_iter().filter(|it| it.0 != Input::NotFinite || is_test) {
            let (right, found) = (plain(&numbers), kernel(&numbers));
            let is_excused = UNRELIABLE.iter().any(|it| input == it.1 && self.name.contains(it.0))
                || (!numbers.is_empty() && right.iter().any(|it| !it.is_finite()));
            let size =
                right.iter().fold(if input == Input::Small { 1e-10 } else { 1.0 }, |size: f64, it| size.max(it.abs()));
            let is_near = || {
                // Where the library's result has no digits, as for a view along its own up, anything will do.
                let spread = self.spread(input, &numbers, &right);
                (input != Input::Whole && spread > size / 4.0)
                    || distance(&found, &right) <= ROUNDINGS * self.epsilon * size + 2.0 * spread
            };
            if !is_excused && format!("{found:?}") != format!("{right:?}") && !(found.len() == right.len() && is_near())
            {
                return Err(format!("{input:?} {numbers:?} gives {found:?}, and not {right:?}"));
            }
        }
        Ok(())
    }

    fn check_slopes(&self) -> Result<(), String> {
        let [kernel, slopes] =
            [self.kernel, self.slopes].map(|it| move |numbers: &[f64]| it.unwrap()(&mut numbers.iter()));
        let (step, mut checked) = (self.epsilon.cbrt(), 0);
        for (input, numbers) in self.inputs().into_iter().filter(|it| it.0 == Input::Random) {
            let (value, found) = (kernel(&numbers), slopes(&numbers));
            for k in 0..numbers.len() {
                let [after, before] = [step, -step].map(|step| {
                    let moved =
                        Vec::from_iter(numbers.iter().enumerate().map(|(j, it)| if j == k { it + step } else { *it }));
                    Vec::from_iter(kernel(&moved).iter().zip(&value).map(|(moved, value)| (moved - value) / step))
                });
                for (row, (after, before)) in after.iter().zip(&before).enumerate() {
                    // Where the two sides differ by more, a kink or a pole is near.
                    let (right, limit) = ((after + before) / 2.0, 10.0 * step * (1.0 + after.abs() + value[row].abs()));
                    if (after - before).abs() < limit {
                        checked += 1;
                        let found = found[row * numbers.len() + k];
                        if found.is_nan() || (found - right).abs() > limit {
                            return Err(format!(
                                "at {input:?} {numbers:?}, the slope ({row}, {k}) is {found}, and not {right}"
                            ));
                        }
                    }
                }
            }
        }
        if checked > 0 { Ok(()) } else { Err("no slope is checked".into()) }
    }
}

/// The largest difference. A NaN makes it infinite.
fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b).abs())
        .map(|it| if it.is_nan() { f64::INFINITY } else { it })
        .fold(0.0, f64::max)
}

/// A case with no kernel of its own takes that of the `latest` version.
fn check(cases: &[Case], latest: &[Case]) {
    let check = |case: &Case| {
        let kernel = case.kernel.or_else(|| latest.iter().find(|it| it.name == case.name)?.kernel);
        let outcome =
            case.check_value(kernel).and_then(|()| if case.slopes.is_some() { case.check_slopes() } else { Ok(()) });
        outcome.err().map(|fault| format!("{}: {fault}", case.name))
    };
    let faults = Vec::from_iter(cases.iter().filter_map(check));
    assert!(
        cases.len() > 400 && faults.is_empty(),
        "{} of {} differ:\n{}",
        faults.len(),
        cases.len(),
        faults.join("\n")
    );
}

macro_rules! versions {
    ($($version:ident: $latest:ident),+) => {$(
        #[test]
        fn $version() {
            check(cases::$version::CASES, cases::$latest::CASES);
        }
    )+};
}

versions!(glam: glam, glam_033: glam, glam_030: glam, nalgebra: nalgebra, nalgebra_033: nalgebra);

#[test]
fn the_manual_lists_every_name() {
    let (manual, names) =
        (include_str!("../../../docs/libraries.md"), include_str!(concat!(env!("OUT_DIR"), "/names.md")));
    assert!(manual.ends_with(&format!("| --- |\n{names}")), "end docs/libraries.md with these rows:\n{names}");
}
