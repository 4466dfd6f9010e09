use std::cmp::Ordering;

use super::decimal::POWERS;
use super::*;

fn read(parser: &mut Parser, text: &str) -> Result<Value, Fault> {
    parser.parse(text.as_bytes()).map(Value::from_cell)
}

fn value(text: &str) -> Value {
    read(&mut Parser::default(), text).unwrap_or_else(|fault| panic!("{text}: {fault:?}"))
}

#[test]
fn a_value_leaves_option_its_niche() {
    assert_eq!(size_of::<Option<Value>>(), 16);
}

#[test]
fn values_compare_exactly() {
    let rising = "-inf -1e8000 -9223372036854775809 -9223372036854775808 -1.5 -1e-8000 0 1e-8000 0.1 \
        0.1000000000000000000000000000000001 1 9007199254740992 9007199254740992.5 9007199254740993 \
        9223372036854775807 18446744073709551615 18446744073709551616 1e400 9.9e8000 inf";
    let values: Vec<Value> = rising.split(' ').map(value).collect();
    for (i, a) in values.iter().enumerate() {
        assert_eq!(Value::from(Decimal::from(*a)), *a);
        for (j, b) in values.iter().enumerate() {
            assert_eq!(a.partial_cmp(b), Some(i.cmp(&j)));
            assert_eq!(
                [a < b, a <= b, a > b, a >= b, a == b],
                [i < j, i <= j, i > j, i >= j, i == j]
            );
        }
    }
}

#[test]
fn a_missing_value_compares_with_nothing() {
    for word in ["", "NA", "n/a", "NaN", "null", "None", "#N/A", "#DIV/0!", "-", "\\N", "\u{a0}"] {
        for (a, b) in
            [(value(word), value(word)), (value(word), value("inf")), (value("1"), value(word))]
        {
            assert_eq!(a.partial_cmp(&b), None);
            assert_eq!([a.lt(&b), a.le(&b), a.gt(&b), a.ge(&b), a.eq(&b)], [false; 5]);
        }
    }
}

#[test]
fn spellings_of_one_value_are_equal() {
    let spellings = [
        "0|-0|0.00|-0e5|+0|0,0",
        "-1234.5|-1.2345e3|-1,234.5|-1.234,5|−1234.5|(1234.5)|1234.5-|-1'234.50|-1\u{a0}234,5|-1 234,5|-$1,234.50|$-1234.5|-1234,5 €|-1234.5 kg|-１２３４.５",
        "1234567|1,234,567|1.234.567|12,34,567|1_234_567|001234567|1234567.|1234567.0000000000000000000000000000000000000000",
        "0.5|.5|0,5|0.500|0,500|5E-1",
        "1112912023|2005-04-07T22:13:43Z|2005-04-08 03:43:43+05:30|2005-04-07T15:13:43.000-0700|20050407T221343Z|Thu Apr 7 15:13:43 2005 -0700|Thu, 07 Apr 2005 22:13:43 GMT|07/Apr/2005:22:13:43 +0000|2005-04-08T00:13:43+02:00[Europe/Paris]|2005-04-07 22:13:43 UTC|April 7th, 2005 3:13:43 PM PDT",
        "2024-01-31|31/01/2024|1/31/2024|31.01.2024|2024/1/31|31 Jan 2024|31-Jan-24|1/31/24 12:00 AM|2024年1月31日|2024-01-30T24:00",
        "2024-02-01|01.02.2024|2024-02|Feb 2024",
        "-0.5|1969-12-31T23:59:59.5Z",
        "47100|13:05|1:05:00 pm",
    ];
    for group in spellings {
        let first = value(group.split('|').next().unwrap());
        group.split('|').for_each(|text| assert_eq!(value(text), first, "{text}"));
    }
}

#[test]
fn what_is_not_a_value_is_refused() {
    let texts = "12x|x12|1.2.3|1,2,3|1 2|5 100|--1|+-1|(-1)|1e|e5|0x10|10²|½|1.5B|5x|1s30m|1,|1e9999|1e99999999999|true|\
        2024-02-30|2024-13-01|31/31/2024|2024-01-01T25:00|2024-01-01T10:61|2024-01-01 10:00 IST|\
        0.10000000000000000000000000000000001";
    for text in texts.split('|') {
        assert!(matches!(read(&mut Parser::default(), text), Err(Fault::Bad(_))), "{text}");
    }
}

#[test]
fn an_earlier_cell_settles_a_doubt() {
    let cases = [
        ("1,234", Doubt::Comma, "2,5", "1.2340"),
        ("1,234", Doubt::Comma, "2.5", "1234"),
        ("1.234", Doubt::Point, "2,5", "1234"),
        ("01/02/2024", Doubt::Date, "13/01/2024", "2024-02-01"),
        ("01/02/2024", Doubt::Date, "01/13/2024", "2024-01-02"),
    ];
    for (text, doubt, earlier, meant) in cases {
        let parser = &mut Parser::default();
        assert_eq!(read(parser, text), Err(Fault::Doubt(doubt)));
        read(parser, earlier).unwrap();
        assert_eq!(read(parser, text), Ok(value(meant)));
    }
}

#[test]
fn a_cell_that_breaks_the_conventions_is_refused() {
    let cases = [
        ("1.5", "2,5"),
        ("1,5", "2.5"),
        ("1", "2024-01-01"),
        ("2024-01-01", "1"),
        ("2024-01-01T00:00Z", "2024-01-01T00:00"),
        ("13/01/2024", "01/13/2024"),
        ("5 kg", "6 g"),
        ("5 s", "6 kB"),
        ("500m", "2"),
        ("2", "5s"),
        ("$5", "€6"),
        ("50%", "0.6"),
    ];
    for (first, second) in cases {
        let parser = &mut Parser::default();
        read(parser, first).unwrap();
        assert!(matches!(read(parser, second), Err(Fault::Bad(_))), "{first} then {second}");
    }
}

#[test]
fn the_fast_path_agrees_with_the_general_one_and_with_integers() {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut primed = Parser::default();
    read(&mut primed, "0.5").unwrap();
    let mut previous = (0, value("0"));
    for _ in 0..20_000 {
        let (mantissa, places) = ((i128::from(rng.i64(..)) * 20) >> rng.u32(..68), rng.usize(..12));
        let text = Decimal { mantissa, exponent: -(places as i32) }.to_string();
        let fast = read(&mut primed, &text).unwrap();
        assert_eq!(fast, value(&format!("{mantissa}e-{places}")), "{text}");
        let scaled = mantissa * POWERS[12 - places];
        let expected: Ordering = scaled.cmp(&previous.0);
        assert_eq!(fast.partial_cmp(&previous.1), Some(expected));
        previous = (scaled, fast);
    }
}
