//! matgen against its peers. `cargo bench -- WORD...` keeps the rows whose names contain a word.

#[macro_use]
mod eigen;
#[macro_use]
mod probe;

mod batches;
mod four;
mod harness;
mod inputs;
mod report;
mod sizes;

fn main() {
    let filters = std::env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let report = report::Report::measure(filters.collect(), |report| {
        four::single_precision(report);
        four::double_precision(report);
        sizes::rows(report);
        batches::rows(report);
    });
    report.print();
}
