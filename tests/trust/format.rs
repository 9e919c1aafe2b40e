//! Snapshots that are written from docs/snapshots.md alone, and each way in which their contents can be impossible.

use matchpool::{Choice, Counter, Outcome, Pool};

use crate::forgery::{POOL, check_pool, framed, load_frugally};

const NONE: u64 = u32::MAX as u64;

/// A body as `name:bytes=value`, where a value with a point is a double.
#[derive(Clone)]
struct Fields(Vec<(String, usize, u64)>);

fn number(text: &str) -> u64 {
    match text {
        "none" => NONE,
        "max" => u64::MAX,
        _ => text.parse().unwrap_or_else(|_| text.parse::<f64>().unwrap().to_bits()),
    }
}

impl Fields {
    fn new(parts: &[&str]) -> Self {
        let field = |text: &str| {
            let (name, rest) = text.split_once(':').unwrap();
            let (bytes, value) = rest.split_once('=').unwrap();
            (name.to_owned(), bytes.parse().unwrap(), number(value))
        };
        Self(parts.iter().flat_map(|part| part.split_whitespace()).map(field).collect())
    }

    /// Takes changes as `name=value`.
    fn with(&self, changes: &str) -> Self {
        let mut changed = self.clone();
        for (name, value) in changes.split_whitespace().map(|change| change.split_once('=').unwrap()) {
            changed.0.iter_mut().find(|field| field.0 == name).expect(name).2 = number(value);
        }
        changed
    }

    fn snapshot(&self) -> Vec<u8> {
        let bytes = self.0.iter().flat_map(|(_, bytes, value)| value.to_le_bytes().into_iter().take(*bytes));
        let has_lists = self.0.iter().any(|field| field.0 == "lists");
        framed(POOL, 1 + u32::from(has_lists), &bytes.collect::<Vec<_>>())
    }

    fn pool(&self) -> Pool {
        assert!(check_pool(&self.snapshot()), "{:?}", Pool::load(&self.snapshot()));
        Pool::load(&self.snapshot()).unwrap()
    }

    /// Each fault is some changes, and words of the message that they must get.
    fn refuses(&self, faults: &[(&str, &str)]) {
        for (changes, words) in faults {
            let error = load_frugally(&self.with(changes).snapshot(), Pool::load).expect_err(changes);
            assert!(error.to_string().contains(words), "{changes}: {error}");
        }
    }
}

/// Two servers. Client a is on the first and could use the second, which b holds.
const SHARED: &str = "
    policy:4=1 seed:8=7 servers:4=2 capacity0:4=1 changes0:4=0 capacity1:4=1 changes1:4=0
    started:1=1 waiting:1=0 move_limit:4=none duration:8=10 now:8=5 turns:8=0
    accepted:8=2 refused:8=3 moves:8=4 evictions:8=5 longest:8=6 most_changes:8=7 scanned:8=0 earned:8=2.0
    clients:4=2 edges:4=3
    a:8=100 a.server:4=0 a.pinned:1=0 a.priority:4=0 a.duration:8=0 a.end:8=12 a.count:4=2 a.first:4=0 a.second:4=1
    b:8=200 b.server:4=1 b.pinned:1=0 b.priority:4=0 b.duration:8=0 b.end:8=15 b.count:4=1 b.first:4=1";
const WAITERS: &str = "
    c:8=300 c.server:4=none c.pinned:1=0 c.priority:4=0 c.duration:8=0 c.turn:8=2 c.count:4=1 c.first:4=0
    d:8=400 d.server:4=none d.pinned:1=1 d.priority:4=0 d.duration:8=3 d.turn:8=1 d.count:4=1 d.first:4=1";
const UNKNOWN_HINTS: &str = "hints:4=4000000000 hints.length:8=3 hints.body:3=123456";
const GENERATOR: &str = "random0:8=1 random1:8=0 random2:8=0 random3:8=0";

fn moving() -> Fields {
    Fields::new(&[SHARED, WAITERS, UNKNOWN_HINTS]).with("waiting=1 turns=2 clients=4 edges=5")
}

#[test]
fn a_moving_pool_loads_without_hints_that_it_knows() {
    for policy in 1..=4 {
        let mut pool = moving().with(&format!("policy={policy}")).pool();
        use Counter::*;
        let counts = [Accepted, Refused, Moves, Evictions, LongestPath, MostChanges].map(|counter| pool.count(counter));
        assert_eq!((counts, pool.weight_earned()), ([2, 3, 4, 5, 6, 7], 2.0));
        assert_eq!((pool.waiting_clients().unwrap(), pool.client_lease_end(100)), (vec![400, 300], Some(12)));
        assert!(pool.release(200));
        assert_eq!((pool.query(400), pool.client_lease_end(400)), (Outcome::Placed(1), Some(8)));
        assert_eq!((pool.client_pinned(400), pool.query(300)), (Some(true), Outcome::Waiting));
    }
}

