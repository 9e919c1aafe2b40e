//! Sorts the clients into groups, whose members can stand for each other, and the lone rest.

use std::ops::Range;

use hashbrown::HashTable;

use crate::Result;
use crate::balancer::ids::{ClientId, ListId};
use crate::balancer::state::State;
use crate::collections::{Idx, IndexVec, index_type};
use crate::memory::{Grow, filled, with_capacity};

index_type!(GroupId);

/// All the clients of a list that want one copy, or all that want `copies` and have none that may stay.
pub(super) struct Group {
    pub(super) list: ListId,
    pub(super) copies: u32,
    members: Range<u32>,
    /// Another group of the same list.
    sibling: GroupId,
}

/// A client that wants several copies, and has some that may stay.
#[derive(Clone, Copy)]
pub(super) struct Lone {
    pub(super) client: ClientId,
    pub(super) list: ListId,
}

pub(super) struct Census {
    groups: IndexVec<GroupId, Group>,
    members: Vec<ClientId>,
}

impl Census {
    pub(super) fn take(state: &State) -> Result<(Self, Vec<Lone>)> {
        let placement = state.clients.placement();
        Self::sort(state, |Lone { client, list }| {
            placement.servers(client).any(|server| state.cost(list, server).is_some())
        })
    }

    /// As if the clients that want several copies had none.
    pub(super) fn without_lones(state: &State) -> Result<Self> {
        Ok(Self::sort(state, |_| false)?.0)
    }

    fn sort(state: &State, stands_alone: impl Fn(Lone) -> bool) -> Result<(Self, Vec<Lone>)> {
        let wishes = state.clients.wishes();
        let mut aliases = Aliases::new(state)?;
        let mut first_groups = IndexVec::<ListId, _>::from(filled(state.lists.slots(), GroupId::NONE)?);
        let (mut groups, mut lones) = (IndexVec::<GroupId, Group>::default(), Vec::new());
        let mut group_of = with_capacity(wishes.len())?;
        for (client, wish) in wishes.indices().zip(wishes.iter()) {
            let (list, copies) = (aliases.resolve(wish.list)?, u32::from(wish.copies));
            if copies > 1 && stands_alone(Lone { client, list }) {
                lones.try_push(Lone { client, list })?;
                group_of.push(GroupId::NONE);
                continue;
            }
            let mut group = first_groups[list];
            while let Some(other) = groups.get(group).filter(|other| other.copies != copies) {
                group = other.sibling;
            }
            if group == GroupId::NONE {
                group = groups.next_index();
                let sibling = std::mem::replace(&mut first_groups[list], group);
                groups.try_push(Group { list, copies, members: 0..0, sibling })?;
            }
            groups[group].members.end += 1;
            group_of.push(group);
        }

        let mut total = 0;
        for group in groups.iter_mut() {
            total += std::mem::replace(&mut group.members, total..total).end;
        }
        let mut members = filled(total as usize, ClientId::NONE)?;
        for (client, group) in wishes.indices().zip(group_of) {
            if let Some(group) = groups.get_mut(group) {
                members[group.members.end as usize] = client;
                group.members.end += 1;
            }
        }
        Ok((Self { groups, members }, lones))
    }

    pub(super) fn groups(&self) -> impl ExactSizeIterator<Item = (&Group, &[ClientId])> {
        self.groups.iter().map(|group| (group, &self.members[group.members.start as usize..group.members.end as usize]))
    }
}

/// Lets the first list met stand for all that equal it, unless each must be spread by itself.
struct Aliases<'a> {
    state: &'a State,
    resolved: IndexVec<ListId, ListId>,
    distinct: HashTable<ListId>,
}

impl<'a> Aliases<'a> {
    fn new(state: &'a State) -> Result<Self> {
        Ok(Self { state, resolved: filled(state.lists.slots(), ListId::NONE)?.into(), distinct: HashTable::new() })
    }

    #[inline]
    fn resolve(&mut self, list: ListId) -> Result<ListId> {
        if self.resolved[list] == ListId::NONE {
            self.resolved[list] = if self.state.settings.spread_lists { list } else { self.first_equal(list)? };
        }
        Ok(self.resolved[list])
    }

    fn first_equal(&mut self, list: ListId) -> Result<ListId> {
        let lists = &self.state.lists;
        let fingerprint = |&list: &ListId| lists.get(list).fingerprint();
        let is_equal = |other: &ListId| {
            fingerprint(other) == fingerprint(&list) && lists.get(*other).entries() == lists.get(list).entries()
        };
        self.distinct.try_reserve(1, fingerprint)?;
        Ok(*self.distinct.entry(fingerprint(&list), is_equal, fingerprint).or_insert(list).get())
    }
}
