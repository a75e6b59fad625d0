//! One pivot of the dual simplex method. A variable that is out of its range *leaves* the basis, and the duals move so as to
//! bring it back. Sets whose reduced costs change sign on the way flip to their other bound (the long-step rule), until one
//! has to *enter* instead.

use super::{DUAL_TOLERANCE, MISSED, PRIMAL_TOLERANCE, SURPLUS, Simplex, TIGHT, ZERO};
use crate::cover::NONE;

/// No smaller entry is a pivot.
const LEAST_PIVOT: f64 = 1e-7;
/// A step ends early rather than on a pivot below this share of one that it has passed.
const STABLE_SHARE: f64 = 0.05;
/// The inverse is given up once a tight row is off by more than this share of the entering column.
const LARGEST_ERROR: f64 = 1e-7;
/// Rounding errors leave no norm below this.
const LEAST_NORM: f64 = 1e-4;

/// The lists that a pivot fills anew, and the work that the meter has yet to hear of.
#[derive(Default)]
pub(crate) struct Workspace {
    /// How much the leaving variable changes with each tight row, and with each set.
    by_row: Vec<f64>,
    by_set: Vec<f64>,
    breakpoints: Vec<Breakpoint>,
    /// How much each basic set changes with the entering variable.
    pub(super) column: Vec<f64>,
    /// For each basic set, the product of its row of the inverse with that of the leaving variable.
    products: Vec<f64>,
    /// Both of those for every variable.
    changes: Vec<[f64; 2]>,
    pub(super) work: usize,
}

/// Where along a step the price of a variable reaches its limit.
#[derive(Clone, Copy)]
struct Breakpoint {
    variable: usize,
    /// How far the price is from that limit, and how fast it moves.
    room: f64,
    rate: f64,
}

impl Breakpoint {
    /// Among near ties, the tolerance puts large pivots first (after Harris).
    fn rank(&self) -> f64 {
        (self.room + DUAL_TOLERANCE) / self.rate
    }
}

/// Rounding errors have spoilt the inverse.
pub(super) struct Inexact;

impl Simplex {
    /// What would bring a variable back into its range.
    fn lack(&self, variable: usize) -> f64 {
        let [least, most] = self.ranges[variable];
        let value = self.values[variable];
        let raised = if value < least { least } else { value };
        (if raised > most { most } else { raised }) - value
    }

    /// The variable that is furthest out of its range for its norm.
    pub(super) fn leaving(&self) -> Option<usize> {
        let mut steepest = None;
        let mut most = 0.0;
        let basic = self.basic.iter().map(|&set| set as usize);
        basic.chain(self.matrix.sets..self.values.len()).for_each(|variable| {
            let square = self.lack(variable).powi(2);
            if square > most * self.norms[variable] && square > PRIMAL_TOLERANCE.powi(2) {
                most = square / self.norms[variable];
                steepest = Some(variable);
            }
        });
        steepest
    }

    pub(super) fn pivot(
        &mut self,
        leaving: usize,
        workspace: &mut Workspace,
    ) -> Result<(), Inexact> {
        let lack = self.lack(leaving);
        let target = self.values[leaving] + lack;
        self.find_row(leaving, workspace);
        self.find_breakpoints(leaving, lack, workspace);
        let last = self.last_breakpoint(lack, &workspace.breakpoints).ok_or(Inexact)?;
        let entering = workspace.breakpoints[last].variable;
        self.move_duals(leaving, lack, last, workspace);
        if entering == leaving {
            // The row's dual value has gone all the way from one of its limits to the other.
            self.ranges[leaving] = if lack > 0.0 { MISSED } else { SURPLUS };
            return Ok(());
        }
        let pivot = match self.matrix.is_set(entering) {
            true => workspace.by_set[entering],
            false => workspace.by_row[self.places[entering] as usize],
        };
        self.find_column(entering, pivot, workspace);
        self.exchange(leaving, entering, pivot, target, workspace)?;
        if self.matrix.is_set(entering) {
            self.directions[entering] = 0.0;
            self.prices[entering] = 0.0;
        } else {
            let has_surplus = pivot * lack > 0.0;
            self.ranges[entering] = if has_surplus { SURPLUS } else { MISSED };
            self.prices[entering] = if has_surplus { 0.0 } else { self.matrix.costs[entering] };
        }
        if self.matrix.is_set(leaving) {
            let [least, most] = self.ranges[leaving];
            self.directions[leaving] = (most - least) * lack.signum();
            self.values[leaving] = if lack > 0.0 { least } else { most };
        } else {
            self.ranges[leaving] = TIGHT;
        }
        Ok(())
    }

