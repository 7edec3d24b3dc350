use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rstest::rstest;

use super::*;
use crate::Source;

fn parse(source: &Source, column: Option<&str>) -> Result<Vec<String>, InputError> {
    packing_list::parse(source, column, &TableChoices::default())
}

fn list(text: &str) -> Result<Vec<String>, InputError> {
    parse(&Source::new("f", text), None)
}

#[rstest]
#[case::bare("007\nA2\n")]
#[case::one_column("S/N\r\n007\r\n\r\nA2")]
#[case::semicolons("Pos;Seriennummer;Gewicht\n1;007;7,35\n2;A2;7,4\n")]
#[case::declared("sep=;\nSERIAL NO.;a,b,c\n007;\nA2;\n")]
#[case::tabs("tray\tBarcode\n1\t007\n1\t A2 \n")]
#[case::titles("Serial numbers,\nOrder,17\n,\nSerial,Tray\n007,1\nA2,1\n")]
#[case::invisible("serial\n0\u{200b}07\u{1d}\n\u{202e}A2\n")]
#[case::two_pages("serial,tray\n007,1\nserial,tray\nA2,1\n")]
#[case::kept_as_text("serial,note\n=\"007\",\"two\nlines\"\nA2,\n")]
#[case::units("serial,mass\n,(g)\n007,7\nserial,mass\n,(g)\nA2,7\n")]
fn every_way_of_saving_reads_alike(#[case] text: &str) {
    assert_eq!(list(text).unwrap(), ["007", "A2"]);
}

#[rstest]
fn serial_numbers_stay_text(
    #[values("", "serial\n")] header: &str,
    #[values("A,B", "\"A,B\"")] comma: &str,
) {
    let text = format!("{header}007\n=1+1\n../x\n<b>\n{comma}\nÜnï\na\x1b[2J\nSUM-1\n");
    let serials = [
        "007", "=1+1", "../x", "<b>", "A,B", "Ünï", "a\x1b[2J", "SUM-1",
    ];
    assert_eq!(list(&text).unwrap(), serials);
}

#[rstest]
#[case("serial\nA1\n\n\n1.23E+11\n", 5, "has reformatted")]
#[case("serial;n\n1,23E+11;1\n", 2, "has reformatted")]
#[case("serial\n1234.0\n", 2, "has reformatted")]
#[case("serial\n\"1,234\"\n", 2, "has reformatted")]
#[case("serial\n#REF!\n", 2, "has reformatted")]
#[case("serial,mass\nA1,0,3\n", 2, "more cells")]
#[case("serial,mass,note\nA1,0,3,\n", 2, "more cells")]
#[case("serial,mass,\nA1,0,3\n", 2, "more cells")]
#[case("serial,a,b\nA1,1,2\nA2,1\n", 3, "2 of the header's 3")]
#[case("serial,n\nA1,1\n,2\n", 3, "no serial number")]
#[case("serial,note\nA1,\"5 inch\nA2,\n", 2, "never closed")]
#[case("serial,note\nA1,\"a\nA2,b\"\n", 2, "joins it to the rows")]
#[case("serial\nA1\nA2\nA1\n", 4, "on line 2 and again on line 4")]
#[case("serial,barcode\nA1,1\n", 1, "--column")]
#[case("code,tray\nA1,1\n", 1, "--column")]
#[case("Code\nA1\nA2\n", 1, "--column")]
#[case("serial,n\nA1,1\nA2,1\nChecked by QA,\n", 4, "does not look like")]
#[case(
    "Carton 1\nSN,Tray\nA1,1\nCarton 2\nSN,Tray,Remark\nB1,1,\n",
    3,
    "above the header"
)]
#[case("SN\nX-100-7\nSN,Tray\nB1,1\n", 2, "above the header")]
#[case("SN;Tray\nX-100-7;1\nSN,Tray,Note\nB1,1,\n", 2, "above the header")]
#[case("A1,1\nSN,Tray\nT1,1\n", 1, "above the header")]
#[case("SN,Tray\nA1,1\nS/N,Box\nB1,1\n", 3, "header differs")]
#[case("serial\nA1\na1\n", 3, "differ only in")]
#[case("007\n7\n", 2, "differ only in")]
#[case("serial\nA-01\nA1\n", 3, "differ only in")]
#[case("S/N,Panel ID\n1,GD001\n2,GD002\n", 1, "--column")]
#[case("S/N,Code\n1,690001\n2,690002\n", 1, "--column")]
#[case("serial,size (mm)\n,cm\nA1,1\n", 2, "one unit")]
#[case("serial,type\n,crack\nA1,none\n", 2, "no serial number")]
fn what_could_be_misread_is_refused(#[case] text: &str, #[case] line: usize, #[case] words: &str) {
    let error = list(text).unwrap_err();
    let said = format!("{error} {}", error.advice().unwrap());
    assert!(error.line() == Some(line) && said.contains(words), "{said}");
}

