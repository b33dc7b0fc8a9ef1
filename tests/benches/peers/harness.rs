//! Times the contenders of one row against each other.

use crate::probe::Probe;
use matgen_tests::agreement::{Entries, agree};
use std::hint::black_box;
use std::time::{Duration, Instant};
use std::{array, mem};

/// Matrices in a row that stays in cache.
pub const COUNT: usize = 256;

const SAMPLE: Duration = Duration::from_micros(200);
const TIME_EACH: Duration = Duration::from_millis(8);

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// Independent calls, which the processor overlaps.
    Throughput,
    /// The same, through a function that is not inlined, so that no loop is vectorised across calls.
    Lone,
    /// Each call's input waits for the result before it.
    Latency,
}

trait Contender {
    fn run(&mut self, mode: Mode);
    fn results(&mut self) -> Vec<(Entries, usize)>;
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

    /// Takes each result's entries and awaited bits, and leaves a blank for the next run to fill.
    fn results(&mut self) -> Vec<(Entries, usize)> {
        let results = self.data.slices().1.iter_mut().take(COUNT).map(|result| mem::replace(result, O::blank()));
        results.map(|result| (result.entries(), result.awaited_bits())).collect()
    }
}

/// A contender with a layout of its own.
struct Stored<S, O> {
    state: Box<Page<S>>,
    run: fn(&mut S),
    result: fn(&S, usize) -> O,
}

impl<S, O: Probe> Contender for Stored<S, O> {
    fn run(&mut self, _: Mode) {
        (self.run)(black_box(&mut self.state.0));
    }

    fn results(&mut self) -> Vec<(Entries, usize)> {
        (0..COUNT).map(|item| (self.result)(&self.state.0, item)).map(|it| (it.entries(), it.awaited_bits())).collect()
    }
}

/// One operation, as done by matgen first and then by its peers.
pub struct Row {
    pub name: String,
    count: usize,
    is_singular: bool,
    has_misses: bool,
    contenders: Vec<(&'static str, Box<dyn Contender>)>,
}

impl Row {
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), count: 0, is_singular: false, has_misses: false, contenders: Vec::new() }
    }

    /// For inputs that matgen must refuse, and of which the peers promise nothing.
    pub fn singular_if(self, is_singular: bool) -> Self {
        Self { is_singular, ..self }
    }

    /// For results whose `None` is an answer like any other.
    pub fn with_misses(self) -> Self {
        Self { has_misses: true, ..self }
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
            Mode::Lone => input.iter().zip(output).for_each(|(input, output)| lone(input, output, operation)),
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

    /// Adds a contender that makes one result of the whole slice.
    pub fn with_total<I: Clone + 'static, O: Probe + Clone + 'static>(
        mut self,
        library: &'static str,
        inputs: &[I],
        total: impl Fn(&[I]) -> O + 'static,
    ) -> Self {
        let body = move |input: &[I], output: &mut [O], _| output[0] = total(input);
        self.count = inputs.len();
        self.contenders.push((library, Box::new(Loop { data: Data::Long(inputs.to_vec(), vec![O::blank()]), body })));
        self
    }

    /// Adds a contender that keeps its inputs and results in `state`.
    pub fn with_stored<S: 'static, O: Probe + 'static>(
        mut self,
        library: &'static str,
        state: S,
        run: fn(&mut S),
        result: fn(&S, usize) -> O,
    ) -> Self {
        self.count = COUNT;
        self.contenders.push((library, Box::new(Stored { state: Box::new(Page(state)), run, result })));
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
        self.check(mode);
        let each = |time: &Duration| time.as_secs_f64() * 1e9 / self.count as f64;
        self.contenders.iter().zip(&best).map(|((library, _), time)| (*library, each(time))).collect()
    }

    /// Runs each contender once, and panics if a ratio between them would mean nothing.
    pub fn check(&mut self, mode: Mode) {
        let mut ours = None;
        for (library, contender) in self.contenders.iter_mut().filter(|(library, _)| *library != "copy") {
            contender.run(mode);
            let (mut entries, awaited): (Vec<_>, Vec<_>) = contender.results().into_iter().unzip();
            if self.has_misses {
                entries.iter_mut().for_each(|entries| _ = entries.get_or_insert_default());
            }
            if self.is_singular {
                return assert!(
                    entries.iter().all(Option::is_none),
                    "{library} inverts a singular matrix in {}",
                    self.name
                );
            }
            assert!(agree(ours.get_or_insert(entries.clone()), &entries), "{library} disagrees on {}", self.name);
            let varies = awaited.iter().any(|&bits| bits != awaited[0]);
            assert!(varies || mode != Mode::Latency, "{library} waits for a constant in {}", self.name);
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
fn lone<I, O: Probe>(input: &I, output: &mut O, operation: impl Fn(&I) -> O) {
    operation(input).store(output);
}

#[inline(never)]
fn chained<I, O: Probe>(input: &[I], output: &mut [O], operation: impl Fn(&I) -> O) {
    let (zero, mut offset) = (black_box(0), 0);
    for (index, output) in output.iter_mut().enumerate() {
        operation(&input[index + offset]).store(output);
        offset = output.awaited_bits() & zero;
    }
}