    /// The leaving variable's row of the tableau.
    fn find_row(&self, leaving: usize, workspace: &mut Workspace) {
        let Workspace { by_row, by_set, work, .. } = workspace;
        by_set.clear();
        by_set.resize(self.matrix.sets, 0.0);
        let mut terms = Vec::new();
        if self.matrix.is_set(leaving) {
            terms.push((self.places[leaving] as usize, 1.0));
        } else {
            *work += 2 * self.matrix.scatter(leaving, 1.0, by_set);
            for &(set, entry) in &self.matrix.entries[leaving] {
                if self.places[set as usize] != NONE {
                    terms.push((self.places[set as usize] as usize, f64::from(entry)));
                }
            }
        }
        by_row.clear();
        for (line, &row) in self.inverse.lines().iter().zip(&self.tight) {
            let sum: f64 = terms.iter().map(|&(place, entry)| entry * line[place]).sum();
            by_row.push(if sum.abs() > ZERO { sum } else { 0.0 });
            if sum.abs() > ZERO {
                *work += 10 + self.matrix.scatter(row as usize, -sum, by_set) / 2;
            }
        }
        *work += 400 + 3 * self.values.len() + (8 + terms.len()) * self.tight.len();
    }

    /// Those that the step may reach, in their order.
    fn find_breakpoints(&self, leaving: usize, lack: f64, workspace: &mut Workspace) {
        let Workspace { by_row, by_set, breakpoints, work, .. } = workspace;
        let sign = lack.signum();
        breakpoints.clear();
        // No step passes the breakpoint of a row, nor that of a set which makes up for all the lack.
        let mut longest = f64::INFINITY;
        let mut offer = |breakpoint: Breakpoint, is_final: bool| {
            if breakpoint.room <= longest * breakpoint.rate {
                breakpoints.push(breakpoint);
                if is_final {
                    longest = longest.min(breakpoint.rank());
                }
            }
        };
        if !self.matrix.is_set(leaving) {
            offer(
                Breakpoint { variable: leaving, room: self.matrix.costs[leaving], rate: 1.0 },
                true,
            );
        }
        for (&row, &entry) in self.tight.iter().zip(&*by_row) {
            let variable = row as usize;
            if entry.abs() > LEAST_PIVOT {
                let dual = self.prices[variable];
                let room =
                    if sign * entry > 0.0 { dual } else { self.matrix.costs[variable] - dual };
                offer(Breakpoint { variable, room: room.max(0.0), rate: entry.abs() }, true);
            }
        }
        let sets = by_set.iter().zip(&self.directions).zip(&self.prices).enumerate();
        for (variable, ((entry, direction), price)) in sets {
            let rate = sign * entry * direction;
            let room = price * direction;
            // Few sets pass both tests, so one branch for the two is seldom mispredicted.
            if (rate > LEAST_PIVOT) & (room <= longest * rate) {
                let breakpoint = Breakpoint { variable, room: room.max(0.0), rate };
                breakpoints.push(breakpoint);
                if rate >= lack.abs() {
                    longest = longest.min(breakpoint.rank());
                }
            }
        }
        breakpoints.retain(|breakpoint| breakpoint.rank() <= longest);
        breakpoints.sort_by_cached_key(|breakpoint| breakpoint.rank().to_bits());
        *work += 40 * breakpoints.len();
    }

    /// The place of the one at which the step ends.
    fn last_breakpoint(&self, lack: f64, breakpoints: &[Breakpoint]) -> Option<usize> {
        let mut left = lack.abs();
        let mut largest = 0.0;
        let mut last = None;
        for (place, breakpoint) in breakpoints.iter().enumerate() {
            largest = breakpoint.rate.max(largest);
            if breakpoint.rate >= STABLE_SHARE * largest {
                last = Some(place);
            }
            left -= breakpoint.rate;
            if left <= PRIMAL_TOLERANCE || !self.matrix.is_set(breakpoint.variable) {
                break;
            }
        }
        last
    }

    /// Takes the step up to the `last` breakpoint, and flips the sets before that.
    fn move_duals(&mut self, leaving: usize, lack: f64, last: usize, workspace: &mut Workspace) {
        let Workspace { by_row, by_set, breakpoints, work, .. } = workspace;
        let length = breakpoints[last].room / breakpoints[last].rate;
        let step = length * lack.signum();
        for &set in &self.basic {
            by_set[set as usize] = 0.0;
        }
        for (price, entry) in self.prices.iter_mut().zip(&*by_set) {
            *price -= step * entry;
        }
        for (&row, entry) in self.tight.iter().zip(&*by_row) {
            self.prices[row as usize] -= step * entry;
        }
        self.prices[leaving] += step;
        self.objective += length * lack.abs();
        for &Breakpoint { variable: set, room, rate } in &breakpoints[..last] {
            self.objective -= rate * length - room;
            *work += self.move_set(set, self.values[set] + self.directions[set]);
            self.directions[set] = -self.directions[set];
        }
        if last > 0 {
            self.restore_tight_rows(workspace);
        }
    }

