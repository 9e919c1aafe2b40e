//! Leases that end.

use super::mover::Mover;
use super::transaction::Transaction;
use super::{refill, release};
use crate::Result;
use crate::memory::Grow;
use crate::pool::moving::search::Change;
use crate::pool::state::{Book, Spot};
use crate::pool::types::Reason;

/// Ends the `count` leases that were taken out, and then places those who wait.
pub(crate) fn run(mover: &mut Mover, book: &mut Book, count: usize) -> Result<()> {
    if count == 1 || book.graph.ranks.waiters.len() == 0 {
        book.moves.make_room(count)?;
        (0..count).for_each(|index| release::run(mover, book, book.leases.due(index), Reason::Expired));
        return Ok(());
    }
    Transaction::run(mover, book, Reason::Expired, |transaction| end_all(transaction, count).map(|()| true)).map(drop)
}

fn end_all(transaction: &mut Transaction<'_>, count: usize) -> Result<()> {
    let mut were_full = Vec::new();
    for index in 0..count {
        let (client, graph) = (transaction.book.leases.due(index), &transaction.book.graph);
        if let Some(server) = graph.spot(client).server().filter(|&server| !graph.has_room(server)) {
            were_full.try_push(server)?;
        }
        transaction.shift(client, Spot::LOOSE)?;
    }
    were_full.iter().for_each(|&server| transaction.note(Change::Room(server)));
    refill::run(transaction, were_full)
}
