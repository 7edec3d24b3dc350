//! A bench has one panel in its socket, so `INKBENCH_PANEL` marks the other panels' cases ignored.

const BUILT_IN: [&str; 6] = [
    "ed029tc1",
    "ed013tc1",
    "gde029",
    "epd2in9",
    "tink-epd29a01",
    "epd2in9-v2",
];

fn main() {
    println!("cargo::rerun-if-env-changed=INKBENCH_PANEL");
    println!("cargo::rustc-check-cfg=cfg(absent, values(any()))");
    println!("cargo::rustc-check-cfg=cfg(chosen, own_panel)");
    let chosen = std::env::var("INKBENCH_PANEL").unwrap_or_default();
    let chosen = chosen.trim().to_lowercase();
    if chosen.is_empty() {
        return;
    }
    println!("cargo::rustc-cfg=chosen");
    for id in BUILT_IN.iter().filter(|id| **id != chosen) {
        println!("cargo::rustc-cfg=absent=\"{id}\"");
    }
    if !BUILT_IN.contains(&chosen.as_str()) {
        println!("cargo::rustc-cfg=own_panel");
    }
}