#[rstest]
#[case("S/N,Tray\n1,1\n2,2\n", None, ["1", "2"])]
#[case("S/N,ID\n1,GD1\n2,GD2\n", Some("S/N"), ["1", "2"])]
#[case("S/N,ID\n1,GD1\n2,GD2\n", Some("ID"), ["GD1", "GD2"])]
#[case("1-11\n11-1\n", None, ["1-11", "11-1"])]
#[case("A10\nA100\n", None, ["A10", "A100"])]
fn plain_numbers_can_be_serial_numbers(
    #[case] text: &str,
    #[case] column: Option<&str>,
    #[case] serials: [&str; 2],
) {
    assert_eq!(parse(&Source::new("f", text), column).unwrap(), serials);
}

#[rstest]
#[case::chinese_heading("产品序列号\nA0041\nA0042\n", 1)]
#[case::russian_heading("Серийный\nA0041\nA0042\n", 1)]
#[case::title("PO-2024-117\nA0041\nA0042\n", 1)]
#[case::total("serial\nA0041\nA0042\nTotal: 2 pcs\n", 4)]
#[case::chinese_total("serial\nA0041\nA0042\n共2件\n", 4)]
#[case::count("serial\nA0041\nA0042\n2\n", 4)]
#[case::french_total("bac,serial\n1,A0041\n1,A0042\nSomme,2\n", 4)]
#[case::empty_cell("tray,serial,mass\n1,A0041,7\n1,A0042,7\nRazem,,14\n", 4)]
#[case::subtotal("serial,n\nA0041,1\n小计,1\nA0042,1\n", 3)]
fn a_row_that_could_be_either_is_named_with_its_flag(#[case] text: &str, #[case] line: usize) {
    let error = list(text).unwrap_err();
    assert_eq!(error.line(), Some(line), "{error}");
    assert!(
        error
            .advice()
            .unwrap()
            .contains(&format!("`--skip-row {line}`"))
    );
    let skipped = vec![RowChoice(TableKind::PackingList, line)];
    let choices = TableChoices {
        skipped,
        ..TableChoices::default()
    };
    assert_eq!(
        packing_list::parse(&Source::new("f", text), None, &choices).unwrap(),
        ["A0041", "A0042"]
    );
}

#[test]
fn an_odd_row_can_be_kept() {
    let source = Source::new("f", "serial\nA1\nTotal\nA2\n");
    let choices = TableChoices {
        kept: vec![3],
        ..TableChoices::default()
    };
    assert_eq!(
        packing_list::parse(&source, None, &choices).unwrap(),
        ["A1", "Total", "A2"]
    );
}

#[test]
fn a_column_can_be_named() {
    let source = Source::new("f", "Serial,Our code\nA1,B1\n");
    assert_eq!(parse(&source, Some("our CODE")).unwrap(), ["B1"]);
    assert!(parse(&source, Some("theirs")).is_err());
}

#[rstest]
#[case(b"".to_vec(), "has no serial numbers")]
#[case(b"PK\x03\x04\x14\0\0\0".to_vec(), "cannot be read as a workbook")]
#[case(b"\xD0\xCF\x11\xE0\0\0".to_vec(), "is not a text file")]
#[case(vec![b'a'; records::MAX_TABLE_BYTES as usize + 1], "limit of 16384 KiB")]
fn a_file_that_is_no_list_is_refused(#[case] bytes: Vec<u8>, #[case] cause: &str) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let error = packing_list(file.path(), None, &TableChoices::default()).unwrap_err();
    assert!(error.to_string().contains(cause), "{error}");
}

#[rstest]
#[case("0,227", Some(0.227))]
#[case("35,25", Some(35.25))]
#[case("3E-01", Some(0.3))]
#[case("1,234", None)]
#[case("1.234,5", None)]
#[case("-1", None)]
#[case("NaN", None)]
fn decimals(#[case] text: &str, #[case] number: Option<f64>) {
    assert_eq!(decimal(text).ok(), number);
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn what_a_spreadsheet_writes_comes_back(
        rows in prop::collection::btree_map("[A-Z][0-9][a-zü,;\"=<']{0,6}", "[ -~]{0,12}", 1..20),
        separator in prop::sample::select(b",;\t".as_slice()),
        quote_all: bool,
    ) {
        let mut rows = rows;
        let mut seen = std::collections::HashSet::new();
        rows.retain(|serial, _| seen.insert(serial::essence(serial)));
        let style = if quote_all { csv::QuoteStyle::Always } else { csv::QuoteStyle::Necessary };
        let mut writer = csv::WriterBuilder::new().delimiter(separator).quote_style(style).from_writer(Vec::new());
        writer.write_record(["Serial", "Note"]).unwrap();
        for (serial, note) in &rows {
            writer.write_record([serial, note]).unwrap();
        }
        let source = Source::decode("f", &writer.into_inner().unwrap());
        let choices = TableChoices { kept: vec![rows.len() + 1], ..TableChoices::default() };
        prop_assert_eq!(packing_list::parse(&source, None, &choices).unwrap(), Vec::from_iter(rows.into_keys()));
    }

    #[test]
    fn any_text_is_read_or_has_a_way_out(text in "(serial|sep=|total|[,;\t\n\"= 1aü(]){0,24}") {
        match list(&text) {
            Ok(serials) => prop_assert!(serials.iter().all(|it| !it.is_empty() && !it.contains('\n'))),
            Err(error) => prop_assert!(error.advice().is_some()),
        }
    }
}
