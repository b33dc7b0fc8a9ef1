//! `manual_page!`, which puts a page of the manual in the rustdoc. Cargo does not notice when a page changes.

use proc_macro2::TokenStream;
use quote::ToTokens;
use std::path::{Path, PathBuf};
use std::{env, fs, io};
use syn::{Error, LitStr, Result};

/// Takes a path from the repository's root to the page's text.
pub fn page(input: TokenStream) -> Result<TokenStream> {
    let path: LitStr = syn::parse2(input)?;
    let text = read(&path.value()).map_err(|error| Error::new_spanned(&path, error))?;
    Ok(text.into_token_stream())
}

/// A package has the README and the pages at its top. A checkout has them one folder up.
fn root() -> PathBuf {
    let package = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    if package.join("README.md").exists() { package } else { package.join("..") }
}

fn read(path: &str) -> io::Result<String> {
    let lines = fs::read_to_string(root().join(path))?;
    let line = |line: &str| match line.strip_prefix("![").and_then(|image| image.split_once("](")) {
        // The rustdoc has no files of its own, so a picture goes in as its source.
        Some((_, file)) => fs::read_to_string(root().join(path).with_file_name(file.trim_end_matches(')'))),
        None => Ok(relinked(line) + "\n"),
    };
    // The module's name serves as the title.
    lines.lines().skip(1).map(line).collect()
}

/// Points each link to a page at that page's module.
fn relinked(line: &str) -> String {
    let relink = |part: &str| {
        let (page, rest) = part.split_once(".md").filter(|(page, _)| !page.contains(')'))?;
        Some(format!("crate::manual::{}{rest}", Path::new(page).file_name()?.to_str()?.to_lowercase()))
    };
    let mut parts = line.split("](");
    let start = parts.next().unwrap_or_default().to_owned();
    parts.fold(start, |text, part| text + "](" + &relink(part).unwrap_or_else(|| part.to_owned()))
}

#[test]
fn only_links_to_pages_change() {
    assert_eq!(
        relinked("a.md [b](docs/derive.md#sizes), [c](#limits) d.md, [e](CHANGELOG.md)"),
        "a.md [b](crate::manual::derive#sizes), [c](#limits) d.md, [e](crate::manual::changelog)"
    );
}
