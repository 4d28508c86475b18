//! A sort in a few hundred bytes of code. The library's adds ten kilobytes to a program for each type that it sorts.

/// Shell's method, which is insertion for a short slice. It is not stable.
#[inline(never)]
pub(crate) fn sort_by_key<T: Copy, K: Ord>(values: &mut [T], key: impl Fn(T) -> K) {
    let mut gap = 1;
    if values.len() > 16 && !values.is_sorted_by_key(|&value| key(value)) {
        while gap < values.len() / 3 {
            gap = 3 * gap + 1;
        }
    }
    while gap > 0 {
        for mut place in gap..values.len() {
            let value = values[place];
            while place >= gap && key(value) < key(values[place - gap]) {
                values[place] = values[place - gap];
                place -= gap;
            }
            values[place] = value;
        }
        gap /= 3;
    }
}

#[inline]
pub(crate) fn sort<T: Copy + Ord>(values: &mut [T]) {
    sort_by_key(values, |value| value);
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    #[test]
    fn it_agrees_with_the_standard_library() {
        for length in [0, 1, 2, 16, 17, 100, 1000_u32] {
            let mut ours: Vec<u32> = (0..length).map(|it| it.wrapping_mul(2_654_435_761) % 97).collect();
            let mut theirs = ours.clone();
            super::sort(&mut ours);
            theirs.sort_unstable();
            assert_eq!(ours, theirs);
        }
    }
}
