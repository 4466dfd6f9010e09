//! The stored form of a [`DynamicLis`]: a version, the options and the values.
//!
//! No engine's insides are stored, so engines can change without a new version. The order of the
//! fields is part of the format, as some serializers drop their names.
//!
//! Version 2 has the fields of version 1, and adds the depth to the engine's name, as in `grid:2`.
//! It is written only for options that version 1 cannot hold, so older releases open all the rest.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Builder, DynamicLis};

const LATEST_VERSION: u32 = 2;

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
        version @ 1..=LATEST_VERSION => Ok(version),
        other => Err(D::Error::custom(format_args!(
            "the sequence has format version {other}; this dynlis reads 1 to {LATEST_VERSION}"
        ))),
    }
}

/// What `options` come back as from version 1. Under it, the paper's parameters left a grid plain.
fn as_in_version_1(options: Builder) -> Builder {
    let mut options = options.depth(1);
    if options.paper_depth().is_some() {
        options.depth = None;
    }
    options
}

impl<T: PartialOrd> Stored<T> {
    fn build(self) -> Result<DynamicLis<T>, Box<dyn std::error::Error>> {
        let (engine, depth) = match self.engine.split_once(':') {
            _ if self.version == 1 => (&*self.engine, None),
            Some((engine, depth)) => (engine, Some(depth.parse()?)),
            None => return Err("the engine has no depth".into()),
        };
        let builder = Builder::new()
            .order(self.order.parse()?)
            .engine(engine.parse()?)
            .failure_probability(self.failure_probability)
            .paper_parameters(self.paper_parameters);
        let builder = self.epsilon.map_or(builder, |epsilon| builder.epsilon(epsilon));
        let builder = depth.map_or(as_in_version_1(builder), |depth| builder.depth(depth));
        Ok(self.seed.map_or(builder, |seed| builder.seed(seed)).build(self.values)?)
    }
}

/// Stores a format version, the options and the values, in O(n). Needs the feature `serde`.
///
/// JSON has no NaN or infinity: floats that may hold them need a format that does.
///
/// # Examples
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
        let (version, engine) = match options.depth {
            Some(depth) if options != as_in_version_1(options) => {
                (2, format!("{}:{depth}", options.get_engine()))
            }
            _ => (1, options.get_engine().to_string()),
        };
        let stored = Stored {
            version,
            order: options.get_order().to_string(),
            engine,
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

    /// Written by version 2, and never to be changed.
    const FIXTURE_2: &str = include_str!("../../tests/fixtures/sequence-v2.json");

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
    fn the_papers_grid_keeps_its_depth() {
        let seq = load(FIXTURE_2).unwrap();
        let options = Builder::new().engine(Engine::Grid).epsilon(0.125).paper_parameters(true);
        assert_eq!(seq.options(), options.depth(2));
        assert!(seq.iter().eq(&[7, 2, 4, 1, 9]));
        assert_eq!((seq.lis_len(), seq.stats()["redraws at depth 2"]), (3, 1));
        assert_eq!(serde_json::to_string(&seq).unwrap(), FIXTURE_2.trim_end());
        for options in [options, options.depth(4), Builder::new().depth(3)] {
            let text = serde_json::to_string(&options.build([1]).unwrap()).unwrap();
            assert_eq!(load(&text).unwrap().options(), options);
        }
    }

    #[test]
    fn a_grid_of_version_1_opens_at_any_length_and_stays_plain() {
        let values: String = (0..5000).map(|value| format!("{value},")).collect();
        let text = FIXTURE.replace("levels", "grid").replace("7,2,4,4,", &values);
        let mut seq = load(&text).unwrap();
        assert!(seq.options().get_paper_parameters() && seq.options().get_depth() == 0);
        assert_eq!(serde_json::to_string(&seq).unwrap(), text.trim_end());
        seq.push(i64::MAX);
        assert!(seq.len() == 5003 && seq.lis_bounds().contains(&5003));
        assert_eq!(seq.stats()["packing answers"], 1);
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
            ("\"version\":1", "\"version\":3,\"more\":0", "format version 3"),
            ("\"version\":1", "\"version\":2", "the engine has no depth"),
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
