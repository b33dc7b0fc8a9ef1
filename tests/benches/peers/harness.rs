//! Times the contenders of one row against each other.

use crate::probe::Probe;
use std::array;
use std::hint::black_box;
use std::time::{Duration, Instant};

/// Matrices in a row that stays in cache.
pub const COUNT: usize = 256;

const SAMPLE: Duration = Duration::from_micros(200);
const TIME_EACH: Duration = Duration::from_millis(8);

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// Independent calls, which the processor overlaps.
    Throughput,
    /// Each call's input waits for the last entry of the result before it.
    Latency,
}

trait Contender {
    fn run(&mut self, mode: Mode);
    fn probes(&mut self) -> Vec<f64>;
}

/// Inputs and outputs that stay in cache. They start at the same places in a page for every
/// contender, so that none is luckier with alignment or aliasing.
#[repr(C, align(4096))]
struct Placed<I, O> {
    input: Page<[I; COUNT]>,
    gap: [u8; 2048],
    output: [O; COUNT],
}

#[repr(align(4096))]
struct Page<T>(T);

enum Data<I, O> {
    Placed(Box<Placed<I, O>>),
    /// Wherever the allocator puts them, as a user's would be.
    Long(Vec<I>, Vec<O>),
}

impl<I: Clone, O: Probe + Clone> Data<I, O> {
    fn new(inputs: &[I]) -> Self {
        if inputs.len() != COUNT {
            return Self::Long(inputs.to_vec(), vec![O::blank(); inputs.len()]);
        }
        let input = Page(array::from_fn(|index| inputs[index].clone()));
        Self::Placed(Box::new(Placed { input, gap: [0; 2048], output: array::from_fn(|_| O::blank()) }))
    }

    fn slices(&mut self) -> (&[I], &mut [O]) {
        match self {
            Self::Placed(placed) => (&placed.input.0, &mut placed.output),
            Self::Long(input, output) => (input, output),
        }
    }
}

struct Loop<I, O, F> {
    data: Data<I, O>,
    body: F,
}

impl<I: Clone, O: Probe + Clone, F: FnMut(&[I], &mut [O], Mode)> Contender for Loop<I, O, F> {
    #[inline(never)]
    fn run(&mut self, mode: Mode) {
        let (input, output) = black_box(self.data.slices());
        (self.body)(input, output, mode);
    }

    fn probes(&mut self) -> Vec<f64> {
        self.data.slices().1.iter().take(COUNT).map(Probe::last).collect()
    }
}

/// One operation, as done by matgen first and then by its peers.
pub struct Row {
    pub name: String,
    count: usize,
    contenders: Vec<(&'static str, Box<dyn Contender>)>,
}

impl Row {
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), count: 0, contenders: Vec::new() }
    }

    /// Adds a contender that takes one input at a time.
    pub fn with<I: Clone + 'static, O: Probe + Clone + 'static>(
        self,
        library: &'static str,
        inputs: &[I],
        operation: impl Fn(&I) -> O + Copy + 'static,
    ) -> Self {
        self.with_loop(library, inputs, move |input, output, mode| match mode {
            Mode::Throughput => independent(input, output, operation),
            Mode::Latency => chained(input, output, operation),
        })
    }

    /// Adds a contender that takes the whole slice.
    pub fn with_loop<I: Clone + 'static, O: Probe + Clone + 'static>(
        mut self,
        library: &'static str,
        inputs: &[I],
        body: impl FnMut(&[I], &mut [O], Mode) + 'static,
    ) -> Self {
        self.count = inputs.len();
        self.contenders.push((library, Box::new(Loop { data: Data::new(inputs), body })));
        self
    }

    /// Nanoseconds for each input: the best of many samples, which the contenders take in turn.
    pub fn measure(&mut self, mode: Mode) -> Vec<(&'static str, f64)> {
        let time = |contender: &mut dyn Contender, repeats: u32| {
            let start = Instant::now();
            (0..repeats).for_each(|_| contender.run(mode));
            start.elapsed() / repeats
        };
        let mut best: Vec<Duration> = self.contenders.iter_mut().map(|(_, it)| time(&mut **it, 1)).collect();
        let (start, mut rounds) = (Instant::now(), 0);
        while (rounds < 6 && self.count > COUNT) || start.elapsed() < TIME_EACH * best.len() as u32 {
            for ((_, contender), best) in self.contenders.iter_mut().zip(&mut best) {
                *best = time(&mut **contender, SAMPLE.div_duration_f64(*best).ceil() as u32).min(*best);
            }
            rounds += 1;
        }
        self.require_agreement();
        let each = |time: &Duration| time.as_secs_f64() * 1e9 / self.count as f64;
        self.contenders.iter().zip(&best).map(|((library, _), time)| (*library, each(time))).collect()
    }

    /// A ratio means nothing if the two sides computed different things. Ill-conditioned inputs may differ.
    fn require_agreement(&mut self) {
        let ours = self.contenders[0].1.probes();
        for (library, contender) in self.contenders.iter_mut().filter(|(library, _)| *library != "copy") {
            let agrees = |(a, b): &(&f64, f64)| (*a - b).abs() <= 0.01 * a.abs() || a.is_nan();
            let agreeing = ours.iter().zip(contender.probes()).filter(agrees).count();
            assert!(agreeing * 10 >= ours.len() * 9, "{library} disagrees on {}", self.name);
        }
    }
}

#[inline(never)]
fn independent<I, O: Probe>(input: &[I], output: &mut [O], operation: impl Fn(&I) -> O) {
    for (input, output) in input.iter().zip(output) {
        operation(input).store(output);
    }
}

#[inline(never)]
fn chained<I, O: Probe>(input: &[I], output: &mut [O], operation: impl Fn(&I) -> O) {
    let (zero, mut offset) = (black_box(0), 0);
    for (index, output) in output.iter_mut().enumerate() {
        operation(&input[index + offset]).store(output);
        offset = output.last_bits() & zero;
    }
}
