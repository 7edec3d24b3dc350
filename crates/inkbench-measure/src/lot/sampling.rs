//! How many panels of a lot to test, and how many of those may fail.
//!
//! The plans are ANSI/ASQ Z1.4 (MIL-STD-105E) single normal, and Squeglia's accept-on-zero table.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// The largest lot of each row of both tables; the last row has no end.
const LOT_SIZES: [u32; 14] = [
    8, 15, 25, 50, 90, 150, 280, 500, 1200, 3200, 10_000, 35_000, 150_000, 500_000,
];

/// The code letter of each row, for each inspection level.
const CODE_LETTERS: [(&str, &[u8; 15]); 7] = [
    ("S-1", b"AAAABBBBCCCCDDD"),
    ("S-2", b"AAABBBCCCDDDEEE"),
    ("S-3", b"AABBCCDDEEFFGGH"),
    ("S-4", b"AABCCDEEFGGHJJK"),
    ("I", b"AABCCDEFGHJKLMN"),
    ("II", b"ABCDEFGHJKLMNPQ"),
    ("III", b"BCDEFGHJKLMNPQR"),
];

const LETTERS: &[u8; 16] = b"ABCDEFGHJKLMNPQR";
const SAMPLE_SIZES: [u32; 16] = [
    2, 3, 5, 8, 13, 20, 32, 50, 80, 125, 200, 315, 500, 800, 1250, 2000,
];

/// The tables' columns, as they are written, and in hundredths of a percent.
const AQLS: [(&str, u32); 10] = [
    ("0.10", 10),
    ("0.15", 15),
    ("0.25", 25),
    ("0.40", 40),
    ("0.65", 65),
    ("1.0", 100),
    ("1.5", 150),
    ("2.5", 250),
    ("4.0", 400),
    ("6.5", 650),
];

const ALL: u32 = u32::MAX;
const ZERO_ACCEPTANCE_SAMPLES: [[u32; 10]; 15] = [
    [ALL, ALL, ALL, ALL, ALL, ALL, ALL, 5, 3, 2],
    [ALL, ALL, ALL, ALL, ALL, 13, 8, 5, 3, 2],
    [ALL, ALL, ALL, ALL, 20, 13, 8, 5, 3, 3],
    [ALL, ALL, ALL, 32, 20, 13, 8, 5, 5, 5],
    [ALL, 80, 50, 32, 20, 13, 8, 7, 6, 5],
    [125, 80, 50, 32, 20, 13, 12, 11, 7, 6],
    [125, 80, 50, 32, 20, 20, 19, 13, 10, 7],
    [125, 80, 50, 48, 47, 29, 21, 16, 11, 9],
    [125, 80, 75, 73, 47, 34, 27, 19, 15, 11],
    [125, 120, 116, 73, 53, 42, 35, 23, 18, 13],
    [192, 189, 116, 86, 68, 50, 38, 29, 22, 15],
    [294, 189, 135, 108, 77, 60, 46, 35, 29, 15],
    [294, 218, 170, 123, 96, 74, 56, 40, 29, 15],
    [345, 270, 200, 156, 119, 90, 64, 40, 29, 15],
    [435, 303, 244, 189, 143, 102, 64, 40, 29, 15],
];

/// An acceptance quality limit: one of the tables' columns.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Aql(usize);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct InspectionLevel(usize);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Scheme {
    #[serde(rename = "z1.4")]
    Z14,
    #[serde(rename = "c0")]
    AcceptOnZero,
    /// Every panel. The lot passes if the share of bad ones is within the AQL.
    #[serde(rename = "all")]
    EveryPanel,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sampling {
    pub scheme: Scheme,
    pub aql: Aql,
    /// Only Z1.4 has levels and code letters.
    pub level: Option<InspectionLevel>,
    pub letter: Option<char>,
    pub sample: u32,
    /// One more rejects the lot.
    pub accept_at_most: u32,
}

