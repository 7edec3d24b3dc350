//! A verdict in letters that can be read from across the bench, with or without colour.

use anstyle::AnsiColor;

fn glyph(letter: char) -> [&'static str; 5] {
    match letter {
        'A' => [" ## ", "#  #", "####", "#  #", "#  #"],
        'E' => ["####", "#   ", "### ", "#   ", "####"],
        'F' => ["####", "#   ", "### ", "#   ", "#   "],
        'I' => ["###", " # ", " # ", " # ", "###"],
        'L' => ["#   ", "#   ", "#   ", "#   ", "####"],
        'N' => ["#  #", "## #", "# ##", "#  #", "#  #"],
        'P' => ["### ", "#  #", "### ", "#   ", "#   "],
        'R' => ["### ", "#  #", "### ", "# # ", "#  #"],
        'S' => [" ###", "#   ", " ## ", "   #", "### "],
        'T' => ["#####", "  #  ", "  #  ", "  #  ", "  #  "],
        _ => ["  "; 5],
    }
}

pub fn banner(word: &str, colour: AnsiColor) -> String {
    let style = colour.on_default();
    let row = |row: usize| {
        let letters: Vec<_> = word.chars().map(|letter| glyph(letter)[row]).collect();
        let cells = letters.join(" ").replace(' ', "  ").replace('#', "██");
        format!("  {style}{}{style:#}\n", cells.trim_end())
    };
    "\n".to_owned() + &(0..5).map(row).collect::<String>()
}
