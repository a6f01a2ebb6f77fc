//! The routes, and the connections that carry them.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, Query, Request, State, WebSocketUpgrade};
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::{self, Next};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router};
use cogbox::workbench::{self, Bounds};
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use serde::Deserialize;
use tokio::net::TcpListener;
use tokio::sync::Semaphore;

use super::guard::Guard;
use super::socket;

/// Connections that fetch the page, as opposed to sessions. More wait their turn.
const MAX_CONNECTIONS: usize = 400;
const HEADER_TIME: Duration = Duration::from_secs(5);
const CONNECTION_TIME: Duration = Duration::from_secs(60);
/// The editor sets styles inline, and the icon and the fonts are `data:` addresses.
const POLICY: &str = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; font-src data:; \
                      base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

#[derive(Clone, Copy)]
pub struct Page {
    pub html: &'static str,
    pub script: &'static str,
    pub style: &'static str,
}

pub struct Site {
    page: Page,
    setup: Bytes,
    guard: Guard,
    bounds: Bounds,
    seats: Arc<Semaphore>,
}

impl Site {
    pub fn new(page: Page, setup: String, guard: Guard, bounds: Bounds) -> Self {
        Self { page, setup: setup.into(), guard, bounds, seats: Arc::new(Semaphore::new(socket::MAX_SESSIONS)) }
    }
}

/// Serves until the process ends, or gives the reason why it cannot.
pub fn serve(listener: std::net::TcpListener, site: Site) -> io::Error {
    let start = || {
        listener.set_nonblocking(true)?;
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().max_blocking_threads(2).build()?;
        runtime.block_on(async { accept(TcpListener::from_std(listener)?, routes(Arc::new(site))).await })
    };
    let Err(cause) = start();
    cause
}

/// `axum::serve` would neither bound the connections nor drop those that stall.
async fn accept(listener: TcpListener, routes: Router) -> io::Result<std::convert::Infallible> {
    let places = Arc::new(Semaphore::new(MAX_CONNECTIONS));
    loop {
        let place = places.clone().acquire_owned().await.map_err(io::Error::other)?;
        let Ok((stream, _)) = listener.accept().await else {
            // Out of descriptors, most likely, until some connection ends.
            tokio::time::sleep(Duration::from_millis(50)).await;
            continue;
        };
        stream.set_nodelay(true).ok();
        let service = TowerToHyperService::new(routes.clone());
        tokio::spawn(async move {
            let mut builder = http1::Builder::new();
            builder.timer(TokioTimer::new()).header_read_timeout(HEADER_TIME);
            let connection = builder.serve_connection(TokioIo::new(stream), service).with_upgrades();
            tokio::time::timeout(CONNECTION_TIME, connection).await.ok();
            drop(place);
        });
    }
}

fn routes(site: Arc<Site>) -> Router {
    let page = site.page;
    let setup = site.setup.clone();
    let typed = |kind: &'static str| [(header::CONTENT_TYPE, kind)];
    Router::new()
        .route("/", get(Html(page.html)))
        .route("/app.js", get((typed("text/javascript; charset=utf-8"), page.script)))
        .route("/app.css", get((typed("text/css; charset=utf-8"), page.style)))
        .route("/api/setup", get((typed("application/json"), setup)))
        .route("/api/open", post(open))
        .route("/api/session", get(session))
        .layer(DefaultBodyLimit::max(site.bounds.message_bytes))
        .layer(middleware::from_fn_with_state(site.clone(), guarded))
        .with_state(site)
}

async fn guarded(State(site): State<Arc<Site>>, request: Request, next: Next) -> Response {
    let verdict = {
        let text = |name| request.headers().get(name).map(|value| value.to_str().unwrap_or_default());
        // The script is the same for everyone. Behind a proxy it has to load, to say what else is refused.
        let origin = text(header::ORIGIN).filter(|_| !["/app.js", "/app.css"].contains(&request.uri().path()));
        site.guard.check(text(header::HOST), origin)
    };
    let mut response = match verdict {
        Ok(()) => next.run(request).await,
        Err(reason) => (StatusCode::FORBIDDEN, reason).into_response(),
    };
    for (name, value) in [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CACHE_CONTROL, "no-cache"),
    ] {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

#[derive(Deserialize)]
struct Named {
    name: String,
}

/// Reads a file that the user has picked in the browser, as the command line would.
async fn open(State(site): State<Arc<Site>>, Query(Named { name }): Query<Named>, bytes: Bytes) -> Response {
    match tokio::task::spawn_blocking(move || workbench::open(&name, &bytes, site.bounds)).await {
        Ok(Ok(file)) => Json(file).into_response(),
        Ok(Err(error)) => (StatusCode::UNPROCESSABLE_ENTITY, error.first().message().to_owned()).into_response(),
        Err(_) => StatusCode::INTERNAL_SERVER_ERROR.into_response(),
    }
}

async fn session(State(site): State<Arc<Site>>, upgrade: WebSocketUpgrade) -> Response {
    let bounds = site.bounds;
    let seat = site.seats.clone().try_acquire_owned().ok();
    let upgrade = upgrade.max_message_size(bounds.message_bytes).max_frame_size(bounds.message_bytes);
    upgrade.on_upgrade(move |socket| socket::attend(socket, seat, bounds))
}
