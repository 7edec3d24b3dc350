//! Defects and readings as people write them, in a cell or at a prompt. An error is the cause.

use inkbench_input::{decimal, split_unit};
use inkbench_panel::{Defect, DefectKind, Micrometres};
use inkbench_suite::Reflectance;

pub fn kind(text: &str) -> Result<DefectKind, String> {
    let words = text.trim().to_lowercase().replace([' ', '_'], "-");
    let name = match words.as_str() {
        "wrong" => "wrong-image",
        "blank" => "no-image",
        "point" | "dead-pixel" => "spot",
        "damage" | "sheet-damage" => "scratch",
        "warping" => "warp",
        name => name,
    };
    let known = DefectKind::ALL.into_iter().find(|kind| kind.name() == name);
    known.ok_or_else(|| format!("`{}` is not a type of defect", text.trim()))
}

/// Whether free text, such as `two cracks` or `FAIL`, speaks of something wrong.
pub fn mentions_a_defect(text: &str) -> bool {
    const STEMS: [&str; 7] = [
        "defect", "fail", "fault", "broken", "dead", "damage", "fehler",
    ];
    let text = text.to_lowercase();
    let mut stems = DefectKind::ALL
        .map(DefectKind::name)
        .into_iter()
        .chain(STEMS);
    let words = || text.split(|c: char| !c.is_alphabetic());
    stems.any(|stem| words().any(|word| word.starts_with(stem)))
        || words().any(|word| matches!(word, "ng" | "nok" | "bad" | "image") || kind(word).is_ok())
}

/// In the unit that follows the number, else in `unit`, else in millimetres.
pub fn length(text: &str, unit: &str) -> Result<Micrometres, String> {
    let (number, own) = split_unit(text);
    let value = decimal(if number.is_empty() { text } else { number })?;
    let unit = if own.is_empty() { unit } else { own };
    Micrometres::from_millimetres(match unit.to_lowercase().as_str() {
        "" | "mm" => value,
        // Either mark could be one for thousands.
        "um" | "µm" | "μm" if number.contains(['.', ',']) => {
            return Err(format!("`{text}` is not a whole number of micrometres"));
        }
        "um" | "µm" | "μm" => value / 1e3,
        other => return Err(format!("`{other}` is neither mm nor µm")),
    })
}

pub fn defect(
    kind: DefectKind,
    sides: [Option<Micrometres>; 2],
    place: Option<[Micrometres; 2]>,
) -> Result<Defect, String> {
    let name = kind.name();
    match sides {
        _ if !kind.is_cosmetic() => Ok(Defect::plain(kind)),
        _ if sides.contains(&Some(Micrometres(0))) => {
            Err(format!("a {name} cannot have a size of 0"))
        }
        [Some(length), Some(width)] => Ok(Defect::new(kind, [length, width], place)),
        _ if matches!(kind, DefectKind::Line | DefectKind::Scratch) => {
            Err(format!("a {name} needs a length and a width"))
        }
        [Some(size), None] => Ok(Defect::new(kind, [size; 2], place)),
        [None, _] => Err(format!("a {name} needs a size")),
    }
}

/// Such as `spot 0.3x0.25 at 12 40`. No barcode has that shape.
pub fn typed_defect(line: &str) -> Result<Defect, String> {
    let lower = line.to_lowercase();
    let (what, place) = lower
        .split_once(" at ")
        .map_or((&*lower, None), |(what, place)| (what, Some(place)));
    let starts_number =
        |at: &usize| what[at + 1..].starts_with(|c: char| c.is_ascii_digit() || c == '.');
    let size_at = what
        .match_indices(' ')
        .map(|(at, _)| at)
        .find(starts_number);
    let (name, size) = what.split_at(size_at.unwrap_or(what.len()));
    let kind = kind(name).map_err(|_| format!("`{line}` is no defect"))?;
    let sides = match size.split_once(['x', '×', '*']) {
        Some((long, wide)) => [
            Some(length(long, split_unit(wide).1)?),
            Some(length(wide, "")?),
        ],
        None if size.is_empty() => [None, None],
        None => [Some(length(size, "")?), None],
    };
    defect(kind, sides, place.map(typed_place).transpose()?)
}

fn typed_place(text: &str) -> Result<[Micrometres; 2], String> {
    let words = text
        .split([' ', ';'])
        .map(|word| word.trim_end_matches(','));
    match Vec::from_iter(words.filter(|word| !matches!(*word, "" | "mm")))[..] {
        [x, y] => Ok([length(x, "")?, length(y, "")?]),
        _ => Err("a position is two numbers with a space between them".to_owned()),
    }
}

/// In thousandths of a percentage point.
fn percent(text: &str) -> Result<u32, String> {
    match decimal(text.trim().trim_end_matches('%'))? {
        percent if percent <= 100.0 => Ok((percent * 1e3).round() as u32),
        _ => Err(format!("`{}` is over 100 %", text.trim())),
    }
}

/// Such as `35.2` or `35.2 ± 0.5 %`. Without one of its own, it has this uncertainty.
pub fn reflectance(text: &str, uncertainty: &str) -> Result<Reflectance, String> {
    let text = text.replace("+/-", "±").replace("+-", "±");
    let (value, uncertainty) = text.split_once('±').unwrap_or((&text, uncertainty));
    let reading = Reflectance {
        value: percent(value)?,
        uncertainty: if uncertainty.is_empty() {
            0
        } else {
            percent(uncertainty)?
        },
    };
    // No ink is that dark, and 0.035 for 3.5 % would make any contrast pass.
    if reading.value <= 1000 {
        return Err(format!(
            "`{}` looks like a fraction, not a percentage",
            value.trim()
        ));
    }
    Ok(reading)
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case("spot 0.3", "spot 0.3 mm")]
    #[case("Spot 0,25 x 0,3 mm at 12,5 40", "spot 0.3 × 0.25 mm at 12.5, 40")]
    #[case("line 500x50um at 1, 2", "line 0.5 × 0.05 mm at 1, 2")]
    #[case("sheet damage 3×.04", "scratch 3 × 0.04 mm")]
    #[case("no image", "no-image")]
    #[case("wrong", "wrong-image")]
    fn defects_are_typed_in_many_ways(#[case] line: &str, #[case] meant: &str) {
        assert_eq!(typed_defect(line).unwrap().to_string(), meant);
    }

    #[rstest]
    fn nothing_else_is_a_defect(
        #[values(
            "007",
            "SPOT1",
            "ok",
            "spot",
            "spot 0",
            "line 3",
            "spot 1,234",
            "spot 0.3 0.2",
            "spot 1in",
            "spot 1 at 12,40",
            "spot 9999",
            "Ünï 1"
        )]
        line: &str,
    ) {
        assert!(typed_defect(line).is_err());
    }

    #[rstest]
    #[case("35,2 %", "", Some((35_200, 0)))]
    #[case("35.2", "0,5", Some((35_200, 500)))]
    #[case("35.2% +- 1%", "0.5", Some((35_200, 1_000)))]
    #[case("0.035", "", None)]
    #[case("352", "", None)]
    #[case("", "", None)]
    fn readings_are_percentages(
        #[case] text: &str,
        #[case] uncertainty: &str,
        #[case] meant: Option<(u32, u32)>,
    ) {
        let reading = reflectance(text, uncertainty).ok();
        assert_eq!(reading.map(|it| (it.value, it.uncertainty)), meant);
    }
}
