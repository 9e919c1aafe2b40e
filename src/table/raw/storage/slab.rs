//! Blocks that lie side by side in one mapping, so that tables too small for a huge page each can share them.

use super::block::Block;
#[cfg(target_os = "linux")]
use super::mapping::{HUGE_PAGE, Mapping, whole_pages};
use crate::Result;

/// Hands out blocks of about one size. Each is freed, or grows, by itself.
#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
pub(crate) struct Slab {
    blocks_left: usize,
    #[cfg(target_os = "linux")]
    rest: Option<Mapping>,
}

impl Slab {
    /// It maps nothing until the first block is asked for.
    pub(crate) fn of(blocks: usize) -> Self {
        Self {
            blocks_left: blocks,
            #[cfg(target_os = "linux")]
            rest: None,
        }
    }

    /// As [`Block::zeroed`].
    pub(super) fn zeroed(&mut self, len: u64) -> Result<Block> {
        #[cfg(target_os = "linux")]
        if let Some(mapping) = self.carve(len) {
            return Ok(Block::Mapped(mapping));
        }
        Block::zeroed(len)
    }

    #[cfg(target_os = "linux")]
    fn carve(&mut self, len: u64) -> Option<Mapping> {
        let blocks = self.blocks_left;
        self.blocks_left = blocks.saturating_sub(1);
        if self.rest.is_none() && blocks > 1 {
            let all = whole_pages(len.try_into().ok()?)?.checked_mul(blocks)?;
            // Below this, rounding each block up to whole pages would waste too much.
            self.rest = if all >= 4 * HUGE_PAGE { Mapping::new(all) } else { None };
        }
        self.rest.as_mut()?.split_front(len.try_into().ok()?)
    }
}
