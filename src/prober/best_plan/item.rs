//! The edges that a search chooses among, and their order.

/// An edge that is worth probing and fits on its own.
#[derive(Clone, Copy, Default)]
pub(super) struct Item {
    pub(super) weight: f64,
    pub(super) probability: f64,
    pub(super) cost: f64,
    /// Among the arrival's edges.
    pub(super) position: u32,
}

impl Item {
    /// What probing this edge expects, if `rest` is expected after a refusal.
    #[inline(always)]
    pub(super) fn before(&self, rest: f64) -> f64 {
        self.probability * self.weight + (1.0 - self.probability) * rest
    }
}

/// By falling weight, and as listed among equals.
pub(super) fn sort(items: &mut [Item]) {
    const FEW: usize = 32;
    if items.len() > FEW {
        items.sort_unstable_by(|a, b| b.weight.total_cmp(&a.weight).then(a.position.cmp(&b.position)));
        return;
    }
    // Counting the heavier items takes more comparisons than a sort, but in vectors, and with no branch to mispredict.
    let mut weights = [0.0; FEW];
    weights.iter_mut().zip(&*items).for_each(|(weight, item)| *weight = item.weight);
    let mut heavier = [0u64; FEW];
    for (counts, own) in heavier.chunks_exact_mut(4).zip(weights.chunks_exact(4)).take(items.len().div_ceil(4)) {
        for other in &weights[..items.len()] {
            counts.iter_mut().zip(own).for_each(|(count, own)| *count += u64::from(other > own));
        }
    }
    let mut listed = [Item::default(); FEW];
    listed[..items.len()].copy_from_slice(items);
    let mut equals = [0u8; FEW];
    for (item, heavier) in listed[..items.len()].iter().zip(heavier) {
        let earlier_equals = &mut equals[heavier as usize];
        items[heavier as usize + usize::from(*earlier_equals)] = *item;
        *earlier_equals += 1;
    }
}
