//! The list of the moving policies.

use super::interface::PathPolicy;
use crate::pool::types::Policy;

/// A box would be an allocation that cannot fail gently, so the policies lie in an enum. Each has the name that it has
/// in [`Policy`].
macro_rules! policies {
    ($($module:ident::$name:ident),* $(,)?) => {
        pub(crate) enum AnyPolicy {
            $($name(super::$module::$name)),*
        }

        impl AnyPolicy {
            /// `None` for an irrevocable policy.
            pub(crate) fn new(policy: Policy) -> Option<Self> {
                match policy {
                    $(Policy::$name => Some(Self::$name(Default::default())),)*
                    _ => None,
                }
            }
        }

        impl std::ops::Deref for AnyPolicy {
            type Target = dyn PathPolicy;

            #[inline(always)]
            fn deref(&self) -> &Self::Target {
                match self {
                    $(Self::$name(policy) => policy),*
                }
            }
        }

        impl std::ops::DerefMut for AnyPolicy {
            #[inline(always)]
            fn deref_mut(&mut self) -> &mut Self::Target {
                match self {
                    $(Self::$name(policy) => policy),*
                }
            }
        }
    };
}

policies! {
    shortest_path::ShortestPath,
    binary_bfs::BinaryBfs,
    tiered::Tiered,
    forest::Forest,
}
