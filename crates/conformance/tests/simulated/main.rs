//! The suite against what only the simulator knows. These never touch a real rig.

#![cfg(test)]

mod failures;
mod good_panels;
mod sigrok;
mod truths;

/// Runs `case` for each item, on every core.
fn in_parallel<T: Sync>(items: &[T], case: impl Fn(&T) + Sync) {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    std::thread::scope(|scope| {
        for share in items.chunks(items.len().div_ceil(cores)) {
            scope.spawn(|| share.iter().for_each(&case));
        }
    });
}
