//! What is allocated, and what comes back.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use dynlis::{DynamicLis, Engine, Workspace};
use fastrand::Rng;

use crate::{RANDOM, build, edit};

thread_local! {
    /// This thread's allocations so far, and the bytes that it holds.
    static HEAP: Cell<(usize, isize)> = const { Cell::new((0, 0)) };
}

struct Counting;

// SAFETY: every call goes to `System` as it came.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        HEAP.set((HEAP.get().0 + 1, HEAP.get().1 + layout.size() as isize));
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HEAP.set((HEAP.get().0, HEAP.get().1 - layout.size() as isize));
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn short_slices_and_a_warm_workspace_allocate_nothing() {
    let rng = &mut Rng::with_seed(1);
    let shuffled: Vec<u32> = (0..3000).map(|_| rng.u32(..)).collect();
    let nearly: Vec<u32> = (0..3000).map(|at| at + rng.u32(..3)).collect();
    let pairs: Vec<(u32, u32)> = nearly.iter().map(|&value| (value, 0)).collect();
    let mut workspace = Workspace::new();
    workspace.lis_indices(&shuffled);
    workspace.lis_indices(&pairs);
    let before = HEAP.get().0;
    let lengths = [
        dynlis::lis_len(&nearly[..64]),
        dynlis::lis_len(&pairs[..64]),
        workspace.lis_indices(&nearly).len(),
        workspace.lis_indices(&pairs).len(),
        workspace.lis_len(&nearly),
    ];
    assert_eq!(HEAP.get().0, before);
    assert!(lengths[0] == lengths[1] && lengths[2..] == [dynlis::lis_len(&nearly); 3]);
}

#[test]
fn appends_take_little_memory() {
    let (before, mut seq) = (HEAP.get().1, DynamicLis::with_capacity(50_000));
    (0..50_000i64).for_each(|at| seq.push(at * at % 9973));
    assert!(seq.lis_len() > 0 && HEAP.get().1 - before < 18 * 50_000);
}

#[test]
fn memory_comes_back_as_a_sequence_shrinks() {
    let rng = &mut Rng::with_seed(2);
    for (engine, edits) in [(Engine::Auto, 0), (Engine::Auto, 100), (Engine::Levels, 0)] {
        let before = HEAP.get().1;
        let mut seq = build(engine, RANDOM, 20_000, rng);
        edit(&mut seq, RANDOM, edits, rng);
        seq.lis_len();
        let full = HEAP.get().1 - before;
        while seq.len() > 200 {
            seq.remove(if edits == 0 { seq.len() - 1 } else { rng.usize(..seq.len()) });
        }
        seq.lis_len();
        assert!(HEAP.get().1 - before < full / 8, "{engine}: {} of {full}", HEAP.get().1 - before);
    }
}
