//! Lists of names, one a line, as typed or as saved from one column of a table.

use crate::base::error::Error;
use crate::base::memory::try_push;
use crate::base::words::shown;
use crate::io::stream::scanner::Scanner;
use crate::io::table::fields::Separator;
use crate::io::table::rows::is_skipped;
use crate::io::table::separator::SEPARATORS;
use crate::io::table::titles;

/// A first line that is one of these, and no name, is a title.
const TITLES: &str = "name names vertex vertices node nodes id ids label set sets element elements target targets required forbidden x";

/// `find` resolves a name, and `what` says what the names stand for.
pub fn read(
    scanner: &mut Scanner,
    what: &str,
    find: impl Fn(&[u8]) -> Option<u32>,
) -> Result<Vec<u32>, Error> {
    let (mut found, mut is_first) = (Vec::new(), true);
    while let Some(line) = scanner.next_line()? {
        let in_cell = |separator: Separator| {
            let mut fields = separator.split(line.text).filter(|field| !field.text.is_empty());
            let name = fields.next()?.name().ok()?;
            fields.next().is_none_or(|rest| rest.starts_remark()).then(|| find(&name))?
        };
        let mut separators = SEPARATORS.map(Separator::Byte).into_iter().chain([Separator::Blanks]);
        match find(line.text).or_else(|| separators.find_map(in_cell)) {
            Some(index) => try_push(&mut found, index)?,
            None if is_skipped(line.text) || Separator::declared(line.text).is_some() => continue,
            None if is_first
                && TITLES.split(' ').any(|title| title == titles::plain(line.text)) => {}
            None => {
                return Err(line
                    .error(format!("the graph has no {what} {}", shown(line.text.trim_ascii()))));
            }
        }
        is_first = false;
    }
    Ok(found)
}
