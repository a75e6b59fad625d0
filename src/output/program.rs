//! A mixed-integer program, in the LP format of CPLEX and in free MPS.

use std::io::{self, BufWriter, Write};

use super::as_text;

/// A safe name keeps so many letters of the user's, and a comment so many.
const LONGEST_NAME: usize = 40;
const LONGEST_COMMENT: usize = 60;
/// The terms on one line of the LP format, which limits its lines to 510 characters.
const TERMS_PER_LINE: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Domain {
    Binary,
    Fixed(bool),
    /// It is not negative.
    Continuous,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Sense {
    AtLeast,
    AtMost,
    Equal,
}

/// Variables, each with its factor.
type LinearTerms = Vec<(u32, f64)>;

#[derive(Clone, Debug)]
struct ProgramVariable {
    name: String,
    domain: Domain,
}

#[derive(Clone, Debug)]
struct Constraint {
    name: String,
    terms: LinearTerms,
    relation: Sense,
    limit: f64,
}

/// The model of a [question](crate::Question::program).
///
/// The variable of vertex number n, from 1, is `xn`, followed by as much of its name as every solver takes. A comment has
/// each name that this changes.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub(crate) objective: LinearTerms,
    pub(crate) is_maximised: bool,
    variables: Vec<ProgramVariable>,
    constraints: Vec<Constraint>,
    comments: Vec<String>,
}

/// The letter, the number from 1, and the letters and digits of a name that is not just that number.
pub(crate) fn safe_name(letter: char, index: u32, name: &[u8]) -> String {
    let number = (u64::from(index) + 1).to_string();
    if name == number.as_bytes() {
        return format!("{letter}{number}");
    }
    let safe = |sign: char| if sign.is_ascii_alphanumeric() { sign } else { '_' };
    format!(
        "{letter}{number}_{}",
        as_text(name).chars().take(LONGEST_NAME).map(safe).collect::<String>()
    )
}

/// The shortest text that stands for it.
fn number(value: f64) -> String {
    if value == 0.0 || (1e-6..1e18).contains(&value.abs()) {
        (value + 0.0).to_string()
    } else {
        format!("{value:e}")
    }
}

impl Program {
    pub(crate) fn add(&mut self, name: String, domain: Domain) -> u32 {
        self.variables.push(ProgramVariable { name, domain });
        self.variables.len() as u32 - 1
    }

    /// For something that the user has named.
    pub(crate) fn add_named(
        &mut self,
        letter: char,
        index: u32,
        name: &[u8],
        domain: Domain,
    ) -> u32 {
        let safe = safe_name(letter, index, name);
        if !safe.as_bytes().ends_with(name) {
            let text: String = as_text(name).chars().take(LONGEST_COMMENT).collect();
            self.comments.push(format!("{safe} is {}", serde_json::Value::from(text)));
        }
        self.add(safe, domain)
    }

    pub(crate) fn add_row(
        &mut self,
        name: String,
        terms: LinearTerms,
        relation: Sense,
        limit: f64,
    ) {
        self.constraints.push(Constraint { name, terms, relation, limit });
    }

    fn write_sum(&self, terms: &[(u32, f64)], out: &mut impl Write) -> io::Result<()> {
        // The format has no empty sum.
        let nothing = [(0, 0.0)];
        let terms = if terms.is_empty() && !self.variables.is_empty() { &nothing } else { terms };
        for (place, &(variable, factor)) in terms.iter().enumerate() {
            let gap = if place > 0 && place % TERMS_PER_LINE == 0 { "\n   " } else { " " };
            let size = if factor.abs() == 1.0 { String::new() } else { number(factor.abs()) + " " };
            write!(
                out,
                "{gap}{} {size}{}",
                if factor < 0.0 { '-' } else { '+' },
                self.variables[variable as usize].name
            )?;
        }
        Ok(())
    }

