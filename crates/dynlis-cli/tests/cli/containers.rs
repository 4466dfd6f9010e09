//! Compressed files, archives, workbooks and Parquet.

use std::io::{Cursor, Write};

use rust_xlsxwriter::{Format, Formula, Workbook};
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::run::{Folder, Outcome, gzip, run};

const TABLE: &[u8] = b"g,v\na,3\nb,1\nc,2\n";

fn file(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/cli/files/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn zip(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Runs `lis` on a named file and on a pipe, which must agree.
#[track_caller]
fn lis(flags: &str, bytes: &[u8]) -> Outcome {
    let named = Folder::new().with("f", bytes).run(&format!("lis f {flags}"), "");
    let piped = run(&format!("lis {flags}"), bytes);
    assert_eq!((named.status, &named.bytes), (piped.status, &piped.bytes), "{}", piped.stderr);
    named
}

#[test]
fn packed_files_are_read_whole_and_within_the_limit() {
    let skippable = [b"\x50\x2a\x4d\x18\x01\0\0\0x", &file("two-frames.csv.zst")[..]].concat();
    let with_litter = zip(&[("d/t.csv", TABLE), ("__MACOSX/d/._t.csv", b"x")]);
    let files = ["two-frames.csv.zst", "two-streams.csv.xz", "two-streams.csv.bz2"].map(file);
    for packed in files.into_iter().chain([skippable, with_litter]) {
        assert_eq!(lis("-c v -p kept", &packed).answers(), "g,v b,1 c,2");
        lis("-c v --max-unpacked 15", &packed).assert_refusal(1, "--max-unpacked");
        lis("-c v", &packed[..packed.len() / 2 + 9]).assert_refusal(1, "f: ");
    }
    assert_eq!(lis("-c v", &zip(&[("t.csv.gz", &gzip(TABLE))])).answers(), "2");
}

#[test]
fn a_wrong_checksum_is_refused() {
    let mut packed = file("two-frames.csv.zst");
    *packed.last_mut().unwrap() ^= 1;
    lis("-c v", &packed).assert_refusal(1, "checksum");
    let mut packed = zip(&[("t.csv", TABLE)]);
    let directory = packed.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    for sum in [14, directory + 16] {
        packed[sum] ^= 1;
    }
    lis("-c v", &packed).assert_refusal(1, "checksum");
}

#[test]
fn an_archive_of_several_files_names_them() {
    lis("", &zip(&[("a.csv", TABLE), ("b.csv", TABLE)]))
        .assert_refusal(1, "\"a.csv\" and \"b.csv\"");
    let tar = [&[0; 257][..], b"ustar\0", &[0; 249], &TABLE.repeat(500)].concat();
    lis("", &gzip(tar)).assert_refusal(1, "tar archive");
}

#[test]
fn merged_cells_formulas_and_far_cells_in_every_kind_of_workbook() {
    for name in ["far.xlsx", "far.xls.gz", "far.ods"] {
        // The limit leaves no room to fill the sheet up to its far cell.
        let outcome = run("lis -c v --by g --max-unpacked 5000000", file(name));
        assert!(outcome.answers().starts_with("a\t2 b\t2"), "{name}: {outcome:?}");
        run("lis -c f", file(name)).assert_refusal(1, ":2: the formula in column 3 has no stored");
    }
}

#[test]
fn a_zero_in_place_of_every_result_is_no_result() {
    let book = |results: [&str; 2]| {
        let mut book = Workbook::new();
        let sheet = book.add_worksheet();
        sheet.write_row(0, 0, ["g", "v"]).unwrap();
        sheet.merge_range(1, 0, 2, 0, "a", &Format::new()).unwrap();
        for (row, result) in (1..).zip(results) {
            sheet.write(row, 1, Formula::new("=ROW()-2").set_result(result)).unwrap();
        }
        book.save_to_buffer().unwrap()
    };
    lis("", &book(["0", "0"])).assert_refusal(1, "no stored result");
    assert_eq!(lis("-p kept", &book(["0", "1"])).answers(), "g,v a,0 a,1");
}

#[test]
fn a_nul_in_a_cell_is_no_missing_result() {
    let mut book = Workbook::new();
    book.add_worksheet().write_column(0, 0, ["v", "a\0\0b", "\0"]).unwrap();
    let kept = lis("-c v --type text -p kept", &book.save_to_buffer().unwrap());
    assert_eq!(kept.answers(), "v a\u{fffd}\u{fffd}b \u{fffd}");
}

#[cfg(feature = "parquet")]
#[test]
fn parquet_keeps_every_type_exact() {
    let types = file("types.parquet");
    let columns = [
        ("i", "9007199254740992 9007199254740993"),
        ("u", "5 9223372036854775808 18446744073709551614"),
        ("d", "-12345678901234567890.01 0.10"),
        ("f", "0.1 1.234"),
        ("g", "0.1 0.2 1.0"),
        ("h", "-3.0 1.0"),
        ("ts", "2023-11-14T22:13:20Z 2023-11-14T22:13:20.000000002Z"),
        ("day", "1960-01-01 2024-01-02"),
        ("tm", "00:00:00 23:00:00"),
        ("st.x", "1 2"),
        ("cat", "1K 2M 3G"),
    ];
    for (column, values) in columns {
        assert_eq!(run(&format!("lis -c {column} -p values"), &types).answers(), values);
    }
    let dropped = lis("-c u -p dropped", &types).answers();
    assert!(dropped.starts_with("i,u,d,f,g,h,ts,lt,day,tm,s,b,l,st.x,cat 9007199254740993,"));
    assert!(
        dropped.ends_with(",01:02:03.000005,\"a,\"\"b\"\"\",true,\"[1, 2]\",3,1K"),
        "{dropped}"
    );
    lis("-c l", &types).assert_refusal(1, "holds lists");
    lis("-c i", &types[..types.len() - 9]).assert_refusal(1, "damaged or cut short");
}

#[cfg(feature = "parquet")]
#[test]
fn parquet_reads_only_the_wanted_column_under_any_compression() {
    let mut codecs = file("codecs.parquet");
    for column in ["none", "snappy", "gzip", "zstd", "lz4", "brotli", "int96"] {
        assert_eq!(run(&format!("lis -c {column} -p indices"), &codecs).answers(), "2 3");
    }
    lis("-c zstd --max-unpacked 20", &codecs).assert_refusal(1, "--max-unpacked");
    // This is in the first column.
    codecs[5..30].fill(0xff);
    lis("-c none", &codecs).assert_refusal(1, "damaged");
    assert_eq!(lis("-c zstd", &codecs).answers(), "2");
}
