//! Runs tasks on threads, and gives their results in order.

use rayon::{Scope, ThreadPoolBuilder};
use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, sync_channel};

/// More than this gain nothing, and each holds a few tasks' data.
const MOST_THREADS: usize = 64;

#[derive(Clone, Copy)]
pub struct Workers<'w, 'a> {
    /// With one thread, the caller runs each task when its result is wanted.
    scope: Option<&'w Scope<'a>>,
    threads: usize,
}

impl<'w, 'a> Workers<'w, 'a> {
    pub fn run<T>(threads: usize, work: impl FnOnce(Workers<'_, 'a>) -> T) -> T {
        // glibc gives freed memory back to the system at once, unless it has seen a larger block freed.
        // The page faults of every fresh buffer would cost a tenth of the time.
        std::hint::black_box(Vec::<u8>::new())
            .try_reserve_exact(std::hint::black_box(8 << 20))
            .ok();
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let threads = if threads == 0 { cores() } else { threads }.min(MOST_THREADS);
        // If the system refuses the threads, the work is only slower.
        match (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads).build()) {
            Some(Ok(pool)) => {
                pool.in_place_scope(|scope| work(Workers { scope: Some(scope), threads }))
            }
            _ => work(Workers { scope: None, threads: 1 }),
        }
    }

    /// Keeps a few tasks for each thread under way.
    pub fn in_order<T: Send + 'a>(
        self,
        tasks: impl Iterator<Item = impl FnOnce() -> T + Send + 'a>,
    ) -> impl Iterator<Item = T> {
        self.in_order_with(2 * self.threads, tasks)
    }

    /// Keeps a task for each thread under way, and `waiting` more.
    pub fn in_order_with<T: Send + 'a>(
        self,
        waiting: usize,
        mut tasks: impl Iterator<Item = impl FnOnce() -> T + Send + 'a>,
    ) -> impl Iterator<Item = T> {
        let mut pending = VecDeque::<Receiver<T>>::new();
        std::iter::from_fn(move || {
            let Some(scope) = self.scope else { return tasks.next().map(|task| task()) };
            for task in tasks.by_ref().take(self.threads + waiting - pending.len()) {
                let (sender, receiver) = sync_channel(1);
                // Nobody waits for the result after an error.
                scope.spawn(move |_| drop(sender.send(task())));
                pending.push_back(receiver);
            }
            pending.pop_front()?.recv().ok()
        })
    }
}
