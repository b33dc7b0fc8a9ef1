//! Draws the headline rows as an SVG bar chart.

use crate::report::{Line, Report, Table};
use std::fmt::Write;

/// The name of a row, and its label.
const ROWS: [(&str, &str); 16] = [
    ("splat's covariance batch, AVX-512", "Gaussian splat, batch, AVX-512"),
    ("splat's covariance batch, AVX2", "Gaussian splat, batch, AVX2"),
    ("reprojection, with its 2x10 Jacobian", "reprojection with its Jacobian"),
    ("Kalman update, 12 states, 6 measurements, simd", "Kalman update, 12 states, simd"),
    ("9x9 positive definite solve", "9x9 positive definite solve"),
    ("orient3d, random", "exact orient3d, random"),
    ("orient3d, nearly degenerate", "exact orient3d, nearly flat"),
    ("`Mat4` inverse", "Mat4 inverse"),
    ("`Mat4` product", "Mat4 product"),
    ("`Mat4` inverse_batch, AVX-512", "Mat4 inverse, batch, AVX-512"),
    ("`DMat4` inverse", "DMat4 inverse"),
    ("3x3 f32 try_inverse", "3x3 f32 try_inverse"),
    ("6x6 inverse", "6x6 inverse"),
    ("8x8 f64 inverse, simd", "8x8 inverse, simd"),
    ("16x16 f64 inverse, simd", "16x16 inverse, simd"),
    ("12x12 f64 product, simd", "12x12 product, simd"),
];

const TABLES: [Table; 6] =
    [Table::Throughput, Table::Simd, Table::Batches, Table::Derivatives, Table::Definite, Table::Signs];

const PEERS: [&str; 7] = ["glam", "nalgebra", "ultraviolet", "Eigen", "LIBXSMM", "num-dual", "robust"];

const WIDTH: f64 = 760.0;
const LEFT: f64 = 230.0;
const TOP: f64 = 62.0;
const ROW_HEIGHT: f64 = 24.0;
/// The room for a bar's label.
const RIGHT: f64 = 130.0;

fn fastest_peer(line: &Line) -> Option<(&'static str, f64)> {
    PEERS.into_iter().filter_map(|peer| Some((peer, line.ratio(peer)?))).min_by(|a, b| a.1.total_cmp(&b.1))
}

pub fn draw(report: &Report) -> String {
    let lines = TABLES.map(|table| report.lines(table)).concat();
    let bar = |(name, label)| Some((label, fastest_peer(lines.iter().find(|line| line.name == name)?)?));
    let bars: Vec<_> = ROWS.into_iter().filter_map(bar).collect();
    let unit = (WIDTH - LEFT - RIGHT) / bars.iter().fold(1.0, |longest, (_, (_, ratio))| ratio.max(longest));
    let bottom = TOP + ROW_HEIGHT * bars.len() as f64;
    let (height, level) = (bottom + 26.0, LEFT + unit);
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" font-family="sans-serif" font-size="13">
<rect width="100%" height="100%" fill="#fff"/>
<text x="16" y="26" font-size="16" font-weight="bold">matgen's speed against the fastest peer in each row</text>
<text x="16" y="46" fill="#555">Peer time over matgen time, default build flags. NxN rows are derived structs, in f64 unless named.</text>
<path d="M{level:.0} {TOP}V{bottom}" stroke="#bbb"/>
<text x="{level:.0}" y="{}" text-anchor="middle" fill="#555">level</text>
"##,
        bottom + 16.0
    );
    for (index, (label, (peer, ratio))) in bars.into_iter().enumerate() {
        let (y, length) = (TOP + ROW_HEIGHT * index as f64, ratio * unit);
        let colour = if ratio < 0.995 { "#c8651b" } else { "#2a6fb0" };
        let _ = writeln!(
            svg,
            r#"<text x="{}" y="{text}" text-anchor="end">{label}</text><rect x="{LEFT}" y="{}" width="{length:.0}" height="16" fill="{colour}"/><text x="{:.0}" y="{text}">{ratio:.2}x {peer}</text>"#,
            LEFT - 8.0,
            y + 4.0,
            LEFT + length.max(unit) + 6.0,
            text = y + 17.0,
        );
    }
    svg + "</svg>\n"
}
