//! Rows of a vertex and its neighbours: adjacency lists, and SIF, which has a relation between the
//! two.

use crate::base::error::Error;
use crate::base::message::message;
use crate::base::setting::Setting;
use crate::base::words::shown;
use crate::io::context::Context;
use crate::io::parsed::Parsed;
use crate::io::stream::scanner::Scanner;
use crate::io::table::fields::{Field, Separator};

use crate::io::roles::{ColumnRole, RowRole};
use crate::io::table::rows::Row;
use crate::io::table::sample::Sample;
use crate::io::table::spelling;
use crate::model::edges::Edges;
use crate::model::labels::Labels;
use crate::model::names::Names;

pub(crate) fn read_lists(scanner: &mut Scanner, context: &mut Context) -> Result<Parsed, Error> {
    let mut sample = Sample::take(scanner, context)?;
    let has_colons = sample.has_colons();
    sample.separator = if has_colons { Separator::Blanks } else { sample.list_separator() };
    let lists = Lists::read(scanner, &sample, context, |column, field| {
        let text = match field.text {
            [name @ .., b':'] if has_colons && column == 0 => name,
            [name @ .., b','] if has_colons => name,
            b"{}" | [b'{', b'\'', ..] => {
                return Err("this is no adjacency list: an attribute stands in place of a vertex");
            }
            text => text,
        };
        Ok(Some(Field { text, ..field }))
    })?;
    // NetworkX gives every vertex a row, and writes a name with blanks as it is.
    if context.settings.format.is_none()
        && !has_colons
        && let Some(vertex) = lists.rows.iter().position(|&rows| rows != 1)
    {
        let (name, rows) = (shown(lists.labels.name(vertex as u32)), lists.rows[vertex]);
        let cause = message!(
            "the rows from here on look like an adjacency list, but {} of them start with {}; put \
             names with blanks in double quotes, or if there are none, pass {}",
            rows,
            name,
            Setting::Format.to("adjacency")
        );
        return Err(Error::ambiguous(sample.rows[0].line, cause));
    }
    lists.into_parsed(&sample, context)
}

/// As in Cytoscape, tabs separate if there are any, and else blanks do.
pub(crate) fn read_relations(
    scanner: &mut Scanner,
    context: &mut Context,
) -> Result<Parsed, Error> {
    let mut sample = Sample::take(scanner, context)?;
    let has_tabs = sample.rows.iter().any(|row| row.text.trim_ascii().contains(&b'\t'));
    sample.separator = match sample.separator {
        _ if has_tabs => Separator::Byte(b'\t'),
        Separator::Byte(byte) if sample.cells().iter().any(|row| row.len() > 2) => {
            Separator::Byte(byte)
        }
        _ => Separator::Blanks,
    };
    let lists =
        Lists::read(scanner, &sample, context, |column, field| Ok((column != 1).then_some(field)))?;
    match lists.first_pair {
        Some(line) => Err(Error::malformed(
            line,
            "a SIF row has a vertex alone, or a vertex, a relation and its neighbours",
        )),
        None => lists.into_parsed(&sample, context),
    }
}

#[derive(Default)]
struct Lists {
    labels: Labels,
    edges: Edges,
    /// How many rows each vertex starts.
    rows: Vec<u8>,
    /// The first line with just two fields.
    first_pair: Option<u64>,
}

impl Lists {
    /// `vertex` gives the name in a field, if that column holds one.
    fn read(
        scanner: &mut Scanner,
        sample: &Sample,
        context: &mut Context,
        vertex: impl Fn(usize, Field) -> Result<Option<Field>, &'static str>,
    ) -> Result<Self, Error> {
        let (mut lists, mut is_header) =
            (Self::default(), context.settings.table.header_row == Some(true));
        let (separator, mut roles) = (sample.separator, Vec::new());
        sample.each_row(scanner, |row| {
            let line = match row {
                Row::Fields(line) if !std::mem::take(&mut is_header) => line,
                Row::Fields(line) => {
                    context.findings.roles.pass_over(line.number, RowRole::Titles);
                    return Ok(true);
                }
                Row::Other(line, role) => {
                    context.findings.roles.pass_over(line.number, role);
                    return Ok(true);
                }
            };
            let fields = separator.split(line.text).filter(|field| !field.text.is_empty());
            let (mut head, mut width) = (None, 0);
            for (column, field) in fields.take_while(|field| !field.starts_remark()).enumerate() {
                width += 1;
                let field = vertex(column, field).map_err(|cause| line.error(cause))?;
                if roles.len() == column {
                    roles.push(if field.is_some() {
                        ColumnRole::Ends
                    } else {
                        ColumnRole::Description
                    });
                }
                let Some(field) = field else { continue };
                let vertex = lists.labels.intern(&field.name()?)?;
                match head {
                    Some(head) => lists.edges.push(head, vertex)?,
                    None => head = Some(vertex),
                }
            }
            lists.rows.resize(lists.labels.count(), 0);
            if let Some(head) = head {
                lists.rows[head as usize] = lists.rows[head as usize].saturating_add(1);
            }
            lists.first_pair = lists.first_pair.or((width == 2).then_some(line.number));
            Ok(true)
        })?;
        context.findings.roles.set_columns(&[b""; 0], roles);
        Ok(lists)
    }

    fn into_parsed(self, sample: &Sample, context: &mut Context) -> Result<Parsed, Error> {
        context.attributes.are_one_way = true;
        spelling::check(&self.labels, sample.rows[0].line, context)?;
        context.network(self.edges, self.labels.count(), Names::Labels(self.labels))
    }
}
