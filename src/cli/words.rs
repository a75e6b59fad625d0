//! The library's messages in the words of the command: a setting becomes a flag.

use domset::{Advice, Argument, Error, Input, Message, Part, Setting};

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

/// The choices of a refusal, each on a line of its own, and then the first rows of its table.
pub fn choices(error: &Error) -> String {
    let typed = |settings: &[Advice]| {
        let all: Vec<String> =
            settings.iter().map(|advice| as_typed(advice, error.input())).collect();
        all.join(" ")
    };
    let width = error.choices().iter().map(|choice| typed(&choice.settings).chars().count()).max();
    let mut text = String::from(match error.choices().len() {
        0 => "",
        1 => ". Mend the input, or add:",
        _ => ". Add one of:",
    });
    for choice in error.choices() {
        let meaning = render(&choice.meaning, error.input());
        text += format!("\n  {:1$}    {meaning}", typed(&choice.settings), width.unwrap_or(0))
            .trim_end();
    }
    if !error.preview().is_empty() {
        text += &format!("\nThe table starts:\n  | {}", error.preview().join("\n  | "));
    }
    text
}

fn flag(setting: Setting, input: Input) -> String {
    let name = match (setting, input) {
        (Setting::Columns, Input::Sites) => "site_columns",
        (Setting::Names, Input::Sites) => "site_names",
        (Setting::Columns, Input::Existing) => "existing_columns",
        (Setting::Names, Input::Existing) => "existing_names",
        (Setting::ThenDistance, _) => "then distance",
        (Setting::HeaderRow, _) => "header",
        (Setting::Forbidden, _) => "forbid",
        _ => setting.name(),
    };
    name.replace('_', "-")
}

/// These take `OPTION=VALUE` for the file of another option.
const FOR_EACH_FILE: [Setting; 8] = [
    Setting::Sheet,
    Setting::HeaderRow,
    Setting::RowNames,
    Setting::Comments,
    Setting::SkipRows,
    Setting::KeepRows,
    Setting::SkipColumns,
    Setting::KeepColumns,
];

fn as_typed(advice: &Advice, input: Input) -> String {
    let word = |argument: &Argument| match argument {
        Argument::Switch(true) => "yes".into(),
        Argument::Switch(false) => "no".into(),
        // In a list, these would be a number or two names.
        Argument::Name(text) | Argument::Column(_, Some(text))
            if text.contains(',') || text.bytes().all(|byte| byte.is_ascii_digit()) =>
        {
            format!("\"{text}\"")
        }
        Argument::Name(text) | Argument::Column(_, Some(text)) => text.clone(),
        _ => argument.to_string(),
    };
    let flag = flag(advice.setting, input);
    let value = advice.arguments.iter().map(word).collect::<Vec<_>>().join(",");
    match input.name().filter(|_| FOR_EACH_FILE.contains(&advice.setting)) {
        None if value.is_empty() => format!("--{flag}"),
        None if value.starts_with('-') => format!("--{flag}={}", for_a_shell(&value)),
        None => format!("--{flag} {}", for_a_shell(&value)),
        Some(option) if value.is_empty() => format!("--{flag} {option}=..."),
        Some(option) => format!("--{flag} {option}={}", for_a_shell(&value)),
    }
}

/// Users paste it, so no text from their file may run as a command.
fn for_a_shell(value: &str) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || "_-.,:/%+=@".contains(letter);
    if value.chars().all(is_plain) {
        value.into()
    } else if value.contains(['"', '$', '`', '\\', '!']) {
        format!("'{}'", value.replace('\'', "'\\''"))
    } else {
        format!("\"{value}\"")
    }
}
