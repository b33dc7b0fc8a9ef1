//! Prints a matrix as rows, with its columns aligned.

use super::Columns;
use core::fmt::{self, Display, Formatter, Write};

/// Measures text without storing it.
struct Length(usize);

impl Write for Length {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0 += text.len();
        Ok(())
    }
}

fn write_entry(out: &mut impl Write, entry: impl Display, width: usize, precision: Option<usize>) -> fmt::Result {
    match precision {
        Some(precision) => write!(out, "{entry:>width$.precision$}"),
        None => write!(out, "{entry:>width$}"),
    }
}

pub fn write_rows<T: Display>(columns: &Columns<T>, f: &mut Formatter<'_>) -> fmt::Result {
    let precision = f.precision();
    let mut widths = [f.width().unwrap_or(0); 4];
    for (column, width) in columns.iter().zip(&mut widths) {
        for entry in column {
            let mut length = Length(0);
            write_entry(&mut length, entry, 0, precision)?;
            *width = length.0.max(*width);
        }
    }
    for row in 0..4 {
        f.write_str(if row == 0 { "[" } else { "\n[" })?;
        for column in 0..4 {
            write_entry(f, &columns[column][row], widths[column], precision)?;
            f.write_str(if column == 3 { "]" } else { "  " })?;
        }
    }
    Ok(())
}
