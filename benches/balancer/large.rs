//! Time and memory on large inputs and on the slowest shapes known. The memory is Linux's count of resident pages.

use crate::harness::timed;
use crate::stories::LARGE;
use crate::support::Dice;

pub fn run() {
    println!("| input | event | steps | ms | held, MB | more while planning, MB |\n|---|---|---|---|---|---|");
    for (name, story) in LARGE {
        story(&mut Dice::new(0), &mut |event, balancer| {
            let (held, before) = (balancer.bytes() as f64 / 1e6, restart_peak());
            let (steps, seconds) = timed(|| balancer.plan().unwrap().len());
            println!("| {name} | {event} | {steps} | {:.0} | {held:.1} | {:.1} |", seconds * 1e3, peak() - before);
            balancer.apply(steps).unwrap();
        });
    }
}

/// Gives free memory back, and makes the peak what is resident now.
fn restart_peak() -> f64 {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it takes no pointer.
    unsafe {
        libc::malloc_trim(0);
    }
    std::fs::write("/proc/self/clear_refs", "5").map_or(f64::NAN, |()| peak())
}

/// In megabytes.
fn peak() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kibibytes =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
    kibibytes.unwrap_or(f64::NAN) * 1024.0 / 1e6
}
