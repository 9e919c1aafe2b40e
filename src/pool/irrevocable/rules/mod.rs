//! The list of the irrevocable policies.

mod by_units;
mod ranking;

use self::by_units::{Balance, FirstFit, Greedy, RelativeBalance};
use self::ranking::Ranking;
use super::ocr::Ocr;
use super::rule::{Request, Rule};
use crate::pool::state::ServerIx;
use crate::pool::types::Policy;
use crate::{Error, Result};

/// A box would be an allocation that cannot fail gently, so the rules lie in an enum. Each has the name that it has in
/// [`Policy`].
macro_rules! rules {
    ($servers:ident; $($name:ident = $new:expr),* $(,)?) => {
        pub(super) enum AnyRule {
            $($name($name)),*
        }

        impl AnyRule {
            pub(super) fn new(policy: Policy, $servers: usize) -> Result<Self> {
                match policy {
                    $(Policy::$name => Ok(Self::$name($new)),)*
                    _ => Err(Error::invalid("policy {} is not irrevocable").with(policy as u32)),
                }
            }

            #[inline]
            pub(super) fn choose(
                &mut self,
                request: Request<'_>,
                units: impl FnMut(ServerIx) -> u32,
            ) -> Result<Option<ServerIx>> {
                match self {
                    $(Self::$name(rule) => rule.choose(request, units)),*
                }
            }

            /// Each arm knows its rule, so a hook that does nothing costs nothing.
            #[inline(always)]
            pub(super) fn with<T>(&mut self, call: impl FnOnce(&mut dyn Rule) -> T) -> T {
                match self {
                    $(Self::$name(rule) => call(rule)),*
                }
            }

            pub(super) fn get(&self) -> &dyn Rule {
                match self {
                    $(Self::$name(rule) => rule),*
                }
            }
        }
    };
}

rules! {
    servers;
    FirstFit = FirstFit,
    Greedy = Greedy,
    Balance = Balance,
    RelativeBalance = RelativeBalance,
    Ranking = Ranking,
    Ocr = Ocr::new(servers)?,
}
