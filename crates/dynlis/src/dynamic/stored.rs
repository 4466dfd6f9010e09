//! The stored form of a [`DynamicLis`]: a version, the options and the values.
//!
//! No engine's insides are stored, so engines can change without a new version. The order of the
//! fields is part of the format, as some serializers drop their names.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Builder, DynamicLis};
use crate::Error;

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(rename = "DynamicLis", deny_unknown_fields)]
struct Stored<T> {
    #[serde(deserialize_with = "known_version")]
    version: u32,
    order: String,
    engine: String,
    epsilon: Option<f64>,
    seed: Option<u64>,
    failure_probability: f64,
    paper_parameters: bool,
    values: Vec<T>,
}

/// Refuses another version at once, before its fields can fail with a less telling message.
fn known_version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match u32::deserialize(deserializer)? {
        VERSION => Ok(VERSION),
        other => Err(D::Error::custom(format_args!(
            "the sequence has format version {other}; this dynlis reads {VERSION}"
        ))),
    }
}

impl<T: PartialOrd> Stored<T> {
    fn build(self) -> Result<DynamicLis<T>, Error> {
        let builder = Builder::new()
            .order(self.order.parse()?)
            .engine(self.engine.parse()?)
            .failure_probability(self.failure_probability)
            .paper_parameters(self.paper_parameters);
        let builder = self.epsilon.map_or(builder, |epsilon| builder.epsilon(epsilon));
        self.seed.map_or(builder, |seed| builder.seed(seed)).build(self.values)
    }
}

/// Stores a format version, the options and the values, in O(n). Needs the feature `serde`.
///
/// JSON has no NaN or infinity: floats that may hold them need a format that does.
///
/// ```
/// use dynlis::DynamicLis;
///
/// let text = serde_json::to_string(&DynamicLis::from([7, 2, 4]))?;
/// assert_eq!(serde_json::from_str::<DynamicLis<i32>>(&text)?.lis_len(), 2);
/// # Ok::<(), serde_json::Error>(())
/// ```
impl<T: Serialize> Serialize for DynamicLis<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let options = self.options();
        let stored = Stored {
            version: VERSION,
            order: options.get_order().to_string(),
            engine: options.get_engine().to_string(),
            epsilon: options.get_epsilon(),
            seed: options.get_seed(),
            failure_probability: options.get_failure_probability(),
            paper_parameters: options.get_paper_parameters(),
            values: self.iter().collect(),
        };
        stored.serialize(serializer)
    }
}

/// Builds the sequence again, in O(n log n), and refuses an unknown version or bad options. Needs
/// the feature `serde`.
impl<'de, T: Deserialize<'de> + PartialOrd> Deserialize<'de> for DynamicLis<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Stored::deserialize(deserializer)?.build().map_err(D::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Engine, Order};

    /// Written by version 1, and never to be changed.
    const FIXTURE: &str = include_str!("../../tests/fixtures/sequence-v1.json");

    fn load(text: &str) -> Result<DynamicLis<i64>, String> {
        serde_json::from_str(text).map_err(|error| error.to_string())
    }

    #[test]
    fn the_fixture_loads_and_is_written_back_unchanged() {
        let seq = load(FIXTURE).unwrap();
        let options = Builder::new().order(Order::NonDecreasing).engine(Engine::Levels);
        let options = options.epsilon(0.25).seed(7).failure_probability(0.001);
        assert_eq!(seq.options(), options.paper_parameters(true));
        assert!(seq.iter().eq(&[i64::MIN, 7, 2, 4, 4, i64::MAX]));
        assert_eq!(seq.lis_len(), 5);
        assert_eq!(serde_json::to_string(&seq).unwrap(), FIXTURE.trim_end());
    }

    #[test]
    fn an_edited_sequence_comes_back_ready_for_edits() {
        let mut seq: DynamicLis<i64> = (0..100).collect();
        seq.reverse_range(10..60);
        let mut copy = load(&serde_json::to_string(&seq).unwrap()).unwrap();
        assert_eq!((&copy, copy.options()), (&seq, seq.options()));
        copy.push(100);
        assert_eq!(copy.lis_len(), 52);
    }

    #[test]
    fn damage_is_named() {
        for (good, bad, cause) in [
            ("\"version\":1", "\"version\":2,\"more\":0", "format version 2"),
            ("\"version\":1,", "", "missing field `version`"),
            ("levels", "magic", "unknown name \"magic\""),
            ("0.25", "1.25", "epsilon must lie"),
            ("epsilon", "epsylon", "unknown field `epsylon`"),
        ] {
            let message = load(&FIXTURE.replace(good, bad)).unwrap_err();
            assert!(message.contains(cause), "{message}");
        }
    }
}
