//! Carries messages over standard input and output, with a thread for each direction.

use std::io;
use std::sync::mpsc as blocking;

use serde_json::Value;
use tokio::sync::{mpsc, oneshot};

use super::threads;
use crate::frames;

/// How many messages the reader may be ahead.
const READ_AHEAD: usize = 64;

/// The server's end of its connection to the client.
pub(crate) struct Channel {
    /// Each message, or why it isn't JSON.
    pub(crate) incoming: mpsc::Receiver<Result<Value, String>>,
    pub(crate) outgoing: blocking::Sender<String>,
    /// Closes once `outgoing` has been dropped, and all that it was given has been written.
    pub(crate) flushed: oneshot::Receiver<()>,
}

pub(crate) fn connect() -> io::Result<Channel> {
    let (received, incoming) = mpsc::channel(READ_AHEAD);
    threads::spawn("reader", move || {
        if let Err(error) = read_all(&received) {
            tracing::warn!(%error, "can't read from the client");
        }
    })?;
    let (outgoing, to_write) = blocking::channel();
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

fn write_all(messages: blocking::Receiver<String>) -> io::Result<()> {
    for message in messages {
        frames::write(&mut io::stdout(), &message)?;
    }
    Ok(())
}
