//! Lists of servers that many clients share.

use super::handle::{Engine, Pool};
use crate::pool::limits::{check_edges, check_lists};
use crate::pool::moving::lists;
use crate::pool::state::{Edit, ListIx};
use crate::pool::types::Policy;
use crate::{Error, Result};

/// Shared lists. A client of a list is treated as if it had listed those servers itself, in that order, at all times.
/// Every policy but [`Policy::Forest`].
impl Pool {
    /// Makes or replaces the list with this id. A repeated server counts once, where it comes first.
    ///
    /// Under a moving policy, clients on a server that left the list lose any pin and go elsewhere, and those who wait
    /// are placed where they now fit. Lower priorities may be evicted for either, but nobody gives way to a waiter of
    /// its own priority. One that fits nowhere is requeued or evicted. The move limit is ignored, and the moves need
    /// not be the fewest. Under an irrevocable policy clients stay where they are until they end.
    ///
    /// ```
    /// use matchpool::{InsertOptions, Outcome, Policy, Pool};
    ///
    /// let mut pool = Pool::new(Policy::ShortestPath, 3, 0)?;
    /// pool.set_list(7, &[0, 1])?;
    /// assert_eq!(pool.insert_with(1, &[], InsertOptions::new().list(7))?, Outcome::Placed(0));
    /// pool.set_list(7, &[2])?;
    /// assert_eq!(pool.query(1), Outcome::Placed(2));
    /// # Ok::<(), matchpool::Error>(())
    /// ```
    pub fn set_list(&mut self, list: u64, servers: &[u32]) -> Result<()> {
        self.begin();
        self.check_takes_lists()?;
        self.check_candidates(servers)?;
        let members = self.book.graph.members(servers)?;
        match self.book.graph.named.find(list) {
            Some(list) if self.book.graph.named.servers(list).0 == members.servers().0 => Ok(()),
            Some(list) => self.edit_list(list, Edit::Replace(members)),
            None => {
                self.reserve_lists(1)?;
                let list = self.book.graph.named.create(list, self.book.graph.servers.len())?;
                self.edit_list(list, Edit::Replace(members)).inspect_err(|_| self.book.graph.delete_list(list))
            }
        }
    }

    /// As [`Pool::set_list`] with one server more at the end. It does nothing if the list has that server.
    pub fn list_add(&mut self, list: u64, server: u32) -> Result<()> {
        self.begin();
        let (list, server, named) = (self.known_list(list)?, self.check_server(server)?, &self.book.graph.named);
        if named.contains(list, server) { Ok(()) } else { self.edit_list(list, named.addition(list, server)) }
    }

    /// As [`Pool::set_list`] with one server fewer. It does nothing if the list lacks that server.
    pub fn list_remove(&mut self, list: u64, server: u32) -> Result<()> {
        self.begin();
        let (list, server) = (self.known_list(list)?, self.check_server(server)?);
        if self.book.graph.named.contains(list, server) { self.edit_list(list, Edit::Remove(server)) } else { Ok(()) }
    }

    /// Forgets a list, and says whether there was one. It is an error while a kept client uses it.
    pub fn drop_list(&mut self, list: u64) -> Result<bool> {
        self.begin();
        self.check_takes_lists()?;
        let Some(index) = self.book.graph.named.find(list) else { return Ok(false) };
        match self.book.graph.users(index) {
            0 => self.book.graph.delete_list(index),
            users => return Err(Error::invalid("list {} still has {} clients").with(list).with(users)),
        }
        Ok(true)
    }

    /// The id of every list, rising.
    pub fn lists(&self) -> impl ExactSizeIterator<Item = u64> {
        self.book.graph.named.iter().map(|(name, _)| name)
    }

    /// A list's servers in order, or `None` if there is no such list.
    pub fn list_servers(&self, list: u64) -> Option<&[u32]> {
        let named = &self.book.graph.named;
        named.find(list).map(|list| named.servers(list).0)
    }

    /// The list that a client is on. `None` if it has candidates of its own, or the pool has no such client.
    pub fn client_list(&self, client: u64) -> Option<u64> {
        let graph = &self.book.graph;
        graph.named_list(graph.clients.find(client)?).map(|list| graph.named.name(list))
    }

    #[inline]
    pub(super) fn known_list(&self, list: u64) -> Result<ListIx> {
        self.check_takes_lists()?;
        self.book.graph.named.find(list).ok_or_else(|| Error::invalid("list {} does not exist").with(list))
    }

    /// Lets `more` lists be made.
    pub(super) fn reserve_lists(&mut self, more: usize) -> Result<()> {
        check_lists(self.book.graph.named.len() + more)?;
        let lists = self.book.graph.named.index_limit() + more;
        if let Engine::Moving(mover) = &mut self.engine {
            mover.reserve_lists(lists)?;
        }
        self.book.graph.open_lists(lists, self.policy.is_moving())
    }

    fn check_takes_lists(&self) -> Result<()> {
        if self.policy == Policy::Forest { Err(Error::unsupported("FOREST has no lists")) } else { Ok(()) }
    }

    fn edit_list(&mut self, list: ListIx, edit: Edit) -> Result<()> {
        let graph = &mut self.book.graph;
        let replaced = if matches!(edit, Edit::Replace(_)) { graph.named.servers(list).len() } else { 0 };
        check_edges(
            (graph.clients.kept().edges + graph.named.entries() - replaced).saturating_add(edit.servers().len()),
        )?;
        graph.reserve_edit(list, &edit)?;
        let result = match &mut self.engine {
            Engine::Moving(mover) => lists::edit(mover, &mut self.book, list, edit),
            Engine::Irrevocable(_) => {
                graph.edit_list(list, edit);
                Ok(())
            }
        };
        self.book.graph.tidy_list(list);
        result
    }
}