impl Sampling {
    pub fn new(scheme: Scheme, size: u32, aql: Aql, level: InspectionLevel) -> Self {
        let row = LOT_SIZES.partition_point(|largest| *largest < size);
        let letter = CODE_LETTERS[level.0].1[row];
        let (sample, accept_at_most) = match scheme {
            Scheme::Z14 => single_normal(letter, aql),
            Scheme::AcceptOnZero => (ZERO_ACCEPTANCE_SAMPLES[row][aql.0], 0),
            Scheme::EveryPanel => {
                let within_aql = u64::from(size) * u64::from(AQLS[aql.0].1) / 10_000;
                (ALL, within_aql as u32)
            }
        };
        let z14 = scheme == Scheme::Z14;
        Self {
            scheme,
            aql,
            level: z14.then_some(level),
            letter: z14.then_some(letter.into()),
            sample: sample.min(size),
            accept_at_most,
        }
    }
}

/// The table is constant along its diagonals. An arrow leads to another row's sample size too.
fn single_normal(letter: u8, Aql(column): Aql) -> (u32, u32) {
    const ZERO: usize = 9;
    const ONE: usize = 12;
    const FROM_ONE: [u32; 8] = [1, 2, 3, 5, 7, 10, 14, 21];
    let row = LETTERS.partition_point(|known| *known < letter);
    let diagonal = match row + column {
        ..=10 => ZERO,
        diagonal => diagonal.clamp(ONE, ONE + FROM_ONE.len() - 1),
    };
    let accept = diagonal.checked_sub(ONE).map_or(0, |step| FROM_ONE[step]);
    (SAMPLE_SIZES[diagonal - column], accept)
}

/// Such as `Z1.4 single normal, level II, letter H, AQL 1.0`.
impl fmt::Display for Sampling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.scheme {
            Scheme::Z14 => "Z1.4 single normal",
            Scheme::AcceptOnZero => "c = 0",
            Scheme::EveryPanel => "every panel",
        })?;
        if let Some((level, letter)) = self.level.zip(self.letter) {
            write!(f, ", level {level}, letter {letter}")?;
        }
        write!(f, ", AQL {}", self.aql)
    }
}

impl Default for Aql {
    fn default() -> Self {
        Self(5)
    }
}

impl Default for InspectionLevel {
    fn default() -> Self {
        Self(5)
    }
}

impl FromStr for Aql {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let number = text.trim().trim_end_matches('%').trim().replace(',', ".");
        let percent = number.parse().unwrap_or(f64::NAN);
        let fits = |(_, column): &(&str, u32)| (percent * 100.0 - f64::from(*column)).abs() < 1e-6;
        let known = || AQLS.map(|(name, _)| name).join(", ");
        (AQLS.iter().position(fits).map(Self)).ok_or_else(|| format!("use one of {}", known()))
    }
}

impl FromStr for InspectionLevel {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let bare = |name: &str| name.trim().to_uppercase().replace('-', "");
        let names = CODE_LETTERS.map(|(name, _)| name);
        let found = names.iter().position(|name| bare(name) == bare(text));
        (found.map(Self)).ok_or_else(|| format!("use one of {}", names.join(", ")))
    }
}

impl FromStr for Scheme {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.to_lowercase().replace(['.', '=', ' '], "").as_str() {
            "z14" => Ok(Self::Z14),
            "c0" => Ok(Self::AcceptOnZero),
            "all" => Ok(Self::EveryPanel),
            _ => Err("use z1.4, c0 or all".to_owned()),
        }
    }
}

/// Records hold these as the tables write them.
macro_rules! stored_by_name {
    ($kind:ty, $table:ident) => {
        impl fmt::Display for $kind {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad($table[self.0].0)
            }
        }

        impl From<$kind> for String {
            fn from(it: $kind) -> Self {
                it.to_string()
            }
        }

        impl TryFrom<String> for $kind {
            type Error = String;

            fn try_from(text: String) -> Result<Self, String> {
                text.parse()
            }
        }
    };
}

