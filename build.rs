//! Builds the workbench's page from `web/`. Where that cannot be done, everything else still builds.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

/// What the page is made from, within `web/`.
const SOURCES: [&str; 6] =
    ["index.html", "package.json", "package-lock.json", "src", "tsconfig.json", "vite.config.ts"];
const NPM: &str = if cfg!(windows) { "npm.cmd" } else { "npm" };
/// `--engine-strict` refuses a Node.js outside the range in `package.json`, which would fail later and less clearly.
const INSTALL: [&str; 7] =
    ["ci", "--omit=dev", "--ignore-scripts", "--engine-strict", "--prefer-offline", "--no-audit", "--no-fund"];
/// With no network, npm's own settings wait for over a minute. The time-out is for silence, not for a whole download.
const IMPATIENCE: [&str; 4] =
    ["--fetch-retries=1", "--fetch-retry-mintimeout=500", "--fetch-retry-maxtimeout=500", "--fetch-timeout=15000"];

fn main() {
    println!("cargo::rustc-check-cfg=cfg(has_page, optimized)");
    // The interpreters force inlining only under the optimiser. Without it, their frames would overflow the stack.
    if env::var("OPT_LEVEL").is_ok_and(|level| level != "0") {
        println!("cargo::rustc-cfg=optimized");
    }
    enlarge_windows_stack();
    println!("cargo::rerun-if-env-changed=COGBOX_REQUIRE_PAGE");
    if env::var_os("CARGO_FEATURE_WORKBENCH").is_none() {
        return;
    }
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo names a folder")).join("web");
    let Err(cause) = build_page(&folder) else { return println!("cargo::rustc-cfg=has_page") };
    let level = if env::var_os("COGBOX_REQUIRE_PAGE").is_some() { "error" } else { "warning" };
    println!("cargo::{level}=the page of `cogbox serve` was not built");
    println!("cargo::warning=it needs Node.js (20.19 or a later 20, or 22.12 or later), npm and a network");
    cause.to_string().lines().for_each(|line| println!("cargo::warning={line}"));
    // Installing Node often changes the path, and so brings another try.
    println!("cargo::rerun-if-env-changed=PATH");
}

/// A main thread has 8 MiB on Linux, and 1 or 2 on Windows. What is assembled on one must be assembled on the other.
fn enlarge_windows_stack() {
    const BYTES: usize = 8 << 20;
    if env::var_os("CARGO_CFG_WINDOWS").is_some() {
        let is_msvc = env::var("CARGO_CFG_TARGET_ENV").is_ok_and(|name| name == "msvc");
        let option = if is_msvc { "/STACK:" } else { "-Wl,--stack," };
        println!("cargo::rustc-link-arg={option}{BYTES}");
    }
}

/// Works on a copy, because a build script may write only in its own folder.
fn build_page(folder: &Path) -> io::Result<()> {
    if folder.join("src").exists() {
        fs::remove_dir_all(folder.join("src"))?;
    }
    fs::create_dir_all(folder)?;
    for name in SOURCES {
        println!("cargo::rerun-if-changed=web/{name}");
        copy(&Path::new("web").join(name), &folder.join(name))?;
    }
    npm(folder, &[&INSTALL[..], &IMPATIENCE].concat())?;
    npm(folder, &["run", "build"])?;
    fs::remove_dir_all(folder.join("node_modules"))
}

fn copy(from: &Path, to: &Path) -> io::Result<()> {
    if !from.is_dir() {
        return fs::write(to, fs::read(from)?);
    }
    fs::create_dir_all(to)?;
    fs::read_dir(from)?.try_for_each(|entry| {
        let name = entry?.file_name();
        copy(&from.join(&name), &to.join(&name))
    })
}

fn npm(folder: &Path, arguments: &[&str]) -> io::Result<()> {
    let failed = |cause: String| io::Error::other(format!("`npm {}` failed: {cause}", arguments[0]));
    let output = Command::new(NPM).args(arguments).current_dir(folder).output();
    match output.map_err(|cause| failed(cause.to_string()))? {
        output if output.status.success() => Ok(()),
        output => Err(failed(String::from_utf8_lossy(&output.stderr).into_owned())),
    }
}
