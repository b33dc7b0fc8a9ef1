//! Times the contenders of one row against each other.

use crate::probe::Probe;
use std::hint::black_box;
use std::time::{Duration, Instant};

/// Matrices in a row that stays in cache.
pub const COUNT: usize = 256;

const SAMPLE: Duration = Duration::from_micros(500);
const TIME_EACH: Duration = Duration::from_millis(15);

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// Independent calls, which the processor overlaps.
    Throughput,
    /// Each call's input waits for the last entry of the result before it.
    Latency,
}

trait Contender {
    fn run(&mut self, mode: Mode);
    fn probes(&self) -> Vec<f64>;
}

/// Items that start at a chosen place in a page, so that no contender is luckier with the cache.
struct Placed<T> {
    items: Vec<T>,
    start: usize,
    length: usize,
}

impl<T: Clone> Placed<T> {
    fn new(items: &[T], page_offset: usize) -> Self {
        let mut attempts = Vec::new();
        loop {
            let mut padded = Vec::with_capacity(items.len() + 4096);
            let address = |index: usize| padded.as_ptr() as usize + index * size_of::<T>();
            let start = (0..4096).find(|&index| address(index) % 4096 == page_offset);
            // Items whose size is a power of two reach the offset only from a lucky allocation.
            let start = start.or_else(|| {
                (attempts.len() > 1000).then(|| (0..64).find(|&index| address(index) % 64 == 0).unwrap_or(0))
            });
            if let Some(start) = start.or((items.len() > COUNT).then_some(0)) {
                padded.resize(start, items[0].clone());
                padded.extend_from_slice(items);
                return Self { items: padded, start, length: items.len() };
            }
            attempts.push(padded);
        }
    }

    fn slice(&mut self) -> &mut [T] {
        &mut self.items[self.start..][..self.length]
    }
}

struct Loop<I, O, F> {
    input: Placed<I>,
    output: Placed<O>,
    body: F,
}

impl<I: Clone, O: Probe + Clone, F: FnMut(&[I], &mut [O], Mode)> Contender for Loop<I, O, F> {
    #[inline(never)]
    fn run(&mut self, mode: Mode) {
        (self.body)(black_box(self.input.slice()), black_box(self.output.slice()), mode);
    }

    fn probes(&self) -> Vec<f64> {
        self.output.items[self.output.start..].iter().take(COUNT).map(Probe::last).collect()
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
        let output = Placed::new(&vec![O::blank(); inputs.len()], 2048);
        self.contenders.push((library, Box::new(Loop { input: Placed::new(inputs, 0), output, body })));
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
        while rounds < 2 || start.elapsed() < TIME_EACH * best.len() as u32 {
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
    fn require_agreement(&self) {
        let ours = self.contenders[0].1.probes();
        for (library, contender) in self.contenders.iter().filter(|(library, _)| *library != "copy") {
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
