//! Carries messages between a WebSocket and the thread of its session.

use std::sync::mpsc::{self, TrySendError};
use std::time::Duration;

use axum::extract::ws::{Message, WebSocket};
use cogbox::workbench::{self, Bounds, Request};
use tokio::sync::OwnedSemaphorePermit;
use tokio::time::{Instant, interval, sleep, timeout};

use super::host;

pub const MAX_SESSIONS: usize = 100;
/// Both queues are short, so that a side that falls behind slows the other instead of filling memory.
const QUEUE: usize = 4;
const PING_INTERVAL: Duration = Duration::from_secs(20);
/// A browser answers pings by itself, so one that is silent for this long has gone.
const SILENCE: Duration = Duration::from_secs(60);
const RETRY: Duration = Duration::from_millis(2);
/// That of a main thread, so that what the command line assembles is assembled here too.
const STACK_BYTES: usize = 8 << 20;

pub async fn attend(mut socket: WebSocket, seat: Option<OwnedSemaphorePermit>, bounds: Bounds) {
    let refusal = match seat {
        Some(seat) => relay(&mut socket, seat, bounds).await,
        None => Some(format!("The server is full: it takes {MAX_SESSIONS} pages at once.")),
    };
    if let Some(message) = refusal {
        send(&mut socket, Message::text(workbench::refusal(message))).await;
    }
    send(&mut socket, Message::Close(None)).await;
}

/// Goes on until the connection ends. Gives a message if the page should be told why it did.
async fn relay(socket: &mut WebSocket, seat: OwnedSemaphorePermit, bounds: Bounds) -> Option<String> {
    let (requests, inbox) = mpsc::sync_channel::<Request>(QUEUE);
    let (outbox, mut replies) = tokio::sync::mpsc::channel::<String>(QUEUE);
    // With a thread for each session, none waits for another's work.
    let work = move || {
        host::run_session(&inbox, bounds, |reply| drop(outbox.blocking_send(reply)));
        drop(seat);
    };
    if let Err(cause) = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work) {
        return Some(format!("The server cannot start another session: {cause}."));
    }
    let mut held = None;
    let mut heard = Instant::now();
    let mut pings = interval(PING_INTERVAL);
    loop {
        held = match held.map(|request| requests.try_send(request)) {
            Some(Err(TrySendError::Full(request))) => Some(request),
            _ => None,
        };
        tokio::select! {
            reply = replies.recv() => send(socket, Message::text(reply?)).await?,
            _ = pings.tick() => send(socket, Message::Ping(Default::default())).await.filter(|()| heard.elapsed() < SILENCE)?,
            () = sleep(RETRY), if held.is_some() => {}
            message = socket.recv(), if held.is_none() => {
                heard = Instant::now();
                match message? {
                    Ok(Message::Text(text)) => match serde_json::from_str(&text) {
                        Ok(request) => held = Some(request),
                        Err(cause) => return Some(format!("The server does not understand this page ({cause}). Reload it.")),
                    },
                    Ok(_) => {}
                    Err(cause) => return Some(format!("The connection failed: {cause}.")),
                }
            }
        }
    }
}

async fn send(socket: &mut WebSocket, message: Message) -> Option<()> {
    timeout(SILENCE, socket.send(message)).await.ok()?.ok()
}
