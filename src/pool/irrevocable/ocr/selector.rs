//! The 1/32 selector: it picks one of a pair evenly, yet tends against a unit that it picked within the last duration.

/// Whether a unit was picked in its latest pair, if that pair passed the fact on.
pub(super) type Tag = Option<bool>;

/// Picks 0 or 1, from three fair `coins`, and renews the tags.
#[inline]
pub(super) fn select(tags: &mut [Tag; 2], coins: u64) -> usize {
    let (sends, member, fair_pick) = (coins & 1 == 1, (coins >> 1 & 1) as usize, (coins >> 2 & 1) as usize);
    let received = std::mem::take(tags)[member];
    // Looked up, since no branch on a coin can be predicted.
    tags[member] = [None, Some(fair_pick == member)][usize::from(sends)];
    let against = member ^ usize::from(received == Some(true));
    [fair_pick, against][usize::from(!sends & received.is_some())]
}
