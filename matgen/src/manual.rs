//! The manual, a page to each module. It exists only in the documentation.

macro_rules! pages {
    ($($name:ident: $path:literal, $topic:literal;)+) => {$(
        #[doc = concat!($topic, "\n")]
        #[doc = matgen_macros::manual_page!($path)]
        pub mod $name {}
    )+};
}

pages! {
    accuracy: "docs/accuracy.md", "The checked inverse, and when the unchecked one goes wrong.";
    architecture: "docs/architecture.md", "For changing the code.";
    changelog: "CHANGELOG.md", "What each version adds.";
    derivatives: "docs/derivatives.md", "Jacobians, gradients and Hessians.";
    derive: "docs/derive.md", "The derive's layouts, methods, structure, scalars and batches.";
    kernels: "docs/kernels.md", "The kernel language.";
    libraries: "docs/libraries.md", "The quaternions, poses and methods of glam and nalgebra, in kernels.";
    performance: "docs/performance.md", "Benchmarks, losses included, and build times.";
    signs: "docs/signs.md", "Signs of determinants and polynomials that are never wrong.";
    switching: "docs/switching.md", "The 4x4 types, beside those of glam and nalgebra.";
}