stored_by_name!(Aql, AQLS);
stored_by_name!(InspectionLevel, CODE_LETTERS);

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    fn plan(scheme: &str, size: u32, level: &str, aql: &str) -> Sampling {
        let (aql, level) = (aql.parse().unwrap(), level.parse().unwrap());
        Sampling::new(scheme.parse().unwrap(), size, aql, level)
    }

    #[rstest]
    #[case("z1.4", 360, "II", "1.0", 50, 1)]
    #[case("z1.4", 360, "II", "0.65", 80, 1)]
    #[case("z1.4", 360, "II", "0.40", 32, 0)]
    #[case("z1.4", 240, "II", "1.0", 50, 1)]
    #[case("z1.4", 1000, "II", "2.5", 80, 5)]
    #[case("z1.4", 360, "S-2", "6.5", 8, 1)]
    #[case("z1.4", 10, "II", "1.0", 10, 0)]
    #[case("c=0", 360, "II", "1", 29, 0)]
    #[case("c0", 40, "II", "0,25", 40, 0)]
    #[case("all", 360, "II", "1.0", 360, 3)]
    #[case("all", 99, "II", "1 %", 99, 0)]
    fn the_published_plans_hold(
        #[case] scheme: &str,
        #[case] size: u32,
        #[case] level: &str,
        #[case] aql: &str,
        #[case] sample: u32,
        #[case] accept_at_most: u32,
    ) {
        let plan = plan(scheme, size, level, aql);
        assert_eq!((plan.sample, plan.accept_at_most), (sample, accept_at_most));
    }

    #[rstest]
    fn an_aql_outside_the_tables_is_refused(#[values("1.1", "0", "nan", "")] aql: &str) {
        assert!(aql.parse::<Aql>().unwrap_err().contains("0.65, 1.0, 1.5"));
    }

    /// The rows of the table whose heading begins so, the heading first.
    fn table(heading: &str) -> Vec<Vec<String>> {
        let page = concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/../../../shared/reference/qualification.md"
        );
        let page = std::fs::read_to_string(page).unwrap();
        let lines = page.lines().skip_while(|line| !line.starts_with(heading));
        let rows = lines.take_while(|line| line.starts_with('|'));
        let cells = |row: &str| -> Vec<_> {
            let cells = row.trim_matches('|').split('|');
            cells.map(|cell| cell.trim().to_owned()).collect()
        };
        rows.filter(|row| !row.contains("---")).map(cells).collect()
    }

    fn both_ends(sizes: &str) -> [u32; 2] {
        match sizes.split_once('-') {
            Some((least, most)) => [least, most].map(|size| size.parse().unwrap()),
            None => [500_001, u32::MAX],
        }
    }

    #[test]
    #[ignore = "needs ../shared"]
    fn every_cell_of_the_reference_tables_holds() {
        let (letters, plans) = (table("| Lot size | S-1"), table("| Letter | n"));
        let zero = table("| Lot size | 0.10");
        assert_eq!([letters.len(), plans.len(), zero.len()], [16, 17, 16]);
        for (row, zero_row) in letters.iter().zip(&zero).skip(1) {
            for size in both_ends(&row[0]) {
                for (aql, cell) in zero[0].iter().zip(zero_row).skip(1) {
                    let sample = cell.parse().unwrap_or(size).min(size);
                    assert_eq!(plan("c0", size, "II", aql).sample, sample);
                }
                for (level, letter) in letters[0].iter().zip(row).skip(1) {
                    let cells = plans.iter().find(|row| row[0] == *letter).unwrap();
                    for (aql, cell) in plans[0].iter().zip(cells).skip(2) {
                        let cell = cell.trim_start_matches(['↓', '↑']);
                        let (n, ac) = cell.split_once('/').unwrap_or((&cells[1], cell));
                        let plan = plan("z1.4", size, level, aql);
                        assert_eq!(plan.letter, letter.chars().next());
                        assert_eq!(plan.sample, n.parse::<u32>().unwrap().min(size));
                        assert_eq!(plan.accept_at_most.to_string(), ac);
                    }
                }
            }
        }
    }
}
