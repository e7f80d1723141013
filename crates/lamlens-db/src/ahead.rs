//! The share of a large new text that a second core takes: splitting half of it, and parsing ahead of the checker.

use std::cell::LazyCell;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;

use lamlens_syntax::{ItemSpan, TextSize, parse_item, split, split_from};
use lamlens_types::ItemId;
use lamlens_types::lower::lower;
use lamlens_types::term::Body;
use rustc_hash::FxHashMap;

use crate::Database;

const BYTES_WORTH_A_THREAD: usize = 64 << 10;
/// Bodies are handed over this many at a time.
const CHUNK: usize = 64;

/// The first `most` items of [`split`]. A long text is split from its middle too, on another thread. That is a guess,
/// since the middle may be in a comment, and is believed from the first restart point that both have found.
pub(crate) fn split_in_halves(text: &str, most: usize) -> Vec<ItemSpan> {
    let middle = TextSize::new(text.floor_char_boundary(text.len() / 2) as u32);
    thread::scope(|scope| {
        let guess = || split_from(text, middle).take(most).collect::<Vec<_>>();
        let guessing = (text.len() >= BYTES_WORTH_A_THREAD)
            .then(|| thread::Builder::new().spawn_scoped(scope, on_another_core(guess)).ok());
        guessing.iter().for_each(|_| thread::yield_now());
        let guessed = LazyCell::new(|| guessing.flatten().and_then(|thread| thread.join().ok()).unwrap_or_default());
        let mut spans = Vec::new();
        for span in split(text).take(most) {
            if span.is_restart_point
                && span.range.start() >= middle
                && let Ok(same) = guessed.binary_search_by_key(&span.range.start(), |it| it.range.start())
                && guessed[same].is_restart_point
                && guessed.len() < most
            {
                spans.extend(guessed[same..].iter().take(most - spans.len()));
                break;
            }
            spans.push(span);
        }
        spans
    })
}

type Chunk = Vec<Arc<Body>>;

/// Items to parse, which either thread takes a chunk of at a time.
struct Backlog {
    /// Each with whether it lacks its `;`.
    texts: Vec<(Arc<str>, bool)>,
    chunks_taken: AtomicUsize,
}

impl Backlog {
    /// The first chunk that nobody has taken, and its number.
    fn parse_next(&self) -> Option<(usize, Chunk)> {
        let number = self.chunks_taken.fetch_add(1, Ordering::Relaxed);
        let body = |(text, lacks_semicolon): &(Arc<str>, bool)| Arc::new(lower(&parse_item(text, *lacks_semicolon)).0);
        Some((number, self.texts.chunks(CHUNK).nth(number)?.iter().map(body).collect()))
    }
}

impl Database {
    /// The bodies of these items. Dropping them stops the thread.
    ///
    /// They are for using once. Kept, they would be half of a large file's memory, and few are ever wanted again.
    /// When the next is not ready, the caller parses a later chunk and doesn't wait, since a thread that is woken tends
    /// to be moved to its waker's core.
    pub(crate) fn parse_ahead(&self, items: &[ItemId]) -> impl Iterator<Item = Arc<Body>> + use<> {
        let inputs = items.iter().map(|&item| self.index.slot(item).input);
        let texts = inputs.map(|it| (it.text(&self.queries).clone(), it.lacks_semicolon(&self.queries))).collect();
        let backlog = Arc::new(Backlog { texts, chunks_taken: AtomicUsize::new(0) });
        let ((sender, parsed), (give_back, used), shared) = (mpsc::channel(), mpsc::channel(), backlog.clone());
        let parse = move || {
            while shared.parse_next().is_some_and(|chunk| sender.send(chunk).is_ok()) {
                // Memory is freed much faster by the thread that took it.
                used.try_iter().for_each(drop::<Chunk>);
            }
        };
        _ = thread::Builder::new().name("parser".into()).spawn(on_another_core(parse));
        thread::yield_now();
        let (mut ready, mut current) = (FxHashMap::default(), Chunk::new());
        let bodies = (0..items.len()).map_while(move |index| {
            if index % CHUNK == 0 {
                while !ready.contains_key(&(index / CHUNK)) {
                    let (number, chunk) =
                        parsed.try_recv().ok().or_else(|| backlog.parse_next()).or_else(|| parsed.recv().ok())?;
                    ready.insert(number, chunk);
                }
                _ = give_back.send(std::mem::replace(&mut current, ready.remove(&(index / CHUNK))?));
            }
            Some(current[index % CHUNK].clone())
        });
        bodies.fuse()
    }
}

/// Linux may leave a new thread to share its parent's core for 20 ms, while another is idle. The parent must
/// yield once, for the thread to move itself.
#[cfg(target_os = "linux")]
fn on_another_core<T>(work: impl FnOnce() -> T) -> impl FnOnce() -> T {
    use rustix::thread::{sched_getaffinity, sched_getcpu, sched_setaffinity};
    let taken = sched_getcpu();
    move || {
        if let Ok(allowed) = sched_getaffinity(None) {
            let mut others = allowed;
            others.unset(taken);
            _ = sched_setaffinity(None, &others).and_then(|()| sched_setaffinity(None, &allowed));
        }
        work()
    }
}

#[cfg(not(target_os = "linux"))]
use std::convert::identity as on_another_core;
