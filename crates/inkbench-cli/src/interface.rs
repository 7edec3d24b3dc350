//! Snapshots of the flags and exit codes. A line that changes or goes breaks someone's script.

#![cfg(test)]

use clap::{Arg, Command, CommandFactory};

use crate::Cli;
use crate::exit::Exit;

fn assert_snapshot(name: &str, lines: &[String]) {
    insta::with_settings!({
        snapshot_path => "../../../snapshots/interface",
        prepend_module_to_snapshot => false,
        omit_expression => true,
    }, {
        insta::assert_snapshot!(name, lines.join("\n"));
    });
}

fn describe(command: &Command, argument: &Arg) -> String {
    let mut words = Vec::from_iter(argument.get_short().map(|short| format!("-{short}")));
    words.push(argument.to_string());
    let mut note = |label: &str, items: Vec<String>| {
        if !items.is_empty() {
            words.push(format!("({label}: {})", items.join(", ")));
        }
    };
    let aliases = argument.get_all_aliases().into_iter().flatten();
    note("alias", aliases.map(str::to_owned).collect());
    if argument.get_action().takes_values() {
        let values = argument.get_possible_values();
        let values = values.iter().flat_map(|it| it.get_name_and_aliases());
        note("one of", values.map(str::to_owned).collect());
        let defaults = argument.get_default_values().iter();
        let defaults = defaults.map(|it| it.to_string_lossy().into_owned());
        // A default that depends on other arguments is only in the help.
        let help = argument.get_help().map(ToString::to_string);
        let told = help.and_then(|help| {
            let (_, default) = help.split_once("[default: ")?;
            Some(default.trim_end_matches(']').to_owned())
        });
        note("default", defaults.chain(told).collect());
    }
    let variable = argument.get_env().map(|it| it.to_string_lossy());
    note("or from", variable.into_iter().map(Into::into).collect());
    let conflicts = command.get_arg_conflicts_with(argument);
    note(
        "not with",
        conflicts.iter().map(|it| it.to_string()).collect(),
    );
    let marks = [
        (argument.is_required_set(), "required"),
        (argument.is_last_set(), "after --"),
        (argument.is_hide_set(), "hidden"),
        (
            matches!(argument.get_action(), clap::ArgAction::Append),
            "repeatable",
        ),
    ];
    words.extend(marks.iter().filter(|it| it.0).map(|it| it.1.to_owned()));
    words.join(" ")
}

fn list(command: &Command, lines: &mut Vec<String>) {
    lines.push(command.get_bin_name().unwrap_or("inkbench").to_owned());
    let is_top = lines.len() == 1;
    let own = |it: &&Arg| is_top || !it.is_global_set() && it.get_id() != "help";
    let (positionals, flags): (Vec<_>, Vec<_>) = command
        .get_arguments()
        .filter(own)
        .partition(|it| it.is_positional());
    let line = |argument| format!("    {}", describe(command, argument));
    let mut flags: Vec<_> = flags.into_iter().map(line).collect();
    flags.sort();
    lines.extend(positionals.into_iter().map(line).chain(flags));
    command.get_subcommands().for_each(|it| list(it, lines));
}

#[test]
fn flags() {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    let mut lines = Vec::new();
    list(&command, &mut lines);
    assert_snapshot("flags", &lines);
}

#[test]
fn exit_codes() {
    use Exit::*;
    let all = [
        Pass,
        Failed,
        BadInput,
        RigFault,
        Inconclusive,
        Signal(2),
        Signal(15),
    ];
    let lines = all.map(|exit| format!("{} {exit:?}", exit.code()));
    assert_snapshot("exit-codes", &lines);
}
