//! A client of a list is treated as if it had listed those servers itself.

use matchpool::{ALL_SERVERS, InsertOptions, Outcome, Pool};

use crate::series::RULES;
use crate::support::Dice;

#[test]
fn lists_decide_as_their_servers_spelled_out_do() {
    for (rule, seed) in RULES.into_iter().flat_map(|rule| (0..20).map(move |seed| (rule, seed))) {
        let (mut dice, mut lists) = (Dice::new(seed), [const { Vec::new() }; 3]);
        let [mut by_list, mut spelled] = [(); 2].map(|()| rule.pool(90, 12, seed));
        by_list.set_capacity(ALL_SERVERS, 1 + seed as u32 % 2).unwrap();
        spelled.set_capacity(ALL_SERVERS, 1 + seed as u32 % 2).unwrap();
        (0..3).for_each(|list| by_list.set_list(list, &[]).unwrap());
        for client in 0..600 {
            let (list, server) = (dice.below(3).into(), dice.below(90));
            let servers: &mut Vec<u32> = &mut lists[list as usize];
            match dice.below(40) {
                0 => {
                    *servers = dice.several(server, 90);
                    by_list.set_list(list, servers).unwrap();
                }
                1 | 2 => {
                    servers.push(server);
                    by_list.list_add(list, server).unwrap();
                }
                3..6 => {
                    servers.retain(|&other| other != server);
                    by_list.list_remove(list, server).unwrap();
                }
                6 => by_list = Pool::load(&by_list.save().unwrap()).unwrap(),
                7..11 => assert_eq!((by_list.tick(1), by_list.moves()), (spelled.tick(1), spelled.moves())),
                _ => {
                    let outcome = by_list.insert_with(client, &[], InsertOptions::new().list(list));
                    assert_eq!(outcome, spelled.insert(client, servers), "{rule:?}, seed {seed}, client {client}");
                }
            }
        }
        assert!(spelled.clients().count() > 0 && spelled.clients().all(|id| by_list.query(id) == spelled.query(id)));
    }
}

#[test]
fn a_client_stays_on_a_server_that_left_its_list() {
    for rule in RULES {
        let mut pool = rule.pool(2, 5, 0);
        pool.set_list(1, &[0]).unwrap();
        assert_eq!(pool.insert_with(7, &[], InsertOptions::new().list(1)), Ok(Outcome::Placed(0)));
        pool.set_list(1, &[1]).unwrap();
        let loaded = Pool::load(&pool.save().unwrap()).unwrap();
        assert_eq!((loaded.query(7), loaded.client_candidates(7)), (Outcome::Placed(0), Some(&[1][..])));
    }
}
