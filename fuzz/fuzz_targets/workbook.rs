//! Workbooks: an xls file as it is, or else XML inside an archive, whose checksums would stop
//! the fuzzer.

#![no_main]

use std::io::{Cursor, Write};

use dynlis_fuzz::check_lis;

const CALLS: [&str; 3] =
    ["--print kept --column v", "--print values --column 2 --by 1", "--print dropped"];

fn zip(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, content) in parts {
        archive.start_file(*name, stored).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    if file.starts_with(b"\xd0\xcf\x11\xe0") {
        check_lis(&CALLS, file);
    } else if file.starts_with(b"<office") {
        check_lis(&CALLS, &zip(&[("mimetype", b""), ("content.xml", file)]));
    } else {
        let relations = |kind: &str, target: &str| {
            let kind = format!(
                "http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}"
            );
            format!(
                r#"<Relationships><Relationship Id="a" Type="{kind}" Target="{target}"/></Relationships>"#
            )
        };
        let (outer, inner) = (
            relations("officeDocument", "xl/workbook.xml"),
            relations("worksheet", "worksheets/s.xml"),
        );
        let parts = [
            ("_rels/.rels", outer.as_bytes()),
            ("xl/_rels/workbook.xml.rels", inner.as_bytes()),
            (
                "xl/workbook.xml",
                br#"<workbook><sheets><sheet name="S" r:id="a"/></sheets></workbook>"#,
            ),
            ("xl/worksheets/s.xml", file),
        ];
        check_lis(&CALLS, &zip(&parts));
    }
});