    /// The entering variable's column of the tableau, divided by the pivot.
    fn find_column(&self, entering: usize, pivot: f64, workspace: &mut Workspace) {
        let Workspace { column, work, .. } = workspace;
        column.clear();
        column.resize(self.basic.len(), 0.0);
        if !self.matrix.is_set(entering) {
            return self.inverse.add_line(self.places[entering] as usize, 1.0 / pivot, column);
        }
        for &(row, entry) in &self.matrix.entries[entering] {
            let place = self.places[row as usize];
            if place != NONE {
                self.inverse.add_line(place as usize, -f64::from(entry) / pivot, column);
                *work += column.len() / 3;
            }
        }
    }

    /// Changes the basis, and moves the leaving variable to its `target`.
    fn exchange(
        &mut self,
        leaving: usize,
        entering: usize,
        pivot: f64,
        target: f64,
        workspace: &mut Workspace,
    ) -> Result<(), Inexact> {
        let Workspace { by_row, column, products, work, .. } = workspace;
        // The inverse first grows by what joins it, so that one update serves all four cases.
        if !self.matrix.is_set(leaving) {
            self.inverse.push_row(self.basic.len());
            self.places[leaving] = self.tight.len() as u32;
            self.tight.push(leaving as u32);
            by_row.push(-1.0);
        }
        if self.matrix.is_set(entering) {
            self.inverse.push_set();
            self.places[entering] = self.basic.len() as u32;
            self.basic.push(entering as u32);
            column.push(1.0 / pivot);
        }
        products.clear();
        products.resize(column.len(), 0.0);
        self.inverse.update(by_row, column, products);
        *work += by_row.iter().filter(|&&entry| entry != 0.0).count() * (20 + column.len()) / 4;
        let norm = by_row.iter().map(|entry| entry * entry).sum();

        let place = self.places[entering] as usize;
        if !self.matrix.is_set(entering) {
            self.inverse.remove_row(place);
            unlist(&mut self.tight, &mut self.places, place);
        }
        self.move_values(leaving, target, norm, workspace)?;
        self.norms[entering] = (norm / (pivot * pivot)).max(LEAST_NORM);
        if self.matrix.is_set(leaving) {
            let place = self.places[leaving] as usize;
            self.inverse.remove_set(place);
            unlist(&mut self.basic, &mut self.places, place);
        }
        Ok(())
    }

    /// Moves all values along the column, and updates their norms. `norm` is that of the leaving variable.
    fn move_values(
        &mut self,
        leaving: usize,
        target: f64,
        norm: f64,
        workspace: &mut Workspace,
    ) -> Result<(), Inexact> {
        let Workspace { column, products, changes, work, .. } = workspace;
        let sets = self.matrix.sets;
        let step = target - self.values[leaving];
        let mut follow = |variable: usize, [change, product]: [f64; 2]| {
            self.values[variable] += step * change;
            let own = self.norms[variable] + change * (change * norm - 2.0 * product);
            self.norms[variable] = if own > LEAST_NORM { own } else { LEAST_NORM };
        };
        changes.resize(self.places.len(), [0.0; 2]);
        changes[sets..].fill([0.0; 2]);
        let mut largest = 1.0;
        for ((&set, &change), &product) in self.basic.iter().zip(&*column).zip(&*products) {
            if change.abs() + product.abs() > ZERO {
                follow(set as usize, [change, product]);
                let entries = &self.matrix.entries[set as usize];
                for &(row, entry) in entries {
                    let sums = &mut changes[row as usize];
                    sums[0] += f64::from(entry) * change;
                    sums[1] += f64::from(entry) * product;
                }
                largest = change.abs().max(largest);
                *work += 10 + entries.len();
            }
        }
        for (row, &change) in changes.iter().enumerate().skip(sets) {
            follow(row, change);
        }
        let error = |&row: &u32| changes[row as usize][0] - f64::from(row as usize == leaving);
        let is_exact = self.tight.iter().all(|row| error(row).abs() <= LARGEST_ERROR * largest);
        is_exact.then_some(()).ok_or(Inexact)
    }
}

/// Takes the variable at this place off a list. The last one takes its place.
fn unlist(list: &mut Vec<u32>, places: &mut [u32], place: usize) {
    places[list.swap_remove(place) as usize] = NONE;
    if let Some(&moved) = list.get(place) {
        places[moved as usize] = place as u32;
    }
}
