//! The half-edge counts against published terms and the other checks.

use super::super::fixtures::{published, quartic_column, residue, residues, triangle};
use super::super::residue::{inverse, multiply};
use super::super::{labeled_quartic, vertex_orbits};
use super::*;

const UNLIMITED: Limits = Limits { max_bytes: u64::MAX, stop: &|| false };

/// The cycle types of `order` vertices with no cycle longer than `longest`.
fn partitions(order: u32, longest: u32) -> Vec<Vec<(u32, u32)>> {
    let mut types = vec![Vec::new(); usize::from(order == 0)];
    for length in 1..=longest.min(order) {
        for count in 1..=order / length {
            for mut cycles in partitions(order - length * count, length - 1) {
                cycles.push((length, count));
                types.push(cycles);
            }
        }
    }
    types
}

fn by_vertex_orbits(degree: u32, cycles: &[(u32, u32)]) -> u64 {
    let state: Vec<_> =
        cycles.iter().flat_map(|&(length, count)| vec![(length, degree); count as usize]).collect();
    residue(&vertex_orbits::fixed(&state).unwrap())
}

#[test]
fn unlabeled_tables_match_the_published_triangle() {
    const ORDER: u32 = 15;
    let table = |degree| unlabeled(degree, ORDER, &UNLIMITED).unwrap();
    let tables: Vec<_> = (0..ORDER).map(table).collect();
    for (order, degree, count) in triangle("A051031").take_while(|row| row.0 <= ORDER) {
        let found = tables[degree as usize][order as usize];
        assert_eq!(found, residue(&count), "degree {degree}, order {order}");
    }
}

#[test]
fn the_quartic_table_matches_to_order_50() {
    let expected = [published("A033301"), quartic_column("unlabeled")].concat();
    assert_eq!(unlabeled(4, 50, &UNLIMITED), Ok(residues(&expected)));
}

#[test]
fn the_sweep_agrees_with_the_direct_counts_of_low_degrees() {
    for degree in [1, 2] {
        let swept = sweep::unlabeled(degree, 60, &Meter::new(&UNLIMITED));
        assert_eq!(swept, unlabeled(degree, 60, &UNLIMITED));
    }
}

#[test]
fn the_last_row_of_every_short_table_is_right() {
    for (id, is_labeled) in [("A051031", false), ("A059441", true)] {
        let count = if is_labeled { labeled } else { unlabeled };
        for (order, degree, expected) in triangle(id).take_while(|row| row.0 <= 10) {
            let table = count(degree, order, &UNLIMITED).unwrap();
            assert_eq!(table[order as usize], residue(&expected));
        }
    }
}

#[test]
fn labeled_counts_satisfy_the_differential_equation() {
    let expected = residues(&labeled_quartic::counts(60).unwrap());
    assert_eq!(fixed(4, &[(1, 60)], &UNLIMITED), Ok(expected[60]));
    assert_eq!(labeled(4, 60, &UNLIMITED), Ok(expected));
}

#[test]
fn fixed_counts_match_vertex_orbits_alone_and_together() {
    let types: Vec<_> = (0..=9).flat_map(|order| partitions(order, order)).collect();
    for degree in 0..=9 {
        let together = fixed_many(degree, &types, &UNLIMITED).unwrap();
        for (cycles, found) in types.iter().zip(together) {
            assert_eq!(found, by_vertex_orbits(degree, cycles), "{degree} {cycles:?}");
            assert_eq!(fixed(degree, cycles, &UNLIMITED), Ok(found));
        }
    }
}

#[test]
fn fixed_counts_average_to_the_published_count() {
    let types = partitions(24, 24);
    let values = fixed_many(4, &types, &UNLIMITED).unwrap();
    let terms = types.iter().zip(values).map(|(cycles, value)| {
        let factors = cycles.iter().flat_map(|&(a, m)| (1..=m).map(move |i| a * i));
        multiply(value, inverse(factors.map(u64::from).fold(1, multiply)))
    });
    assert_eq!(terms.fold(0, add), residue(&published("A033301")[24]));
}

#[test]
fn a_type_may_repeat_a_length_or_list_an_absent_one() {
    let untidy = fixed(3, &[(2, 1), (7, 0), (4, 1), (2, 2)], &UNLIMITED);
    assert_eq!(untidy, Ok(by_vertex_orbits(3, &[(4, 1), (2, 3)])));
}

#[test]
fn the_thread_count_changes_nothing() {
    let run = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
        pool.build().unwrap().install(|| unlabeled(5, 24, &UNLIMITED))
    };
    assert_eq!(run(1), run(3));
}

#[test]
fn extreme_arguments_are_answered_or_refused() {
    assert_eq!(unlabeled(u32::MAX, 2, &UNLIMITED), Ok(vec![1, 0, 0]));
    assert_eq!(labeled(0, 0, &UNLIMITED), Ok(vec![1]));
    assert_eq!(fixed(u32::MAX, &[(3, 2)], &UNLIMITED), Ok(0));
    assert_eq!(fixed(2, &[(0, 1)], &UNLIMITED), Err(CheckError::EmptyCycle));
    for refusal in [
        unlabeled(4, u32::MAX, &UNLIMITED).err(),
        unlabeled(1000, 5000, &UNLIMITED).err(),
        labeled(60, 200, &UNLIMITED).err(),
        fixed(4, &[(u32::MAX, u32::MAX); 3], &UNLIMITED).err(),
    ] {
        assert!(matches!(refusal, Some(CheckError::TooLarge(_))));
    }
}

#[test]
fn limits_end_a_computation() {
    let stopped = Limits { stop: &|| true, ..UNLIMITED };
    let cramped = Limits { max_bytes: 1 << 16, ..UNLIMITED };
    for (limits, error) in [(stopped, CheckError::Stopped), (cramped, CheckError::OutOfMemory)] {
        assert_eq!(unlabeled(4, 100, &limits), Err(error.clone()));
        assert_eq!(labeled(6, 100, &limits), Err(error.clone()));
        assert_eq!(fixed(6, &[(2, 20), (1, 20)], &limits), Err(error));
    }
}

#[test]
fn estimates_separate_the_quick_from_the_hopeless() {
    for estimate in [estimated_seconds, estimated_labeled_seconds] {
        for (degree, order) in [(0, 0), (2, 5000), (4, 50), (20, 24), (u32::MAX, 100)] {
            assert!(estimate(degree, order) < 5.0, "{degree} {order}");
        }
        for (degree, order) in [(12, 60), (6, 2000), (1000, 5000), (4, u32::MAX)] {
            assert!(estimate(degree, order) > 1e5, "{degree} {order}");
        }
    }
}