#[test]
fn impossible_clients_and_settings_are_corrupt() {
    moving().refuses(&[
        ("policy=5", "policy is unknown"),
        ("servers=268435456", "ends before"),
        ("clients=1073741824", "ends before"),
        ("edges=2147483648", "ends before"),
        ("hints.length=max", "ends before"),
        ("hints.length=2", "bytes after"),
        ("started=2", "neither 0 nor 1"),
        ("started=0", "never started"),
        ("move_limit=3", "move limit"),
        ("earned=NaN", "weight earned"),
        ("earned=-1.0", "weight earned"),
        ("turns=max", "impossibly high"),
        ("edges=6", "fewer candidates"),
        ("edges=4", "count of candidates"),
        ("a.count=0", "count of candidates"),
        ("a.second=2", "out of range"),
        ("a.second=0", "lists a server twice"),
        ("b=100", "same id"),
        ("b.server=0", "does not list"),
        ("a.server=1", "over its capacity"),
        ("a.end=5", "ended already"),
        ("waiting=0", "out of turn"),
        ("c.turn=0", "out of turn"),
        ("c.turn=3", "out of turn"),
        ("c.turn=1", "same turn"),
        ("capacity1=2", "could be placed"),
        ("c.priority=1", "could be placed"),
        ("policy=16", "no waiting"),
    ]);
    let cycle = Fields::new(&[SHARED, "b.second:4=0", UNKNOWN_HINTS]).with("edges=4 b.count=2");
    assert_eq!(cycle.pool().count(Counter::Placed), 2);
    cycle.refuses(&[("policy=4", "close a cycle")]);
}

#[test]
fn lists_and_the_choice_are_as_described() {
    let (settings, clients) = SHARED.split_once("clients:4").unwrap();
    let lists = "choice:4=2 lists:4=2 x:8=8 x.count:4=2 x.first:4=1 x.second:4=0 y:8=9 y.count:4=0 clients:4";
    let listed = "
        c:8=300 c.server:4=1 c.pinned:1=0 c.priority:4=0 c.duration:8=0 c.end:8=0 c.count:4=0 c.list:8=8
        d:8=400 d.server:4=none d.pinned:1=0 d.priority:4=0 d.duration:8=0 d.turn:8=1 d.count:4=0 d.list:8=9";
    let fields = Fields::new(&[settings, &[lists, clients].concat(), listed, UNKNOWN_HINTS]);
    let fields = fields.with("waiting=1 turns=1 clients=4 capacity1=3");
    let mut pool = fields.pool();
    assert_eq!((pool.choice(), pool.client_candidates(300)), (Choice::Spread, Some(&[1, 0][..])));
    assert_eq!((pool.query(400), pool.list_add(9, 1), pool.query(400)), (Outcome::Waiting, Ok(()), Outcome::Placed(1)));
    fields.refuses(&[
        ("choice=4", "choice is unknown"),
        ("policy=3", "choice"),
        ("policy=4 choice=1", "no lists"),
        ("lists=16777216", "ends before"),
        ("x.count=16777216", "ends before"),
        ("y=8", "rising order"),
        ("x.second=1", "server twice"),
        ("x.second=2", "out of range"),
        ("c.list=7", "does not exist"),
        ("c.list=9", "does not list"),
        ("d.list=8", "could be placed"),
    ]);
}

#[test]
fn weights_and_budgets_are_as_described() {
    let rest = "has_weights:1=1 weight0:8=0.0 weight1:8=2.5 has_refills:1=1 period:8=2 amount:4=1 chance:8=1.0
        seen0:8=2 units0:4=0 follows0:1=0 seen1:8=1 units1:4=0 follows1:1=0";
    let ranking = Fields::new(&[SHARED, GENERATOR, rest]).with("policy=19");
    let mut pool = ranking.pool();
    assert_eq!((pool.units_left(0), pool.units_left(1)), (Ok(0), Ok(1)));
    assert_eq!((pool.insert(1, &[0, 1]), pool.weight_earned()), (Ok(Outcome::Placed(1)), 4.5));
    ranking.refuses(&[
        ("random0=0", "all zeros"),
        ("policy=17", "no weights"),
        ("policy=20", "no refills"),
        ("weight1=NaN", "weight"),
        ("period=0", "period"),
        ("chance=1.5", "chance"),
        ("seen0=3", "have not come"),
        ("units0=2", "above its server's capacity"),
        ("a.pinned=1", "no pins"),
        ("a.priority=1", "no pins"),
        ("scanned=1", "scans no edges"),
    ]);
}

#[test]
fn the_ledger_of_ocr_is_as_described() {
    let rest = "has_weights:1=0 has_refills:1=0 fallback:1=1
        units0:4=1 left0:8=0.5 returned0:8=0.0 linked0:8=1.0 tagged0:1=1 picked0:1=1
        units1:4=1 left1:8=0.0 returned1:8=0.0 linked1:8=0.0 tagged1:1=0 picked1:1=0
        proposals:4=2 p.time:8=2 p.server:4=0 p.unit:4=0 p.chance:8=0.5 q.time:8=5 q.server:4=1 q.unit:4=0 q.chance:8=1.0
        a.unit:4=0 b.unit:4=0";
    let ocr = Fields::new(&[SHARED, GENERATOR, rest]).with("policy=20");
    let mut pool = ocr.pool();
    assert_eq!(pool.insert(1, &[0, 1]), Ok(Outcome::NoRoom));
    pool.tick(10).unwrap();
    assert_eq!(pool.insert(1, &[1]), Ok(Outcome::Placed(1)));
    ocr.refuses(&[
        ("a.duration=4", "its own duration"),
        ("capacity0=2", "fewer units"),
        ("capacity0=none", "too many"),
        ("units0=65536", "ends before"),
        ("proposals=2000000000", "ends before"),
        ("left0=NaN", "between 0 and 1"),
        ("p.chance=1.5", "between 0 and 1"),
        ("p.chance=0.6", "do not add up"),
        ("left0=0.2", "do not add up"),
        ("q.server=0 q.chance=0.0 left1=0.6 returned1=0.6", "do not add up"),
        ("picked1=1", "without a tag"),
        ("q.time=6", "impossible time"),
        ("q.time=1", "impossible time"),
        ("p.unit=1", "impossible time or unit"),
        ("a.unit=1", "holds a unit"),
        ("a.server=1", "holds a unit"),
    ]);
}
