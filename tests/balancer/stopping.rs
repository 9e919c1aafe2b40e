//! Stopping a plan, and how long one stands.

use matchpool::ErrorKind;
use matchpool::balancer::{Balancer, EVERY_SERVER};

use crate::inputs::cluster;
use crate::promises::settle;

#[test]
fn a_plan_that_is_stopped_anywhere_changes_nothing() {
    let mut balancer = cluster(40, 6000, 3);
    balancer.set_list_with_costs(0, (0..40).map(|server| (server, server % 7))).unwrap();
    balancer.set_clients((0..6000).map(|client| (client, 0, 3))).unwrap();
    let steps = balancer.plan().unwrap().len();
    balancer.apply(steps).unwrap();
    (0..10).for_each(|server| balancer.set_weight(server, 3).unwrap());
    let before = balancer.save().unwrap();

    let (mut twin, mut questions) = (Balancer::load(&before).unwrap(), 0);
    let count = || {
        questions += 1;
        false
    };
    let expected = twin.plan_until(count).unwrap().unwrap();
    assert!(questions >= 5, "{questions}");
    for last in [1, 2, questions / 2, questions - 1, questions] {
        let mut asked = 0;
        let stop = || {
            asked += 1;
            asked == last
        };
        assert_eq!(balancer.plan_until(stop), Ok(None));
        assert!(asked == last && balancer.save().unwrap() == before);
        assert_eq!(balancer.apply(0).unwrap_err().kind(), ErrorKind::Invalid);
    }
    assert!(balancer.plan().unwrap() == expected);
}

#[test]
fn even_an_empty_plan_asks_once_and_a_standing_one_never() {
    let mut balancer = cluster(0, 0, 1);
    assert_eq!(balancer.plan_until(|| true), Ok(None));
    balancer.plan().unwrap();
    assert_eq!(balancer.plan_until(|| true), Ok(Some(&[][..])));
}

#[test]
fn every_edit_ends_the_plan() {
    let edits: [fn(&mut Balancer); 13] = [
        |balancer| balancer.set_goal(balancer.goal(), 0),
        |balancer| balancer.set_per_zone(1).unwrap(),
        |balancer| balancer.set_spread_lists(false),
        |balancer| assert_eq!(balancer.add_server(), Ok(2)),
        |balancer| balancer.set_weight(0, 1).unwrap(),
        |balancer| balancer.set_capacity(0, 9).unwrap(),
        |balancer| balancer.set_zone(0, 0).unwrap(),
        |balancer| balancer.set_list(7, &[]).unwrap(),
        |balancer| balancer.set_lists([(8, [(0, 1)])]).unwrap(),
        |balancer| assert_eq!(balancer.drop_list(7), Ok(true)),
        |balancer| balancer.set_client(0, EVERY_SERVER, 1).unwrap(),
        |balancer| assert_eq!(balancer.set_placement(0, &[]), Ok(true)),
        |balancer| assert!(balancer.release(0)),
    ];
    for edit in edits.into_iter().chain([(|balancer| balancer.apply(0).unwrap()) as fn(&mut Balancer)]) {
        let mut balancer = cluster(2, 3, 1);
        balancer.set_list(7, &[0]).unwrap();
        balancer.plan().unwrap();
        edit(&mut balancer);
        assert_eq!(balancer.apply(0).unwrap_err().kind(), ErrorKind::Invalid);
        assert_eq!(balancer.planned().unwrap_err().kind(), ErrorKind::Invalid);
        settle(&mut balancer);
    }
}
