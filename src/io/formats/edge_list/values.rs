//! The distances or scores in the rows of an edge list.

use super::layout::Layout;
use crate::base::error::Error;
use crate::base::message::message;
use crate::base::setting::{Argument, Setting};
use crate::base::words::shown;
use crate::io::kind::Column;
use crate::io::stream::scanner::Line;
use crate::io::table::body::position;
use crate::io::table::evidence::{Cell, counts_rows};
use crate::io::table::sample::Sample;
use crate::io::values::Values;

#[derive(Clone, Copy)]
pub(crate) enum Place {
    Column(usize),
    /// From this column on stands a dictionary, as NetworkX writes it.
    Dictionary(usize),
}

impl Place {
    /// `None` if there are none, and none are needed.
    pub fn find(values: &Values, sample: &Sample, layout: &Layout) -> Result<Option<Self>, Error> {
        let rows = sample
            .rows
            .iter()
            .zip(sample.cells())
            .filter(|(row, _)| layout.is_edge(&row.text, row.line));
        let rows: Vec<_> = rows.map(|(_, cells)| cells).collect();
        if let Some(at) =
            rows.first().and_then(|row| row.iter().position(|cell| cell.starts_with(b"{")))
        {
            return Ok(Some(Self::Dictionary(at)));
        }
        let (titles, line) = layout
            .header
            .as_ref()
            .map_or((&[][..], layout.first_line), |header| (&header.all, header.line));
        let width = rows.iter().map(Vec::len).fold(titles.len(), usize::max);
        let column = match &values.chosen {
            Some(Column::Number(number)) => {
                number.checked_sub(1).filter(|&at| at < width).ok_or_else(|| {
                    format!("there is no column {number}; the columns are 1 to {width}")
                })
            }
            Some(Column::Title(title)) => position(titles, title)
                .ok_or_else(|| format!("no column has the title {}", shown(title.as_bytes()))),
            None => {
                let could_be = |at: &usize| {
                    let cells: Vec<&[u8]> =
                        rows.iter().filter_map(|row| row.get(*at).copied()).collect();
                    let numbers = cells
                        .iter()
                        .filter(|cell| matches!(Cell::of(cell), Cell::Number(_)))
                        .count();
                    let words = cells.iter().filter(|cell| Cell::of(cell).is_word()).count();
                    !layout.columns.contains(at)
                        && (rows.is_empty()
                            || titles.get(*at).is_some_and(|title| values.is_titled(title, &cells))
                            || numbers >= words.max(1) && !(*at == 0 && counts_rows(&cells)))
                };
                let left: Vec<usize> = (0..width).filter(could_be).collect();
                if left.is_empty() && values.is_optional {
                    return Ok(None);
                }
                let named: Vec<_> = left
                    .iter()
                    .map(|&at| {
                        (titles.get(at).map_or(&[][..], Vec::as_slice), Argument::column(at))
                    })
                    .collect();
                Ok(left[values.pick(&named).map_err(|error| error.at(line))?])
            }
        };
        match column.map_err(|cause| Error::malformed(line, cause))? {
            at if layout.columns.contains(&at) => Err(Error::malformed(
                line,
                message!("{} names a column that holds the ends of edges", Setting::Value),
            )),
            at => Ok(Some(Self::Column(at))),
        }
    }

    pub fn holds(self, column: usize) -> bool {
        match self {
            Self::Column(at) => column == at,
            Self::Dictionary(at) => column >= at,
        }
    }

    /// Notes the value of edge number `edge`.
    pub fn note(
        self,
        values: &mut Values,
        layout: &Layout,
        line: &Line,
        edge: u64,
    ) -> Result<(), Error> {
        if let Self::Column(at) = self {
            let text = layout.separator.split(line.text).nth(at).unwrap_or_default().text;
            values.parse(text)?;
            values.note(edge, b"", text, line.number);
            return Ok(());
        }
        for item in line.text.split(|byte| b"{,}".contains(byte)).skip(1) {
            if let [_, title, value] = item.splitn(3, |&byte| byte == b'\'').collect::<Vec<_>>()[..]
                && values.wants(title)
            {
                values.note(edge, title, value.strip_prefix(b":").unwrap_or(value), line.number);
            }
        }
        Ok(())
    }
}
