//! Carries messages over standard input and output, with a thread for each direction.

use std::io;

use serde_json::Value;
use tokio::sync::{mpsc, oneshot};

use super::threads;
use crate::frames::{self, Channel};

/// How many messages the reader may be ahead.
const READ_AHEAD: usize = 64;

pub(crate) fn connect() -> io::Result<Channel> {
    let (received, incoming) = mpsc::channel(READ_AHEAD);
    threads::spawn("reader", move || {
        if let Err(error) = read_all(&received) {
            tracing::warn!(%error, "can't read from the client");
        }
    })?;
    let (outgoing, to_write) = mpsc::unbounded_channel();
    let (done, flushed) = oneshot::channel();
    threads::spawn("writer", move || {
        if let Err(error) = write_all(to_write) {
            tracing::warn!(%error, "can't write to the client");
        }
        drop(done);
    })?;
    Ok(Channel {
        incoming,
        outgoing,
        flushed,
    })
}

fn read_all(received: &mpsc::Sender<Result<Value, String>>) -> io::Result<()> {
    let mut input = io::stdin().lock();
    while let Some(message) = frames::read(&mut input)? {
        if received.blocking_send(message).is_err() {
            break;
        }
    }
    Ok(())
}

fn write_all(mut messages: mpsc::UnboundedReceiver<String>) -> io::Result<()> {
    while let Some(message) = messages.blocking_recv() {
        frames::write(&mut io::stdout(), &message)?;
    }
    Ok(())
}
