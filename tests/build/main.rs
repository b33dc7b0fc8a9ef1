//! Writes the tests' random formulas, and compiles the Eigen side of the benchmark if it is asked for.

mod effects;
mod formulas;
mod library;
mod polynomials;
mod smooth;

use std::ops::Range;

/// The seeds that an environment variable names, like `500..1000`.
fn seeds(variable: &str, usual: Range<u64>) -> Range<u64> {
    println!("cargo::rerun-if-env-changed={variable}");
    let Ok(range) = std::env::var(variable) else { return usual };
    let (start, end) = range.split_once("..").expect("seeds are written like 0..1000");
    start.parse().expect("a seed is a number")..end.parse().expect("a seed is a number")
}

fn main() {
    let folder = std::path::PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets it"));
    for (name, source) in [
        ("effects.rs", effects::write()),
        ("formulas.rs", formulas::write()),
        ("library.rs", library::cases()),
        ("names.md", library::names()),
        ("polynomials.rs", polynomials::cases()),
        ("smooth.rs", smooth::write()),
    ] {
        std::fs::write(folder.join(name), source).expect("OUT_DIR can be written");
    }

    println!("cargo::rerun-if-changed=benches/peers/eigen.cpp");
    println!("cargo::rerun-if-env-changed=EIGEN_INCLUDE");
    #[cfg(feature = "eigen")]
    {
        use std::env::var;
        let mut build = cc::Build::new();
        build
            .cpp(true)
            .std("c++17")
            .file("benches/peers/eigen.cpp")
            .flag("-isystem")
            .flag(var("EIGEN_INCLUDE").unwrap_or("/usr/include/eigen3".into()))
            .define("NDEBUG", None)
            .warnings(false);
        if var("CARGO_ENCODED_RUSTFLAGS").is_ok_and(|flags| flags.contains("target-cpu=native")) {
            build.flag("-march=native");
        }
        build.compile("eigen_peer");
    }
}
