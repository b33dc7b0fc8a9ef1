//! Collects the measurements, and prints them as Markdown tables.

use crate::harness::{Mode, Row};

const LIBRARIES: [&str; 16] = [
    "other method",
    "arrays",
    "structs",
    "own loop",
    "own calls",
    "without",
    "4x4 type",
    "try_ form",
    "glam",
    "nalgebra",
    "ultraviolet",
    "Eigen",
    "LIBXSMM",
    "num-dual",
    "robust",
    "copy",
];

/// Rows are measured in turn this many times over, so that no busy moment decides one.
const PASSES: usize = 12;

pub struct Line {
    pub name: String,
    /// Nanoseconds, with matgen's first.
    times: Vec<(&'static str, f64)>,
}

impl Line {
    pub fn ours(&self) -> f64 {
        self.times[0].1
    }

    /// A library's time over ours, in the best of its forms.
    pub fn ratio(&self, library: &str) -> Option<f64> {
        let times = self.times.iter().filter(|(name, _)| *name == library);
        times.map(|(_, time)| time / self.ours()).min_by(f64::total_cmp)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Table {
    Throughput,
    Lone,
    Latency,
    Frames,
    Simd,
    Batches,
    Derivatives,
    Definite,
    Signs,
    Switch,
}

pub struct Report {
    filters: Vec<String>,
    /// Whether rows are only checked, and not timed.
    is_dry: bool,
    lines: Vec<(Table, Line)>,
}

impl Report {
    /// Measures the rows that `rows` adds. With filters, only those whose names contain one.
    pub fn measure(filters: Vec<String>, is_dry: bool, rows: impl Fn(&mut Self)) -> Self {
        let mut report = Self { filters, is_dry, lines: Vec::new() };
        (0..if is_dry { 1 } else { PASSES }).for_each(|_| rows(&mut report));
        report
    }

    /// For a row that takes long to set up, and so is measured in one pass only, and in no dry run.
    pub fn lacks(&self, name: &str) -> bool {
        !self.is_dry && self.wants(name) && self.lines.iter().all(|(_, line)| line.name != name)
    }

    fn wants(&self, name: &str) -> bool {
        self.filters.is_empty() || self.filters.iter().any(|filter| name.replace('`', "").contains(filter))
    }

    pub fn add(&mut self, mut row: Row) {
        self.record(Table::Throughput, &mut row, Mode::Throughput);
        self.record(Table::Lone, &mut row, Mode::Lone);
        self.record(Table::Latency, &mut row, Mode::Latency);
    }

    pub fn add_to(&mut self, table: Table, mut row: Row) {
        self.record(
            table,
            &mut row,
            if matches!(table, Table::Simd | Table::Definite) { Mode::Lone } else { Mode::Throughput },
        );
    }

    fn record(&mut self, table: Table, row: &mut Row, mode: Mode) {
        if !self.wants(&row.name) {
            return;
        }
        if self.is_dry {
            return row.check(mode);
        }
        let times = row.measure(mode);
        match self.lines.iter_mut().find(|(of, line)| *of == table && line.name == row.name) {
            Some((_, line)) => line.times.iter_mut().zip(times).for_each(|(best, new)| best.1 = best.1.min(new.1)),
            None => self.lines.push((table, Line { name: row.name.clone(), times })),
        }
    }

    pub fn lines(&self, table: Table) -> Vec<&Line> {
        self.lines.iter().filter(|(of, _)| *of == table).map(|(_, line)| line).collect()
    }

    pub fn print(&self) {
        println!("Each peer's time over matgen's: above 1, matgen is faster.");
        print_table("In a loop", &self.lines(Table::Throughput));
        print_table("One call", &self.lines(Table::Lone));
        print_table("Latency", &self.lines(Table::Latency));
        print_table("Cameras, models and slices, in a loop", &self.lines(Table::Frames));
        print_table("With `simd`, one call", &self.lines(Table::Simd));
        print_table("Batches", &self.lines(Table::Batches));
        print_table("Derivatives", &self.lines(Table::Derivatives));
        print_table("Positive definite, one call", &self.lines(Table::Definite));
        print_table("Exact signs", &self.lines(Table::Signs));
        print_table("Expansion or elimination", &self.lines(Table::Switch));
    }
}

fn print_table(title: &str, lines: &[&Line]) {
    let Some(width) = lines.iter().map(|line| line.name.len()).max() else {
        return;
    };
    let is_present = |library: &&str| lines.iter().any(|line| line.ratio(library).is_some());
    let libraries: Vec<&str> = LIBRARIES.into_iter().filter(is_present).collect();
    let print = |name: &str, ours: &str, cell: &dyn Fn(&str) -> String| {
        let cells: String =
            libraries.iter().map(|library| format!(" {:>1$} |", cell(library), library.len().max(5))).collect();
        println!("| {name:width$} | {ours:>10} |{cells}");
    };
    println!("\n### {title}\n");
    print("", "matgen, ns", &|library| library.into());
    print("---", "--:", &|_| "--:".into());
    for line in lines {
        let ratio = |library: &str| line.ratio(library).map_or(String::new(), |ratio| format!("{ratio:.2}"));
        print(&line.name, &format!("{:.1}", line.ours()), &ratio);
    }
}
