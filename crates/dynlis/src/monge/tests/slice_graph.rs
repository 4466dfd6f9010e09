use std::collections::{HashMap, VecDeque};

use fastrand::Rng;

use super::{numbers, outside_cases};
use crate::monge::cut_path::{CutPath, GridPoint};
use crate::monge::slice_graph::SliceGraph;
use crate::monge::solver::{Distances, Effort, LEAF_SIDE};

/// The vertices of a path, found by walking it.
fn vertices(path: &CutPath) -> Vec<GridPoint> {
    let (mut x, mut y) = (0, path.height);
    let mut vertices = vec![(x, y)];
    for _ in 0..path.steps() {
        if path.levels.get(x as usize) == Some(&y) {
            x += 1
        } else {
            y -= 1
        }
        vertices.push((x, y));
    }
    vertices
}

/// Shortest paths in the explicit graph, by 0-1 breadth-first search.
fn shortest_paths(graph: SliceGraph, source: GridPoint) -> HashMap<GridPoint, i64> {
    let (entry, exit) = (vertices(graph.entry), vertices(graph.exit));
    let is_vertex = |(x, y): GridPoint| {
        let diagonal = (x as usize + graph.entry.height as usize).wrapping_sub(y as usize);
        diagonal < entry.len() && (entry[diagonal].0..=exit[diagonal].0).contains(&x)
    };
    let (mut distances, mut queue) = (HashMap::new(), VecDeque::from([(source, 0)]));
    while let Some(((x, y), distance)) = queue.pop_front() {
        if !is_vertex((x, y)) || distances.contains_key(&(x, y)) {
            continue;
        }
        distances.insert((x, y), distance);
        let (left, down) = (x.wrapping_sub(1), y.wrapping_sub(1));
        queue.extend([(x + 1, y), (x, y + 1), (left, y), (x, down)].map(|to| (to, distance + 1)));
        for (cell, to) in [((x, y), (x + 1, y + 1)), ((left, down), (left, down))] {
            if graph.points.binary_search(&cell).is_ok() {
                queue.push_front((to, distance));
            }
        }
    }
    distances
}

fn check_random_slice(width: u32, height: u32, source_stride: usize, rng: &mut Rng) {
    let mut levels = |range: std::ops::RangeInclusive<u32>| {
        let mut levels: Vec<u32> = (0..width).map(|_| rng.u32(range.clone())).collect();
        levels.sort_unstable_by(|a, b| b.cmp(a));
        levels
    };
    let spread = [height, height / 2, 0][(width + height) as usize % 3];
    let (a, b) = (levels(0..=spread), levels(height - spread..=height));
    let (low, high) = a.iter().zip(&b).map(|(&a, &b)| (a.min(b), a.max(b))).unzip();
    let (entry, exit) = (&CutPath { height, levels: low }, &CutPath { height, levels: high });
    let sparsity = rng.u32(1..=width + 2);
    let column = |x: u32| (entry.levels[x as usize]..exit.levels[x as usize]).map(move |y| (x, y));
    let points: Vec<GridPoint> =
        (0..width).flat_map(column).filter(|_| rng.u32(..sparsity) == 0).collect();
    let graph = SliceGraph { entry, exit, points: &points };

    let oracles =
        [1, 5, LEAF_SIDE].map(|leaf_side| Distances::new(graph, leaf_side, &mut Effort::default()));
    for (from, source) in (0..).zip(vertices(entry)).step_by(source_stride) {
        assert_eq!(entry.vertex(from), source);
        let expected = shortest_paths(graph, source);
        for (to, target) in (0..).zip(vertices(exit)) {
            for oracle in &oracles {
                assert_eq!(oracle.between(from, to), expected[&target], "{entry:?} {exit:?}");
            }
        }
    }
}

#[test]
fn distances_are_shortest_paths_in_the_explicit_graph() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..600 {
        check_random_slice(rng.u32(..12), rng.u32(..12), 1, &mut rng);
    }
    for _ in 0..12 {
        check_random_slice(rng.u32(30..100), rng.u32(30..100), 9, &mut rng);
    }
}

#[test]
#[ignore = "reads DYNLIS_OUTSIDE_DATA"]
fn library_checker_prefix_substring_lcs() {
    for (input, output) in outside_cases("prefix_substring_lcs") {
        let parts: Vec<&str> = input.splitn(4, '\n').map(str::trim).collect();
        let (rows, columns) = (parts[1].as_bytes(), parts[2].as_bytes());
        let (queries, answers) = (numbers(parts[3]), numbers(&output));
        assert_eq!(queries.len(), 3 * answers.len());
        let mut checked = 0;
        for prefix in (0..=rows.len()).rev().step_by(1 + rows.len() / 20) {
            let matches = |x: usize| {
                let same = (0..prefix).filter(move |&y| rows[y] == columns[x]);
                same.map(move |y| (x as u32, y as u32))
            };
            let points: Vec<GridPoint> = (0..columns.len()).flat_map(matches).collect();
            let height = prefix as u32;
            let [entry, exit] =
                &[0, height].map(|level| CutPath { height, levels: vec![level; columns.len()] });
            let graph = SliceGraph { entry, exit, points: &points };
            let oracles =
                [50, LEAF_SIDE].map(|side| Distances::new(graph, side, &mut Effort::default()));
            for (query, &lcs) in queries.chunks(3).zip(&answers).filter(|q| q.0[0] == prefix) {
                let (from, to) = (query[1] as u32, query[2] as u32);
                let expected = i64::from(height + to - from) - 2 * lcs as i64;
                assert!(oracles.iter().all(|o| o.between(from + height, to) == expected));
                checked += 1;
            }
        }
        assert!(checked > 0);
    }
}
