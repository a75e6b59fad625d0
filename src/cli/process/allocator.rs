//! The system allocator with two additions for large blocks: huge pages, because the solver's
//! scattered accesses otherwise miss the TLB, and an [`out_of_memory`] handler in place of an abort.

use std::alloc::{GlobalAlloc, Layout, System};

use super::out_of_memory;

pub struct Allocator;

// SAFETY: every call goes to `System` with the same arguments, and its result is passed on.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        checked(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn checked(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        out_of_memory::out_of_memory(size);
    } else {
        #[cfg(target_os = "linux")]
        advise_huge_pages(block, size);
    }
    block
}

#[cfg(target_os = "linux")]
fn advise_huge_pages(block: *mut u8, size: usize) {
    const PAGE: usize = 1 << 12;
    const HUGE_PAGE: usize = 1 << 21;
    if size >= HUGE_PAGE {
        // Advising whole pages keeps the block in one mapping, which `realloc` can then move.
        let before = block.addr() % PAGE;
        // SAFETY: this advice changes no content, and a refusal is harmless.
        unsafe {
            libc::madvise(block.wrapping_sub(before).cast(), before + size, libc::MADV_HUGEPAGE)
        };
    }
}
