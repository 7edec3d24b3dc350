use inkbench_panel::{Ink, Picture};
use rstest::rstest;

use crate::{extend, panel};

/// Black at the origin, and the third colour in the second pixel of the second row.
fn marked() -> Picture {
    Picture::from_fn(9, 2, |x, y| match (x, y) {
        (0, 0) => Ink::Black,
        (1, 1) => Ink::Colour,
        _ => Ink::White,
    })
}

#[rstest]
#[case("ed029tc1", 0x13, 4736, 16, [0x7F, 0xBF])]
#[case("ed013tc1", 0x16, 4096, 16, [0x7F, 0xBF])]
#[case("ed013tc1", 0x13, 8192, 32, [0x3F, 0xCF])]
#[case("gde029", 0x10, 9472, 32, [0x3F, 0xCF])]
#[case("epd2in9", 0x24, 4736, 16, [0x7F, 0xBF])]
#[case("epd2in9-v2", 0x26, 4736, 16, [0x7F, 0xBF])]
fn a_frame_has_the_first_pixel_in_the_top_bits(
    #[case] id: &str,
    #[case] opcode: u8,
    #[case] length: usize,
    #[case] row: usize,
    #[case] marks: [u8; 2],
) {
    let mut expected = vec![0xFF; length];
    [expected[0], expected[row]] = marks;
    assert_eq!(panel(id).encode(&marked(), opcode), expected);
    assert_eq!(panel(id).frame_bytes(opcode), Some(length));
}

#[test]
fn the_third_colour_has_a_plane_of_its_own() {
    let text = "colours = 'three-colour'\nwidth = 10\nheight = 2\nsequences.picture = ['24 picture', '26 colour']";
    let panel = extend("epd2in9-v2", text).unwrap();
    assert_eq!(panel.encode(&marked(), 0x24), [0x7F, 0xFF, 0xFF, 0xFF]);
    assert_eq!(panel.encode(&marked(), 0x26), [0x00, 0x00, 0x40, 0x00]);
}
