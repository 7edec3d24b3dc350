use super::*;
use crate::terminal::Terminal;

const SCAN: &str = "Scan the next panel, or type quit:";

/// Scans a panel, and says that it is seated.
fn seat(terminal: &mut Terminal, keys: &str, serial: &str) {
    terminal.expect(SCAN);
    terminal.send(keys);
    terminal.expect(&format!("Seat `{serial}"));
    terminal.expect("`, then press Enter:");
    terminal.enter();
}

#[test]
fn scans_in_the_middle_of_a_test_answer_nothing() {
    let folder = Folder::new();
    // A test then takes about two seconds.
    let mut terminal =
        Terminal::start(folder.command(&format!("{TRAY} --rig sim:camera=none,speed=2")));
    seat(&mut terminal, "A\r", "A");
    terminal.expect("contact");
    terminal.send("B\r\rC\r");
    terminal.expect("██");
    terminal.expect("`A`: PASS");
    terminal.expect("1 of 8 tested, 0 bad. 7 to go; 2 more bad panels would reject the lot.");
    terminal.expect("Ignored `B`");
    terminal.expect("Ignored `C`");

    // Neither a scanner's second line end nor a second scan says that the panel is seated.
    terminal.expect(SCAN);
    terminal.send("D\r\n");
    terminal.expect("Seat `D`");
    terminal.send("D\r\n");
    terminal.expect("Seat `D`");
    terminal.send("E\r");
    terminal.expect("Seat `E`");
    terminal.send("quit\r");
    assert_eq!(terminal.finish().0, 4);
    assert_eq!(folder.seatings(), ["A"]);
}

#[test]
fn an_inspector_takes_a_lot_from_the_first_scan_to_its_rejection() {
    let folder = Folder::with_units("B = 'panel=none'");
    let command = "lot L1 --panel gde029 --size 4 --sampling all --known-good K";
    let mut terminal = Terminal::start(folder.command(command));
    terminal.expect("Test 4. The lot is accepted with at most 0 bad, and rejected with 1.");
    terminal.expect("To check the rig first: seat the known-good `K`");
    terminal.enter();
    seat(&mut terminal, "A\r", "A");

    terminal.expect(SCAN);
    terminal.send("A\r");
    terminal.expect("it is a duplicate, and was good");
    seat(&mut terminal, "another\r", "A #2-");
    terminal.expect(SCAN);
    terminal.send("another\r");
    terminal.expect("it does not apply here");

    seat(&mut terminal, "B\r", "B");
    terminal.expect("Take `B` out and seat it again");
    terminal.send("C\r");
    terminal.expect("not the panel asked for");
    terminal.expect("press Enter:");
    terminal.enter();
    terminal.expect("Is it the panel or the rig? Seat the known-good `K`");
    terminal.enter();
    terminal.expect("`B`: FAIL. The rig works, so the panel is dead");

    seat(&mut terminal, "unlabelled\r", "L1 #1-");
    terminal.expect("seat the known-good `K`");
    terminal.enter();
    assert_eq!(terminal.finish().0, 1);
    let seatings = ["?K", "A", "A #2", "B", "+B", "?K", "L1 #1", "?K"];
    let seated = folder.seatings();
    let untagged: Vec<_> = seated
        .iter()
        .filter_map(|it| it.split('-').next())
        .collect();
    assert_eq!(untagged, seatings);
}

#[test]
fn a_lot_whose_closing_check_is_left_out_stays_open() {
    let folder = Folder::with_units("");
    let command = "lot L1 --panel gde029 --size 1";
    let mut terminal = Terminal::start(folder.command(&format!("{command} --known-good K")));
    terminal.expect("known-good `K`, then press Enter:");
    terminal.enter();
    seat(&mut terminal, "A\r", "A");
    terminal.expect("known-good `K`, then press Enter:");
    terminal.send("\x04");
    assert_eq!(terminal.finish().0, 4);
    assert_eq!(outline(&folder.scanned("", command).1), "accept 1 0");
    assert_eq!(folder.seatings(), ["?K", "A", "?K"]);
}
