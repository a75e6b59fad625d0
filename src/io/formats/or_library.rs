//! Beasley's OR-Library files for set cover. Both layouts start with the numbers of elements and of
//! sets, and may break their lines anywhere.
//!
//! `scp` then has the costs of all sets, and for each element a count and its sets. `rail` has for
//! each set its cost, a count and its elements.

use super::header::Header;
use super::set_cover;
use super::set_cover::Side;
use crate::base::error::Error;
use crate::base::message::message;
use crate::base::setting::Setting;
use crate::base::words::{is_number, natural, shown};
use crate::io::context::Context;
use crate::io::kind::Format;
use crate::io::parsed::Parsed;
use crate::io::stream::scanner::Scanner;
use crate::model::cost::{CostList, Decimal, Quantity};
use crate::model::edges::Edges;

/// After so many lists in the right layout, a fault is one of the file and not of the guess.
const CONVINCING_LISTS: u64 = 20;

/// What a number of the file stands for.
#[derive(Clone, Copy, PartialEq)]
enum Next {
    Cost,
    Count,
    Item,
    End,
}

/// Follows the numbers after the header.
struct NumberLayout {
    format: Format,
    sets: u64,
    /// How many lists there are, and the largest item.
    lists: u64,
    largest: u64,
    costs_done: u64,
    lists_done: u64,
    items_left: u64,
}

impl NumberLayout {
    fn new(format: Format, [elements, sets]: [u64; 2]) -> Self {
        let (lists, largest) =
            if format == Format::Scp { (elements, sets) } else { (sets, elements) };
        Self { format, sets, lists, largest, costs_done: 0, lists_done: 0, items_left: 0 }
    }

    fn next(&self) -> Next {
        let costs_due =
            if self.format == Format::Scp { self.sets } else { self.sets.min(self.lists_done + 1) };
        match () {
            () if self.items_left > 0 => Next::Item,
            () if self.costs_done < costs_due => Next::Cost,
            () if self.lists_done < self.lists => Next::Count,
            () => Next::End,
        }
    }

    /// For an item, returns its element and set.
    fn take(&mut self, word: &[u8]) -> Result<Option<[u32; 2]>, String> {
        let largest = self.largest;
        let next = self.next();
        let item = if self.format == Format::Scp { "set" } else { "element" };
        match (next, natural(word)) {
            (Next::Cost, _) if is_number(word) => self.costs_done += 1,
            (Next::Count, Some(count)) if count <= largest => {
                (self.lists_done, self.items_left) = (self.lists_done + 1, count)
            }
            (Next::Item, Some(number)) if (1..=largest).contains(&number) => {
                self.items_left -= 1;
                let list = self.lists_done as u32 - 1;
                let item = number as u32 - 1;
                return Ok(Some(if self.format == Format::Scp {
                    [list, item]
                } else {
                    [item, list]
                }));
            }
            (Next::Cost, _) => return Err(format!("expected a cost, found {}", shown(word))),
            (Next::Count, _) => {
                return Err(format!(
                    "expected a count of up to {largest} {item}s, found {}",
                    shown(word)
                ));
            }
            (Next::Item, _) => {
                return Err(format!(
                    "{item} {} is not in the header's range of 1 to {largest}",
                    shown(word)
                ));
            }
            (Next::End, _) => {
                return Err(format!(
                    "unexpected {} after all that the header declares",
                    shown(word)
                ));
            }
        }
        Ok(None)
    }
}

fn read_sizes(scanner: &mut Scanner) -> Result<Option<[u64; 2]>, Error> {
    while let Some(line) = scanner.next_line()? {
        match line.words().take(3).map(natural).collect::<Vec<_>>()[..] {
            [] => {}
            [Some(elements), Some(sets)] => return Ok(Some([elements, sets])),
            _ => break,
        }
    }
    Ok(None)
}

/// Whether the numbers fit `format`, with each list starting a line as in the published files. Rows of
/// two or three numbers throughout are left to edge lists.
pub(crate) fn fits(scanner: &mut Scanner, format: Format) -> Result<bool, Error> {
    let Some(sizes) = read_sizes(scanner)?.filter(|sizes| !sizes.contains(&0)) else {
        return Ok(false);
    };
    let mut layout = NumberLayout::new(format, sizes);
    let mut widths = 0u8;
    let mut lines = 0;
    let opening = if format == Format::Scp { Next::Count } else { Next::Cost };
    let mut is_sound = true;
    let mut costs_per_line = None;
    while is_sound
        && !scanner.has_looked_far()
        && let Some(line) = scanner.next_line()?
    {
        is_sound = line.words().enumerate().all(|(place, word)| {
            (place == 0 || layout.next() != opening) && layout.take(word).is_ok()
        });
        // Full lines of costs are equally long, which spares METIS a long look.
        if format == Format::Scp && layout.next() == Next::Cost && line.first().is_some() {
            is_sound &= *costs_per_line.get_or_insert(line.words().count()) == line.words().count();
        }
        widths |= 1 << line.words().take(4).count();
        lines += 1;
        is_sound &= lines < 1000 || widths & 0b10010 != 0;
    }
    let is_whole = is_sound && layout.next() == Next::End;
    Ok(widths & 0b10010 != 0 && (is_whole || layout.lists_done >= CONVINCING_LISTS))
}

pub(crate) fn read(
    scanner: &mut Scanner,
    format: Format,
    context: &mut Context,
) -> Result<Parsed, Error> {
    if context.settings.is_transposed && !context.settings.has_unit_costs {
        return Err(Error::malformed(
            1,
            message!(
                "the costs in this file are those of its sets, so {} needs {} or {}",
                Setting::Transpose,
                Setting::UnitCosts,
                Setting::Costs
            ),
        ));
    }
    let expected = |line| Error::malformed(line, "expected a header like '<elements> <sets>'");
    let sizes @ [elements, sets] = read_sizes(scanner)?.ok_or_else(|| expected(scanner.line()))?;
    let header = Header::checked(elements.max(sets), 0, scanner.line())?;
    let mut layout = NumberLayout::new(format, sizes);
    let mut pairs = Edges::default();
    let mut costs = CostList::default();
    while let Some(line) = scanner.next_line()? {
        for word in line.words() {
            if layout.next() == Next::Cost && !context.settings.has_unit_costs {
                costs.set(layout.costs_done as u32, Decimal::parse(word)?)?;
            }
            if let Some([element, set]) = layout.take(word).map_err(|cause| line.error(cause))? {
                pairs.push(element, set)?;
            }
        }
    }
    if layout.next() != Next::End {
        let cause = format!(
            "the file ends before the header's {elements} elements and {sets} sets are complete"
        );
        return Err(Error::malformed(scanner.line(), cause));
    }
    let [elements, sets] = [elements, sets].map(|count| count as usize);
    let mut parsed =
        set_cover::finish(pairs, Side::numbered(elements), Side::numbered(sets), None, context)
            .map_err(|error| error.at(header.line))?;
    parsed.line = Some(header.line);
    if !context.settings.has_unit_costs {
        parsed.costs = Some(costs.completed(&Side::numbered(sets), None)?);
        context
            .findings
            .diagnostics
            .extend(parsed.costs.as_ref().and_then(|units| units.rounding(Quantity::Cost)));
    }
    Ok(parsed)
}
