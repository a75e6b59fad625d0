//! The library's messages in the words of the command: a setting becomes a flag.

use domset::{Advice, Argument, Input, Message, Part, Setting};

/// Its advice names the flags that apply to `input`.
pub fn render(message: &Message, input: Input) -> String {
    let words = |part: &Part| match part {
        Part::Advice(all) if all.iter().any(|advice| advice.setting == Setting::SolveEach) => {
            "'domset each'".into()
        }
        Part::Advice(all) => {
            let typed: Vec<_> = all.iter().map(|advice| as_typed(advice, input)).collect();
            format!("'{}'", typed.join(" "))
        }
        _ => part.to_string(),
    };
    message.parts().iter().map(words).collect()
}

fn flag(setting: Setting, input: Input) -> String {
    let name = match (setting, input) {
        (Setting::Columns, Input::Sites) => "site_columns",
        (Setting::Names, Input::Sites) => "site_names",
        (Setting::Columns, Input::Existing) => "existing_columns",
        (Setting::Names, Input::Existing) => "existing_names",
        (Setting::ThenDistance, _) => "then distance",
        (Setting::HeaderRow, _) => "header",
        (Setting::ReadCosts, _) => "costs",
        (Setting::ReadWeights, _) => "weights",
        (Setting::AddVertices, _) => "vertices",
        (Setting::Forbidden, _) => "forbid",
        _ => setting.name(),
    };
    name.replace('_', "-")
}

fn as_typed(advice: &Advice, input: Input) -> String {
    let word = |argument: &Argument| match argument {
        Argument::Switch(true) => "yes".into(),
        Argument::Switch(false) => "no".into(),
        _ => argument.to_string(),
    };
    let flag = flag(advice.setting, input);
    let value = advice.arguments.iter().map(word).collect::<Vec<_>>().join(",");
    match input.name() {
        _ if value.is_empty() => format!("--{flag}"),
        Some(option) if advice.setting == Setting::Sheet => format!("--{flag} {option}={value}"),
        _ if value.contains([' ', ';', '|']) => format!("--{flag} \"{value}\""),
        _ => format!("--{flag} {value}"),
    }
}
