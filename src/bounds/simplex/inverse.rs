//! The dense inverse of the working basis: that part of the matrix which has the tight rows and the basic sets. It is far
//! smaller than a tableau, since most rows have a surplus or are missed, and most sets are at a bound.

#[derive(Clone, Default)]
pub(super) struct Inverse {
    /// For each tight row, how much each basic set changes with that row's sum.
    lines: Vec<Vec<f64>>,
}

impl Inverse {
    pub fn lines(&self) -> &[Vec<f64>] {
        &self.lines
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.lines.clone_from(&other.lines);
    }

    /// Adds a tight row, on which none of so many basic sets depends yet.
    pub fn push_row(&mut self, sets: usize) {
        self.lines.push(vec![0.0; sets]);
    }

    /// Adds a basic set, which depends on no row yet.
    pub fn push_set(&mut self) {
        self.lines.iter_mut().for_each(|line| line.push(0.0));
    }

    /// The last row takes its place.
    pub fn remove_row(&mut self, place: usize) {
        self.lines.swap_remove(place);
    }

    /// The last set takes its place.
    pub fn remove_set(&mut self, place: usize) {
        for line in &mut self.lines {
            line.swap_remove(place);
        }
    }

    /// Adds `factor` times the line of a row to `sum`.
    pub fn add_line(&self, place: usize, factor: f64, sum: &mut [f64]) {
        for (sum, entry) in sum.iter_mut().zip(&self.lines[place]) {
            *sum += factor * entry;
        }
    }

    /// For each line with its factor: adds that multiple of the line to `products`, and then takes that multiple of `column` off
    /// the line. Most of the time of a pivot is spent here.
    pub fn update(&mut self, factors: &[f64], column: &[f64], products: &mut [f64]) {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the feature was just detected.
            return unsafe { self.update_with_avx2(factors, column, products) };
        }
        self.update_lines(factors, column, products);
    }

    /// It gives the same bits, since no sum changes its order.
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn update_with_avx2(&mut self, factors: &[f64], column: &[f64], products: &mut [f64]) {
        self.update_lines(factors, column, products);
    }

    #[inline(always)]
    fn update_lines(&mut self, factors: &[f64], column: &[f64], products: &mut [f64]) {
        for (line, &factor) in self.lines.iter_mut().zip(factors) {
            if factor != 0.0 {
                for ((entry, product), change) in line.iter_mut().zip(&mut *products).zip(column) {
                    *product += factor * *entry;
                    *entry -= factor * change;
                }
            }
        }
    }
}
