//! The `inkbench` command: arguments and printing, nothing else.

mod baseline;
mod check;
mod columns;
mod decode;
mod diff;
mod doctor;
mod drive;
mod exit;
mod explain;
mod gauge;
mod generate;
mod inspect;
mod interface;
mod keyboard;
mod list;
mod lot;
mod man;
mod operator;
mod output;
mod progress;
mod reading_bar;
mod rejudge;
mod reliability;
mod report;
mod rig;
mod run;
mod show;
mod summary;
mod sweep;
mod traffic;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::exit::{Exit, Failure};
use crate::output::Format;

/// Tests SPI e-paper panels, and the drivers that talk to them, against their datasheets.
#[derive(Parser)]
#[command(name = "inkbench", version, after_help = exit::HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Print the result as one JSON document on standard output
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Test one panel against its datasheet
    Run(run::Args),
    /// Learn limits from known-good panels, and save them as a test plan
    Baseline(baseline::Args),
    /// Test a sample of an incoming lot by barcode, then accept or reject the lot
    Lot(Box<lot::Args>),
    /// Void a panel's result in a lot, or decide an open lot by hand
    Amend(lot::amend::Args),
    /// Run a stress from the datasheet's reliability table, testing before and after
    Reliability(reliability::Args),
    /// Measure a bench's repeatability, and whether benches agree (gauge R&R)
    Gauge(gauge::Args),
    /// Measure refresh time against temperature, and recommend a BUSY timeout
    Sweep(sweep::Args),
    /// Run Arduino, C or Python drivers on the rig, and check what they send
    Drive(drive::Args),
    /// Put a PNG or a built-in pattern on the panel
    Show(show::Args),
    /// Check the adapter, the wiring and the socket, and say how to fix any fault
    Doctor(doctor::Args),
    /// Check a trace or a logic-analyser capture against a panel's protocol rules
    Check(check::Check),
    /// Convert a capture or a trace to a trace, bytes, a VCD or a picture
    Decode(decode::Decode),
    /// Compare two traces command by command; exits 1 if they differ
    Diff(diff::Args),
    /// List the built-in panels, tests, rules, simulator faults or rigs
    List(list::List),
    /// Describe a test, a rule, or a panel's limits, commands, sequences and errata
    Explain(explain::Explain),
    /// Rebuild reports, merge benches' results, compare lots, or report a first article
    Report(report::Args),
    /// Judge the saved photographs of a run or a lot again
    Rejudge(rejudge::Args),
    /// Generate shell completions, man pages, or build files for C and Arduino drivers
    #[command(subcommand)]
    Generate(generate::Generate),
}

fn dispatch(command: Command, format: Format) -> Result<Exit, Failure> {
    match command {
        Command::Run(args) => run::run(args, format),
        Command::Baseline(args) => baseline::run(args, format),
        Command::Lot(args) => lot::run(*args, format),
        Command::Amend(args) => lot::amend::run(args, format),
        Command::Reliability(args) => reliability::run(args, format),
        Command::Gauge(args) => gauge::run(args, format),
        Command::Sweep(args) => sweep::run(args, format),
        Command::Drive(args) => drive::run(args, format),
        Command::Generate(what) => generate::run(what, Cli::command(), format),
        Command::Show(args) => show::run(args, format),
        Command::Doctor(args) => doctor::run(args, format),
        Command::Check(check) => check.run(format),
        Command::Decode(decode) => decode.run(format),
        Command::Diff(args) => diff::run(args, format),
        Command::List(list) => Ok(list.run(format)),
        Command::Explain(explain) => explain.run(format),
        Command::Report(args) => report::run(args, format),
        Command::Rejudge(args) => rejudge::run(args, format),
    }
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    let format = if cli.json { Format::Json } else { Format::Text };
    let exit = dispatch(cli.command, format)
        .unwrap_or_else(|failure| output::print_failure(&failure, format));
    output::checked(exit).into()
}
