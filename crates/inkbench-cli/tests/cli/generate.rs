//! `inkbench generate`, through the programs that read what it makes.

#![cfg(test)]

use std::process::Command;

use rstest::rstest;

use crate::folder::Folder;

/// Standard output, from a program that has no complaint.
fn output_of(folder: &Folder, program: &str, arguments: &[&str]) -> String {
    let mut command = Command::new(program);
    let output = command.current_dir(&folder.0).args(arguments);
    let output = output.output().expect(program);
    let told = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && told.is_empty(), "{told}");
    String::from_utf8(output.stdout).unwrap()
}

#[rstest]
fn each_shell_is_given_the_flags(
    #[values("bash", "zsh", "fish", "elvish", "powershell")] shell: &str,
) {
    let (code, text, _) = Folder::new().run(&format!("generate completions {shell}"));
    assert!(code == 0 && text.contains("known-good"));
}

#[rstest]
#[case("inkbench sw", "sweep")]
#[case("inkbench lot --kn", "--known-good")]
#[case("inkbench decode --to v", "vcd")]
#[ignore = "needs bash"]
fn bash_completes(#[case] typed: &str, #[case] completed: &str) {
    let folder = Folder::new();
    folder.write("completions", folder.run("generate completions bash").1);
    let script = format!(
        "source ./completions; COMP_WORDS=({typed}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
        _inkbench inkbench ${{COMP_WORDS[-1]}} ${{COMP_WORDS[-2]}}; echo ${{COMPREPLY[@]}}"
    );
    let offered = output_of(&folder, "bash", &["-c", &script]);
    assert_eq!(offered.trim(), completed);
}

#[test]
fn the_printed_page_is_the_first_of_those_written() {
    let folder = Folder::new();
    assert_eq!(folder.run("generate man --out man/1").0, 0);
    assert_eq!(
        folder.run("generate man").1,
        folder.read("man/1/inkbench.1")
    );
    let (code, _, told) = folder.run("generate man --out man/1/inkbench.1");
    assert!(code == 2 && told.contains("inkbench.1"), "{told}");
}

#[rstest]
#[case("inkbench.1", &["inkbench-lot(1)", "128+n", "INKBENCH_RIG"], "INKBENCH_SOCKET")]
#[case("inkbench-drive.1", &["--pins", "128+n", "INKBENCH_SOCKET"], "--known-good")]
#[case("inkbench-check.1", &["--baseline", "EXIT STATUS"], "INKBENCH_RIG")]
#[ignore = "needs groff"]
fn groff_renders_the_pages(#[case] page: &str, #[case] has: &[&str], #[case] lacks: &str) {
    let folder = Folder::new();
    folder.run("generate man --out .");
    let plain = ["-man", "-Kutf8", "-ww", "-Tutf8", "-P-cbou", "-rHY=0", page];
    let text = output_of(&folder, "groff", &plain).replace(['‐', '−'], "-");
    assert!(has.iter().all(|it| text.contains(it)), "{text}");
    assert!(!text.contains(lacks), "{text}");
}
