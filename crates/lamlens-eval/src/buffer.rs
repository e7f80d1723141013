//! The vectors that may fill an item's whole memory.
//!
//! They come from the system's allocator, which gives a large block back at once, and can grow one
//! without a copy. The global allocator keeps freed blocks for a while, which doubles the peak.

use allocator_api2::alloc::System;

pub(crate) type Buffer<T> = allocator_api2::vec::Vec<T, System>;

pub(crate) const fn buffer<T>() -> Buffer<T> {
    Buffer::new_in(System)
}
