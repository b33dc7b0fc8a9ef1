//! matgen against its peers. `cargo bench -- WORD...` keeps the rows whose names contain a word.
//! `--check` only checks that the libraries agree. `MATGEN_CHART` names a file for the chart, relative to this crate.

#[macro_use]
mod eigen;
#[macro_use]
mod probe;

mod batches;
mod chart;
mod derivatives;
mod four;
mod frames;
mod harness;
mod inputs;
mod kalman;
mod kernel_batches;
mod libraries;
mod positive_definite;
mod predicates;
mod report;
mod simd;
mod sizes;
mod sums;
mod typed;
#[cfg(feature = "xsmm")]
mod xsmm;

fn main() {
    let filters = std::env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let is_dry = std::env::args().any(|argument| argument == "--check");
    let report = report::Report::measure(filters.collect(), is_dry, |report| {
        four::single_precision(report);
        four::double_precision(report);
        frames::single_precision(report);
        frames::double_precision(report);
        sizes::rows(report);
        kalman::row(report);
        typed::rows(report);
        derivatives::rows(report);
        libraries::rows(report);
        positive_definite::rows(report);
        predicates::rows(report);
        simd::rows(report);
        kernel_batches::rows(report);
        batches::rows(report);
        sums::rows(report);
    });
    if is_dry {
        return println!("The libraries agree on every row.");
    }
    report.print();
    if let Some(path) = std::env::var_os("MATGEN_CHART") {
        std::fs::write(path, chart::draw(&report)).expect("the chart's path can be written");
    }
}
