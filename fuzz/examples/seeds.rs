//! Writes a first corpus for each target, from the captures that the tests generate.

#[path = "../../crates/inkbench-trace/tests/trace/bus.rs"]
mod bus;
#[path = "../../crates/inkbench-trace/tests/trace/writers.rs"]
mod writers;

use std::path::Path;

use bus::{BUSY, Bus, NAMES, RST, zip};
use inkbench_fuzz::MARK;
use writers::{DIALECTS, Members};

fn joined(members: &Members) -> Vec<u8> {
    let member = |(name, bytes): &(String, Vec<u8>)| [MARK, name.as_bytes(), b"\n", bytes].concat();
    members.iter().flat_map(member).collect()
}

fn session(bus: &Bus) -> Members {
    let mut metadata =
        "[device 1]\ncapturefile=logic-1\nsamplerate=10 MHz\nunitsize=1\n".to_owned();
    for (wire, name) in NAMES.iter().enumerate() {
        metadata += &format!("probe{}={name}\n", wire + 1);
    }
    vec![
        ("version".into(), b"2".to_vec()),
        ("metadata".into(), metadata.into_bytes()),
        ("logic-1-1".into(), bus.0[..50].to_vec()),
        ("logic-1-2".into(), bus.0[50..].to_vec()),
    ]
}

/// Without names, channels are found by behaviour; as SCL and SDA, they may be I²C.
fn renamed(seed: &[u8], names: [&str; 6]) -> Vec<u8> {
    let mut seed = seed.to_vec();
    for (old, new) in NAMES.iter().zip(names) {
        if let Some(at) = seed.windows(old.len()).position(|it| it == old.as_bytes()) {
            seed.splice(at..at + old.len(), new.bytes());
        }
    }
    seed
}

fn main() -> std::io::Result<()> {
    let mut bus = Bus::idle();
    bus.set(RST, false, 9)
        .set(RST, true, 9)
        .command(0x61, &[0x80, 0x28])
        .command(0x12, &[]);
    bus.set(BUSY, false, 90)
        .set(BUSY, true, 7)
        .command(0x71, &[2]);

    let mut seeds = vec![("vcd", bus.vcd().into_bytes())];
    seeds.push(("vcd", bus.vcd().replace("at 10 MHz", "").into_bytes()));
    for table in DIALECTS.map(|dialect| bus.csv(dialect)) {
        seeds.push((
            "csv",
            table.replace(',', ";").replace('.', ",").into_bytes(),
        ));
        seeds.push(("csv", table.into_bytes()));
    }
    for (target, members) in [
        ("dsl", bus.dsl_members(16)),
        ("sr", session(&bus)),
        ("sal", bus.sal_members(1, 200, Some([3, 300]))),
        ("sal", bus.sal_members(2, 200, None)),
    ] {
        seeds.extend([(target, joined(&members)), (target, zip(&members))]);
    }
    seeds.extend([0, 1].map(|version| ("saleae-binary", joined(&bus.binary_files(version, -0.5)))));
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    for entry in root.join("../fixtures/traces").read_dir()? {
        seeds.extend(std::fs::read(entry?.path()).map(|text| ("trace", text)));
    }
    seeds.push((
        "trace",
        bus::decode(bus.vcd())
            .map_err(std::io::Error::other)?
            .trace
            .to_string()
            .into_bytes(),
    ));

    for (number, (target, seed)) in seeds.iter().enumerate() {
        let folder = root.join("corpus").join(target);
        std::fs::create_dir_all(&folder)?;
        let namings = [
            NAMES,
            ["D0", "D1", "D2", "D3", "D4", "D5"],
            ["SCL", "SDA", "D2", "D3", "D4", "D5"],
        ];
        for (naming, names) in namings.into_iter().enumerate() {
            std::fs::write(
                folder.join(format!("seed-{number}-{naming}")),
                renamed(seed, names),
            )?;
        }
    }
    Ok(())
}
