use super::*;
use crate::engine::suite::Suite;

/// Checks the invariants after every edit.
#[derive(Default)]
struct CheckedLevels(Levels);

impl CheckedLevels {
    fn check(&mut self, plane: &Plane) {
        self.0.length(plane);
        let mut layers: Vec<Vec<Id>> = Vec::new();
        for point in plane.points() {
            let is_below = |layer: &Vec<Id>| layer.iter().any(|&it| plane.y(it) < plane.y(point));
            let layer = layers.iter().rposition(is_below).map_or(0, |below| below + 1);
            layers.resize(layers.len().max(layer + 1), Vec::new());
            layers[layer].push(point);
        }
        let lens = self.0.list.iter().map(|index| self.0.levels[index as usize].len());
        assert!(lens.eq(layers.iter().map(Vec::len)));
        assert_eq!(self.0.points(), layers.concat());
    }
}

impl LisEngine for CheckedLevels {
    fn reset(&mut self, plane: &Plane) {
        self.0.reset(plane);
        self.check(plane);
    }

    fn insert(&mut self, plane: &Plane, point: Id) {
        self.0.insert(plane, point);
        self.check(plane);
    }

    fn remove(&mut self, plane: &Plane, point: Id) {
        self.0.remove(plane, point);
        self.check(plane);
    }

    fn length(&mut self, plane: &Plane) -> usize {
        self.0.length(plane)
    }

    fn witness(&mut self, plane: &Plane) -> Vec<Id> {
        self.0.witness(plane)
    }

    fn count(&self, stats: &mut Stats) {
        self.0.count(stats);
    }
}

#[test]
fn every_edit_leaves_each_point_on_the_level_of_its_layer() {
    let stats = Suite { engine: CheckedLevels::default, epsilon: 0.0 }.random(60, 80);
    assert!(stats["level moves"] > 0, "{stats}");
}
