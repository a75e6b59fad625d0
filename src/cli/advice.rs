//! The library names its settings in backticks, such as `` `format(mtx)` ``. Here they become flags.

use clap::CommandFactory;

use super::args::Args;

/// The settings whose flag has another name.
const RENAMED: [(&str, &str); 6] = [
    ("header_row", "header"),
    ("read_costs", "costs"),
    ("read_weights", "weights"),
    ("add_vertices", "vertices"),
    ("forbidden", "forbid"),
    ("required", "require"),
];

fn flag(setting: &str) -> Option<String> {
    let (name, value) =
        setting.strip_suffix(')').and_then(|rest| rest.split_once('(')).unwrap_or((setting, ""));
    let name = RENAMED
        .iter()
        .find(|(own, _)| *own == name)
        .map_or(name, |(_, flag)| flag)
        .replace('_', "-");
    Args::command().get_arguments().find(|argument| argument.get_long() == Some(&name))?;
    Some(match value {
        "" => format!("'--{name}'"),
        "true" => format!("'--{name} yes'"),
        "false" => format!("'--{name} no'"),
        _ if value.contains([' ', ';', '|']) => format!("'--{name} \"{value}\"'"),
        _ => format!("'--{name} {value}'"),
    })
}

pub fn with_flags(message: &str) -> String {
    let (mut text, mut rest) = (String::new(), message);
    while let Some((before, after)) = rest.split_once('`') {
        text += before;
        match after.split_once('`').and_then(|(setting, tail)| Some((flag(setting)?, tail))) {
            Some((flag, tail)) => (text, rest) = (text + &flag, tail),
            None => (text, rest) = (text + "`", after),
        }
    }
    // Flags in a row are typed together.
    (text + rest).replace("' '--", " --")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn settings_become_flags_and_other_backticks_stay() {
        assert_eq!(
            with_flags("'a`b' or `x`: pass `header_row(true)` `transpose`, or `split(;)`"),
            "'a`b' or `x`: pass '--header yes --transpose', or '--split \";\"'"
        );
    }
}
