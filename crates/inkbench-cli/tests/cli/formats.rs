//! Files that cannot be checked: each gives exit 2, with its name and the cause.

#![cfg(test)]

use std::io::{Cursor, Write};

use rstest::rstest;

use crate::folder::Folder;

fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        let options = zip::write::SimpleFileOptions::default();
        archive.start_file(name, options).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A `.sal` whose directory gives its one channel as 4 GB.
fn huge_sal() -> Vec<u8> {
    let mut file = zip(&[("meta.json", b"{}"), ("digital-0.bin", b"<SALEAE>")]);
    let entry = file.windows(4).rposition(|it| it == b"PK\x01\x02").unwrap();
    file[entry + 24..entry + 28].copy_from_slice(&4_000_000_000_u32.to_le_bytes());
    file
}

const DSL: &[u8] = b"[header]\nsamplerate = 1 MHz\ntotal samples = 99\nprobe0 = SCK\nprobe1 = MOSI";
const ENDLESS_DSL: &[u8] = b"[header]\nsamplerate = 1 MHz\ntotal samples = 9999999999999999";

#[rstest]
#[case::empty("", "is empty")]
#[case::corrupt(b"\x7FELF\0\0\x01\0\0", "neither a trace nor a capture")]
#[case::truncated(zip(&[("header", DSL)])[..60].to_vec(), "cut short")]
#[case::other_archive(zip(&[("photo.png", b"")]), "not a capture")]
#[case::workbook(zip(&[("xl/workbook.xml", b"")]), "workbook")]
#[case::decoders_table(
    "name,type,start_time,duration\nSPI,enable,7.9,0.1\n",
    "decoder's table"
)]
#[case::sal_bomb(huge_sal(), "limit of 1024 MiB")]
#[case::meta_bomb(zip(&[("meta.json", &vec![b' '; 9 << 20])]), "over the limit")]
#[case::session_bomb(zip(&[("metadata", &vec![b' '; 2 << 20]), ("version", b"2")]), "over the limit")]
#[case::block_bomb(zip(&[("header", DSL), ("L-0/0", &vec![0; 9 << 20])]), "over the limit")]
#[case::absurd_count(zip(&[("header", ENDLESS_DSL)]), "over the limit")]
#[case::absurd_export([&b"<SALEAE>"[..], &[0; 28], &[0xFF; 8]].concat(), "cut short")]
#[case::endless_row("0,".repeat(200_000), "over the limit")]
#[case::endless_titles("a,b\n".repeat(2000), "no row of levels")]
#[case::endless_word(format!("$comment {}", "1".repeat(300_000)), "over the limit")]
#[case::no_clock("Time [s],D0,D1\n0,0,0\n0.1,0,1\n0.2,0,0\n", "the clock")]
#[case::still_clock("Time [s],SCK,MOSI,DC\n0,0,0,0\n0.1,0,1,0\n", "clock")]
fn a_file_that_cannot_be_checked_gives_exit_2(#[case] file: impl AsRef<[u8]>, #[case] cause: &str) {
    let folder = Folder::new();
    folder.write("dropped", file);
    for command in ["check dropped --panel gde029", "decode dropped --to words"] {
        let (code, out, err) = folder.run(command);
        let err = err.replace('│', " ");
        let err = err.split_whitespace().collect::<Vec<_>>().join(" ");
        assert_eq!((code, out.as_str()), (2, ""), "{err}");
        assert!(err.contains("dropped:") && err.contains(cause), "{err}");
    }
}

#[test]
fn a_folder_without_an_export_is_refused() {
    let (code, _, err) = Folder::new().run("decode .");
    assert!(code == 2 && err.contains("is a folder"), "{err}");
}
