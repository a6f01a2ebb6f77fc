//! `cogbox serve`: the workbench. The page only shows things; every run happens here, in a session.

mod guard;
mod host;
mod http;
mod pace;
mod socket;

use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use cogbox::workbench::{self, Bounds};
use cogbox::{Diagnostic, Error, ErrorKind, Source};

use self::guard::Guard;
use self::http::{Page, Site};
use crate::shared::terminal;

#[cfg(has_page)]
const PAGE: Option<Page> = Some(Page {
    html: include_str!(concat!(env!("OUT_DIR"), "/web/dist/index.html")),
    script: include_str!(concat!(env!("OUT_DIR"), "/web/dist/app.js")),
    style: include_str!(concat!(env!("OUT_DIR"), "/web/dist/app.css")),
});
#[cfg(not(has_page))]
const PAGE: Option<Page> = None;

#[derive(Args)]
pub struct Arguments {
    /// A program to open; the page edits a copy
    file: Option<PathBuf>,
    /// The port, or 0 for any that is free; the browser keeps drafts for each port
    #[arg(long, value_name = "N", default_value_t = 8642)]
    port: u16,
    /// Do not open a browser
    #[arg(long)]
    no_open: bool,
    /// Serve a classroom at this address, such as 0.0.0.0 or 0.0.0.0:8080, with bounds on what each student may use
    #[arg(long, value_name = "ADDRESS", value_parser = address)]
    listen: Option<(IpAddr, Option<u16>)>,
    /// A name by which browsers reach this server, besides localhost and its address
    #[arg(long, value_name = "NAME")]
    allow_host: Vec<String>,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Error> {
    let page = PAGE.ok_or_else(|| {
        Diagnostic::error(ErrorKind::BadOption, "this cogbox was built without the workbench's page").help(
            "the build needs Node.js (20.19 or a later 20, or 22.12 or later), npm and a network; \
             with those, run `cargo clean -p cogbox --release` and `cargo install --force` again",
        )
    })?;
    let bounds = if arguments.listen.is_some() { Bounds::CLASSROOM } else { Bounds::PERSONAL };
    let open = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        workbench::open(&name, &Source::read_file(path)?, bounds)
    };
    let setup = workbench::setup(arguments.file.as_ref().map(open).transpose()?, bounds);

    let (ip, port) = arguments.listen.unwrap_or((Ipv4Addr::LOCALHOST.into(), None));
    let wanted = SocketAddr::new(ip, port.unwrap_or(arguments.port));
    let failed = |cause: std::io::Error| Diagnostic::io("listen on", wanted, &cause);
    let advice = "if a workbench is open there already, use that; otherwise choose another port with --port";
    let listener = TcpListener::bind(wanted).map_err(|cause| failed(cause).help(advice))?;
    announce(listener.local_addr().map_err(failed)?, arguments);
    let site = Site::new(page, setup, Guard::new(!ip.is_loopback(), &arguments.allow_host), bounds);
    Err(failed(http::serve(listener, site)).into())
}

fn announce(mut address: SocketAddr, arguments: &Arguments) {
    if address.ip().is_unspecified() {
        terminal::tell(format!("Others reach it at this computer's address, on port {}.", address.port()));
        address.set_ip(if address.is_ipv4() {
            Ipv4Addr::LOCALHOST.into()
        } else {
            std::net::Ipv6Addr::LOCALHOST.into()
        });
    }
    let url = format!("http://{address}/");
    terminal::tell(format!("The workbench is at {url} (Ctrl-C stops it)"));
    if !arguments.no_open && open::that_detached(&url).is_err() {
        terminal::tell("No browser could be started. Open that address in yours.");
    }
}

fn address(text: &str) -> Result<(IpAddr, Option<u16>), &'static str> {
    let with_port = text.parse().map(|address: SocketAddr| (address.ip(), Some(address.port())));
    with_port.or_else(|_| text.parse().map(|ip| (ip, None))).map_err(|_| "it must be an IP address, such as 0.0.0.0")
}