    /// Writes it in the LP format. It buffers, so `out` need not.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_lp(&self, out: impl Write) -> io::Result<()> {
        let out = &mut BufWriter::with_capacity(1 << 16, out);
        self.comments.iter().try_for_each(|comment| writeln!(out, "\\ {comment}"))?;
        write!(out, "{}\n objective:", if self.is_maximised { "Maximize" } else { "Minimize" })?;
        self.write_sum(&self.objective, out)?;
        writeln!(out, "\nSubject To")?;
        for Constraint { name, terms, relation, limit } in &self.constraints {
            write!(out, " {name}:")?;
            self.write_sum(terms, out)?;
            writeln!(out, " {} {}", [">=", "<=", "="][*relation as usize], number(*limit))?;
        }
        if self.constraints.is_empty() && !self.variables.is_empty() {
            // GLPK reads no model without a row.
            writeln!(out, " none: 0 {} >= 0", self.variables[0].name)?;
        }
        writeln!(out, "Bounds")?;
        for ProgramVariable { name, domain } in &self.variables {
            match domain {
                Domain::Binary => writeln!(out, " 0 <= {name} <= 1")?,
                Domain::Fixed(value) => writeln!(out, " {name} = {}", u8::from(*value))?,
                Domain::Continuous => {}
            }
        }
        writeln!(out, "General")?;
        self.variables
            .iter()
            .filter(|own| own.domain != Domain::Continuous)
            .try_for_each(|own| writeln!(out, " {}", own.name))?;
        writeln!(out, "End")?;
        out.flush()
    }

    /// Writes it in the free MPS format. Solvers do not agree on how that marks a maximum, so such an objective is negated. It buffers, so `out` need not.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_mps(&self, out: impl Write) -> io::Result<()> {
        let out = &mut BufWriter::with_capacity(1 << 16, out);
        self.comments.iter().try_for_each(|comment| writeln!(out, "* {comment}"))?;
        if self.is_maximised {
            writeln!(out, "* The objective is negated, so that it is made small.")?;
        }
        // Without the last word, CBC takes short names for the fixed format.
        writeln!(out, "NAME domset FREE\nROWS\n N objective")?;
        let mut columns: Vec<LinearTerms> = vec![Vec::new(); self.variables.len()];
        for (row, Constraint { name, terms, relation, .. }) in (0..).zip(&self.constraints) {
            writeln!(out, " {} {name}", ['G', 'L', 'E'][*relation as usize])?;
            terms
                .iter()
                .for_each(|&(variable, factor)| columns[variable as usize].push((row, factor)));
        }
        let mut objective = vec![0.0; self.variables.len()];
        for &(variable, factor) in &self.objective {
            objective[variable as usize] = if self.is_maximised { -factor } else { factor };
        }
        writeln!(out, "COLUMNS")?;
        let mut is_whole = false;
        for ((ProgramVariable { name, domain }, column), factor) in
            self.variables.iter().zip(columns).zip(objective)
        {
            if std::mem::replace(&mut is_whole, *domain != Domain::Continuous) != is_whole {
                writeln!(out, " MARKER 'MARKER' '{}'", if is_whole { "INTORG" } else { "INTEND" })?;
            }
            writeln!(out, " {name} objective {}", number(factor))?;
            column.into_iter().try_for_each(|(row, factor)| {
                writeln!(out, " {name} {} {}", self.constraints[row as usize].name, number(factor))
            })?;
        }
        writeln!(out, "{}RHS", if is_whole { " MARKER 'MARKER' 'INTEND'\n" } else { "" })?;
        self.constraints
            .iter()
            .filter(|own| own.limit != 0.0)
            .try_for_each(|own| writeln!(out, " RHS {} {}", own.name, number(own.limit)))?;
        writeln!(out, "BOUNDS")?;
        for ProgramVariable { name, domain } in &self.variables {
            match domain {
                Domain::Binary => writeln!(out, " UP BOUND {name} 1")?,
                Domain::Fixed(value) => writeln!(out, " FX BOUND {name} {}", u8::from(*value))?,
                Domain::Continuous => {}
            }
        }
        writeln!(out, "ENDATA")?;
        out.flush()
    }
}
