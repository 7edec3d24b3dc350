//! A faultless update on each family, for the tests to spoil in one way.

use inkbench_check::Policy;
use inkbench_measure::{Judgement, Severity};

use crate::{panel, trace};

pub struct Good {
    pub id: &'static str,
    /// After the reset, with the booster's start at its end where it has one of its own.
    pub setup: &'static str,
    pub ram: &'static str,
    pub refresh: &'static str,
    pub off: &'static str,
    pub sleep: &'static str,
    pub busy: &'static str,
    pub idle: &'static str,
}

pub const UC8151: Good = Good {
    id: "ed029tc1",
    setup: "cmd 06 17 17 17; cmd 04; busy low; busy high; cmd 00 9F; cmd 61 80 01 28; cmd 50 97",
    ram: "cmd 10 FF*4736; cmd 13 0F FF*4735",
    refresh: "cmd 12",
    off: "cmd 02; busy low; busy high",
    sleep: "cmd 07 A5",
    busy: "low",
    idle: "high",
};

pub const UC8173: Good = Good {
    id: "ed013tc1",
    setup: "cmd 06 17 17 17; cmd 04; busy low; busy high; cmd 00 03 06; cmd 61 7F 00 FF",
    ram: "cmd 15 FF*4096; cmd 14 00 00 00 7F 00 FF; cmd 16 0F FF*4095",
    refresh: "cmd 12 01 00 00 00 7F 00 FF",
    off: "cmd 02; busy low",
    ..UC8151
};

pub const UC8157: Good = Good {
    id: "gde029",
    setup: "cmd 06 07 06 05; cmd 04; busy low; busy high; cmd 30 39; cmd 61 80 01 28; cmd 20 0A 0A 02 00*12; \
            cmd 21 4A 8A 02 00*12; cmd 22 8A 4A 02 00*12",
    ram: "cmd 10 00 FF*9471",
    off: "cmd 02; busy low",
    sleep: "",
    ..UC8151
};

pub const SSD1608: Good = Good {
    id: "epd2in9",
    setup: "cmd 01 27 01 00; cmd 11 03; cmd 32 50 AA 55 AA 11 00*15 FF FF 1F 00*7; cmd 22 C4",
    ram: "cmd 44 00 0F; cmd 45 00 00 27 01; cmd 4E 00; cmd 4F 00 00; cmd 24 0F FF*4735",
    refresh: "cmd 20",
    off: "cmd 22 03; cmd 20; busy high; busy low",
    sleep: "cmd 10 01",
    busy: "high",
    idle: "low",
};

pub const SSD1680: Good = Good {
    id: "epd2in9-v2",
    setup: "cmd 12; busy high; busy low; cmd 01 27 01 00; cmd 11 03; cmd 21 00 80; cmd 18 80; cmd 22 F4",
    ..SSD1608
};

impl Good {
    /// `MORE` stands where a test can add commands to the set-up.
    pub fn text(&self) -> String {
        let Self {
            setup,
            ram,
            refresh,
            off,
            sleep,
            busy,
            idle,
            ..
        } = self;
        format!(
            "0 busy {idle}; 0 rst low; 10ms rst high; 20ms {setup}; MORE; {ram}; 100ms {refresh}; 101ms busy {busy}; \
             2s busy {idle}; {off}; {sleep}; 3s end"
        )
    }

    pub fn judged(&self, edits: &[(&str, &str)], policy: &Policy) -> Judgement {
        let text = edits.iter().fold(self.text(), |text, (from, to)| {
            assert!(text.contains(from), "no `{from}` in {text}");
            text.replacen(from, to, 1)
        });
        inkbench_check::judge_by(&trace(&text.replace("MORE", "")), &panel(self.id), policy)
    }

    /// After the edits there must be just these findings. `!` marks an error.
    #[track_caller]
    pub fn gives(&self, edits: &[(&str, &str)], expected: &str) {
        let findings = self.judged(edits, &Policy::default()).findings;
        let names = findings.iter().map(|it| {
            format!(
                "{}{}",
                it.rule,
                if it.level == Severity::Error { "!" } else { "" }
            )
        });
        assert_eq!(
            names.collect::<Vec<_>>().join(" "),
            expected,
            "{} with {edits:?}: {findings:#?}",
            self.id
        );
    }

    pub fn is_solomon(&self) -> bool {
        self.busy == "high"
    }
}
