use serde::Deserialize;
use serde::de::value::{Error, StrDeserializer, U32Deserializer};
use synthetic::{Species, Strength, Transformation};

#[test]
fn transformations_have_the_names_of_the_benchmarks_files() {
    let names = "isometry topology sampling scale localscale holes microholes noise shotnoise";
    assert_eq!(Transformation::ALL.map(Transformation::name).join(" "), names);
    for kind in Transformation::ALL {
        assert_eq!(kind.name().parse(), Ok(kind));
        assert_eq!(
            Transformation::deserialize(StrDeserializer::<Error>::new(kind.name())),
            Ok(kind)
        );
    }
}

#[test]
fn an_unknown_name_is_answered_with_the_known_ones() {
    let message = "unicorn".parse::<Species>().unwrap_err().to_string();
    assert!(message.contains("\"unicorn\"") && message.contains("human, dog, horse"), "{message}");
}

#[test]
fn a_strength_is_from_one_to_five_however_it_is_made() {
    for level in 0..8 {
        let expected = (1..=5).contains(&level).then_some(level);
        assert_eq!(Strength::new(level).map(Strength::get), expected);
        let read = Strength::deserialize(U32Deserializer::<Error>::new(level));
        assert_eq!(read.ok().map(Strength::get), expected);
    }
}
