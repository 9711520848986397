use super::*;
use proptest::prelude::*;

/// Every kernel that this CPU runs, whether or not it passed the start-up comparison.
fn kernels() -> Vec<Combine> {
    let kernels = std::iter::once(portable::combine as Combine);
    #[cfg(target_arch = "x86_64")]
    let kernels = kernels.chain(x86::detect().map(VectorPath::combine));
    kernels.collect()
}

fn by_definition(moduli: &[Modulus], terms: &[Term<'_>], span: Range<u32>) -> Vec<Cell> {
    let residue = |index: u32, group: usize, lane: usize| {
        let prime = moduli[group].primes.0[lane];
        let product = |term: &Term<'_>| {
            let cell =
                term.cells.get(index.checked_sub(term.first)? as usize * moduli.len() + group)?;
            Some(u128::from(cell.0[lane]) * u128::from(term.weight[group].0[lane]))
        };
        let sum = terms.iter().filter_map(product).sum::<u128>() % u128::from(prime);
        primes::multiply(sum as u32, primes::inverse(prime.wrapping_neg() % prime, prime), prime)
    };
    let places = span.flat_map(|index| (0..moduli.len()).map(move |group| (index, group)));
    places
        .map(|(index, group)| Cell(std::array::from_fn(|lane| residue(index, group, lane))))
        .collect()
}

proptest! {
    #![proptest_config(crate::testing::seeded(128))]

    #[test]
    fn every_path_matches_the_definition(
        runs in prop::collection::vec((0..10u32, 0..12u32, any::<u32>()), 0..100),
        // Terms that start together fill a reduction; others start and end inside a block.
        stagger in prop::sample::select(vec![1u32, 3, 10]),
        // A spread of 1 makes every residue p - 1, the worst case for overflow.
        spread in prop::sample::select(vec![1u32, 1 << 10, 1 << 28]),
        (start, end, width) in (0..3u32, 3..24u32, 1..=MAX_WIDTH),
    ) {
        let moduli: Vec<_> = primes::groups().take(width).map(Modulus::new).collect();
        let cells = |seed: u32, len: u32| -> Vec<Cell> {
            let residue = move |p: u32, i: u32| p - 1 - seed.wrapping_mul(p ^ (i * 7919)) % spread;
            (0..len).flat_map(|i| moduli.iter().map(move |m| Cell(m.primes.0.map(|p| residue(p, i))))).collect()
        };
        let data: Vec<_> = runs.iter().map(|&(first, len, seed)| (first % stagger, len, cells(seed, len), cells(!seed, 1))).collect();
        let terms: Vec<_> = data.iter().map(|(first, len, cells, weight)| Term { first: *first, len: *len, cells, weight }).collect();
        for combine in kernels() {
            let mut out = Vec::new();
            combine(&moduli, &terms, start..end, &mut out);
            prop_assert_eq!(&out, &by_definition(&moduli, &terms, start..end));
        }
    }
}

#[test]
fn the_start_up_comparison_rejects_a_broken_path() {
    let broken = VectorPath {
        name: "broken",
        combine: |moduli, terms, span, out| portable::combine(moduli, &terms[1..], span, out),
    };
    assert!(!broken.matches_portable());
    assert_eq!(VectorPath::available().len(), kernels().len());
}
