//! Draws the headline rows as an SVG bar chart.

use crate::report::{Line, Report, Table};
use std::fmt::Write;

const ROWS: [&str; 17] = [
    "`Mat4` inverse",
    "`Mat4` try_inverse, random",
    "`Mat4` determinant",
    "`Mat4` product",
    "splat's covariance batch, AVX2",
    "splat's covariance batch, AVX-512",
    "`Mat4` inverse_batch, AVX-512",
    "`DMat4` inverse",
    "`DMat4` try_inverse, random",
    "`DMat4` inverse_batch, AVX-512",
    "3x3 inverse",
    "3x3 try_inverse",
    "4x4 inverse",
    "5x5 inverse",
    "6x6 inverse",
    "8x8 f64 inverse, simd",
    "16x16 f64 inverse, simd",
];

const PEERS: [&str; 4] = ["glam", "nalgebra", "ultraviolet", "Eigen"];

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
    let lines = [report.lines(Table::Throughput), report.lines(Table::Simd), report.lines(Table::Batches)].concat();
    let bar = |name| Some((name, fastest_peer(lines.iter().find(|line| line.name == name)?)?));
    let bars: Vec<_> = ROWS.into_iter().filter_map(bar).collect();
    let unit = (WIDTH - LEFT - RIGHT) / bars.iter().fold(1.0, |longest, (_, (_, ratio))| ratio.max(longest));
    let bottom = TOP + ROW_HEIGHT * bars.len() as f64;
    let (height, level) = (bottom + 26.0, LEFT + unit);
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" font-family="sans-serif" font-size="13">
<rect width="100%" height="100%" fill="#fff"/>
<text x="16" y="26" font-size="16" font-weight="bold">matgen's speed against the fastest peer in each row</text>
<text x="16" y="46" fill="#555">Peer time over matgen time, default build flags. NxN rows are derived f64 structs.</text>
<path d="M{level:.0} {TOP}V{bottom}" stroke="#bbb"/>
<text x="{level:.0}" y="{}" text-anchor="middle" fill="#555">level</text>
"##,
        bottom + 16.0
    );
    for (index, (name, (peer, ratio))) in bars.into_iter().enumerate() {
        let (y, length) = (TOP + ROW_HEIGHT * index as f64, ratio * unit);
        let colour = if ratio < 0.995 { "#c8651b" } else { "#2a6fb0" };
        let _ = writeln!(
            svg,
            r#"<text x="{}" y="{text}" text-anchor="end">{}</text><rect x="{LEFT}" y="{}" width="{length:.0}" height="16" fill="{colour}"/><text x="{:.0}" y="{text}">{ratio:.2}x {peer}</text>"#,
            LEFT - 8.0,
            name.replace('`', ""),
            y + 4.0,
            LEFT + length.max(unit) + 6.0,
            text = y + 17.0,
        );
    }
    svg + "</svg>\n"
}
