use super::*;
use crate::engine::suite::{Checked, Invariants, Suite};

impl Invariants for Levels {
    fn check(&mut self, plane: &Plane) {
        self.length(plane);
        let mut layers: Vec<Vec<Id>> = Vec::new();
        for point in plane.points() {
            let is_below = |layer: &Vec<Id>| layer.iter().any(|&it| plane.y(it) < plane.y(point));
            let layer = layers.iter().rposition(is_below).map_or(0, |below| below + 1);
            layers.resize(layers.len().max(layer + 1), Vec::new());
            layers[layer].push(point);
        }
        let lens = self.list.iter().map(|index| self.levels[index as usize].len());
        assert!(lens.eq(layers.iter().map(Vec::len)));
        assert_eq!(self.points(), layers.concat());
    }
}

#[test]
fn every_edit_leaves_each_point_on_the_level_of_its_layer() {
    let stats = Suite { engine: || Checked(Levels::default()), epsilon: 0.0 }.random(60, 80);
    assert!(stats["level moves"] > 0, "{stats}");
}
