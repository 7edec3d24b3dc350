use std::process::Command;

use rstest::rstest;

use crate::{sample, written};

fn output(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// The printed page holds only what the browser really drew, the plots' text included.
#[rstest]
#[case("passing", &["PASS", "SIMULATED", "Scope: electrical", "1540.2 ± 1.1 ms"])]
#[case("failing", &["FAIL", "SIMULATED", "What did not pass", "shorten them", "2002.3 ± 1.1 ms"])]
#[ignore = "needs chromium and pdftotext"]
fn a_browser_draws_the_verdict_then_the_evidence(#[case] name: &str, #[case] opening: &[&str]) {
    let mut run = sample(name);
    run.header.serial = Some("<b>7</b>".into());
    let folder = written(&[run]);
    let root = cfg!(unix) && output(Command::new("id").arg("-u")).trim() == "0";
    output(
        Command::new("chromium")
            .current_dir(&folder)
            .args([
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-sync",
            ])
            .args([
                "--disable-background-networking",
                "--disable-component-update",
            ])
            .args(root.then_some("--no-sandbox"))
            .args([
                "--user-data-dir=profile",
                "--no-pdf-header-footer",
                "--print-to-pdf=report.pdf",
            ])
            .arg(folder.path().join("report.html")),
    );
    let text =
        output(
            Command::new("pdftotext")
                .current_dir(&folder)
                .args(["-layout", "report.pdf", "-"]),
        );
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let evidence = [
        "BUSY timeline",
        "sheet's limit: 10 MHz",
        "tscycw",
        "296 × 128",
        "0123456789abcdef",
    ];
    let mut rest = text.as_str();
    for expected in ["serial <b>7</b>"].iter().chain(opening).chain(&evidence) {
        rest = rest
            .split_once(expected)
            .unwrap_or_else(|| panic!("no {expected:?} in its place in: {text}"))
            .1;
    }
}
