//! A pool without memory.

use matchpool::{ErrorKind, Pool};

use crate::faults::{each_fault, expect_faults, is_made};
use crate::heap::{self, Fault};
use crate::script::{Call, POLICIES, Script};
use crate::view::{sorted, view};

/// Fails every allocation of one step, on pools that `make` brings to just before it.
fn starve(script: &Script, step: usize, make: impl Fn() -> Pool) -> usize {
    let call = &script.calls[step];
    each_fault(|fault| {
        let (mut pool, mut outcomes) = (make(), Vec::new());
        let (result, record) = heap::failing(fault, || call.make_with(&mut pool, &mut outcomes));
        if record.refused == 0 {
            return false;
        }
        let at = format!("{}, {fault:?}", script.at(step));
        assert_eq!(result.map_err(|error| error.kind()), Err(ErrorKind::NoMemory), "{at}");

        // The spared pool takes the part of a batch that was done, and of any other call nothing.
        let (done, rest) = match call {
            Call::Batch(all) => (all[..outcomes.len()].to_vec(), Call::Batch(all[outcomes.len()..].to_vec())),
            _ => (Vec::new(), call.clone()),
        };
        let (mut spared, mut expected) = (make(), Vec::new());
        spared.insert_batch(&done, &mut expected).unwrap();
        assert_eq!((&outcomes, pool.moves(), view(&pool)), (&expected, spared.moves(), view(&spared)), "{at}");
        let mut reloaded = Pool::load(&pool.save().unwrap()).expect(&at);
        if let Fault::From(_) = fault {
            release_all(&mut pool, &at);
            return true;
        }

        // A search that was given up leaves other hints, which may settle ties in another way. The pool must then agree
        // with its own snapshot, which has passed every check on loading.
        let may_differ = script.policy.is_moving() && pool.save() != spared.save();
        let twin = if may_differ { &mut reloaded } else { &mut spared };
        for call in std::iter::once(&rest).chain(&script.calls[step + 1..]).take(30) {
            let decision = call.decision(&mut pool);
            assert!(!decision.contains("NoMemory") && decision == call.decision(twin), "{call:?} after {at}");
        }
        true
    })
}

/// Releases those who have a place first, so that every waiter is placed on the way.
fn release_all(pool: &mut Pool, at: &str) {
    let mut clients = sorted(pool.clients());
    let record = heap::during(|| {
        while !clients.is_empty() {
            let placed = clients.iter().position(|&client| pool.query(client).server().is_some());
            assert!(pool.release(clients.swap_remove(placed.unwrap_or(0))));
        }
    });
    assert_eq!(record.count, 0, "a release allocated after {at}");
}

/// The steps that allocate when a script runs undisturbed.
fn allocating_steps(script: &Script) -> Vec<usize> {
    let mut pool = script.pool_after(0);
    (0..script.calls.len())
        .filter(|&step| heap::during(|| drop(script.calls[step].make(&mut pool))).count > 0)
        .collect()
}

#[test]
fn every_allocation_in_a_pools_life_can_fail() {
    let starve_all = |script: Script| -> usize {
        allocating_steps(&script).into_iter().map(|step| starve(&script, step, || script.pool_after(step))).sum()
    };
    expect_faults(Script::all(8, 200).map(starve_all).sum(), 5000);
}

/// A loaded pool has no room to spare, so here nearly every call allocates.
#[test]
fn every_allocation_after_a_load_can_fail() {
    let mut injected = 0;
    for script in Script::all(8, 100) {
        let mut pool = script.pool_after(0);
        for (step, call) in script.calls.iter().enumerate() {
            let snapshot = pool.save().unwrap();
            injected += starve(&script, step, || Pool::load(&snapshot).unwrap());
            let _ = call.make(&mut pool);
        }
    }
    expect_faults(injected, 10_000);
}

#[test]
fn a_release_never_allocates() {
    for script in Script::all(24, 300) {
        let mut pool = script.pool_after(0);
        for (step, call) in script.calls.iter().enumerate() {
            let record = heap::during(|| drop(call.make(&mut pool)));
            assert!(!matches!(call, Call::Release(_)) || record.count == 0, "{}", script.at(step));
            if step % 20 == 0 {
                release_all(&mut Pool::load(&pool.save().unwrap()).unwrap(), &script.at(step));
                release_all(&mut script.pool_after(step + 1), &script.at(step));
            }
        }
    }
}

#[test]
fn making_saving_loading_and_listing_can_fail() {
    let mut injected = 0;
    for policy in POLICIES {
        injected += is_made(|| Pool::new(policy, 20, 1), |pool| view(pool));
    }
    for pool in Script::all(8, 150).map(|script| script.last_pool()) {
        let snapshot = pool.save().unwrap();
        injected += is_made(|| pool.save(), |bytes| bytes.clone());
        injected += is_made(|| Pool::load(&snapshot), |pool| pool.save());
        injected += is_made(|| pool.try_clone(), |pool| pool.save());
        injected += is_made(|| pool.waiting_clients(), |clients| clients.clone());
        if pool.policy().is_moving() {
            injected += is_made(|| pool.bottleneck(&[0, 1]), |servers| servers.clone());
        }
    }
    expect_faults(injected, 2000);
}
