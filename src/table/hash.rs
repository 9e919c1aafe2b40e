//! The built-in hash, and the trait through which a caller brings another.

/// A caller's own hash and equality, for keys whose bytes do not settle whether they are equal.
///
/// Equal keys must have equal hashes, and a stored key's hash must not change. The table mixes each hash with its seed,
/// so hashes need only differ, not look random.
///
/// ```
/// use matchpool::table::{KeyHasher, Table};
///
/// struct AnyCase;
///
/// impl KeyHasher<[u8; 3]> for AnyCase {
///     fn hash(&self, code: &[u8; 3]) -> u64 {
///         code.iter().fold(0, |hash, letter| hash << 8 | u64::from(letter.to_ascii_lowercase()))
///     }
///
///     fn equal(&self, left: &[u8; 3], right: &[u8; 3]) -> bool {
///         left.eq_ignore_ascii_case(right)
///     }
/// }
///
/// let mut gates = Table::with_hasher(100, 1, AnyCase)?;
/// gates.insert(*b"OSL", 14_u32)?;
/// assert_eq!(gates.get(b"osl"), Some(&14));
/// # Ok::<(), matchpool::Error>(())
/// ```
pub trait KeyHasher<K: ?Sized> {
    /// The hash of a key.
    fn hash(&self, key: &K) -> u64;

    /// Whether two keys are the same key.
    fn equal(&self, left: &K, right: &K) -> bool;
}

/// Marks a table that hashes and compares the bytes of its keys. The type has no values.
#[derive(Clone, Copy, Debug)]
pub enum Bitwise {}

impl<K: ?Sized> KeyHasher<K> for Bitwise {
    fn hash(&self, _: &K) -> u64 {
        match *self {}
    }

    fn equal(&self, _: &K, _: &K) -> bool {
        match *self {}
    }
}

/// What makes one table's hash differ from another's.
#[derive(Clone, Copy)]
pub(crate) struct Salt {
    secrets: [u64; 2],
    /// The same in every table. As a field it becomes an operand, where a constant would take an instruction.
    factor: u64,
}

impl Salt {
    pub(crate) const fn new(secrets: [u64; 2]) -> Self {
        Self { secrets, factor: 0x9e37_79b9_7f4a_7c15 }
    }

    pub(crate) fn secrets(&self) -> [u64; 2] {
        self.secrets
    }
}

#[inline(always)]
fn fold(left: u64, right: u64) -> u64 {
    let product = u128::from(left) * u128::from(right);
    product as u64 ^ (product >> 64) as u64
}

#[inline(always)]
pub(super) fn of_word(word: u64, salt: &Salt) -> u64 {
    fold(word ^ salt.secrets[0], salt.factor)
}

/// All keys of a table have one length, so the length is not hashed and reads may overlap.
#[inline(always)]
pub(super) fn of_bytes(key: &[u8], salt: &Salt) -> u64 {
    let len = key.len();
    let word = |at: usize| u64::from_le_bytes(chunk(key, at));
    let half = |at: usize| u64::from(u32::from_le_bytes(chunk(key, at)));
    match len {
        8 => of_word(word(0), salt),
        4 => of_word(half(0), salt),
        0..4 => of_word(key.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)), salt),
        5..8 => of_word(half(0) | half(len - 4) << 32, salt),
        _ => {
            let absorb = |state: u64, low: usize, high: usize| fold(word(low) ^ state, word(high) ^ salt.secrets[1]);
            let state =
                (0..(len - 1) / 16).fold(salt.secrets[0], |state, block| absorb(state, 16 * block, 16 * block + 8));
            // Those products had factors that nobody chose, and some of them mix badly.
            fold(absorb(state, len.saturating_sub(16), len - 8), salt.factor)
        }
    }
}

#[inline(always)]
fn chunk<const N: usize>(bytes: &[u8], at: usize) -> [u8; N] {
    let mut chunk = [0; N];
    chunk.copy_from_slice(&bytes[at..at + N]);
    chunk
}
