//! A group of automorphisms, and its random subgroups.
//!
//! Random members come by product replacement (Celler, Leedham-Green, Murray, Niemeyer and O'Brien). A subgroup starts
//! with a power of one that has a small order, and grows by conjugates. Nearly all of those would generate far too much.
//! So a conjugate is first tried on a few orbits, as a word in known members, and is written out only if it passes.

use super::automorphisms::{Permutation, Walks};
use super::subgroup::Subgroup;
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::Instance;

/// Product replacement mixes at least so many members.
const LEAST_POOL: usize = 4;
/// So many elements tell what a member does.
const SAMPLES: usize = 12;
/// So many members are drawn for one generator, at most.
const DRAWS: usize = 24;
/// The share of generators whose order has to be prime.
const PRIME_SHARE: f64 = 0.7;
/// The share of subgroups that may also grow by the conjugates of an unrelated member.
const OUTSIDER_SHARE: f64 = 0.4;
/// A conjugating word has so many letters: variety against time.
const WORD_LENGTH: usize = 3;
/// A conjugate is tried on the orbits of so many elements.
const PROBES: usize = 3;
/// The points of an orbit whose images are looked up together.
const FRONT: usize = 32;

pub(crate) struct Group {
    /// They generate it.
    pub(super) pool: Vec<Permutation>,
    /// The members that words are made of, each with its inverse. They are made when they are first needed.
    letters: Vec<[Permutation; 2]>,
    set_count: usize,
    /// The sets have at least so many orbits.
    pub fewest_orbits: usize,
}

fn gcd(one: u64, other: u64) -> u64 {
    if other == 0 { one } else { gcd(other, one % other) }
}

/// The points that follow `start` in its cycle.
fn cycle_after(images: &[u32], start: u32) -> impl Iterator<Item = u32> {
    let next = move |&point: &u32| Some(images[point as usize]).filter(|&next| next != start);
    std::iter::successors(next(&start), next)
}

fn power(images: &[u32], exponent: u64) -> Permutation {
    let mut power = vec![u32::MAX; images.len()];
    let mut cycle = Vec::new();
    // The shift of the last length, which is mostly that of the next cycle too.
    let mut known = (0, 0);
    for start in 0..images.len() as u32 {
        if power[start as usize] == u32::MAX {
            cycle.clear();
            cycle.push(start);
            cycle.extend(cycle_after(images, start));
            if known.0 != cycle.len() {
                known = (cycle.len(), (exponent % cycle.len() as u64) as usize);
            }
            let (front, back) = cycle.split_at(known.1);
            cycle
                .iter()
                .zip(back.iter().chain(front))
                .for_each(|(&point, &image)| power[point as usize] = image);
        }
    }
    power
}

fn inverse(images: &[u32]) -> Permutation {
    let mut inverse = vec![0; images.len()];
    (0..).zip(images).for_each(|(point, &image)| inverse[image as usize] = point);
    inverse
}

/// For a permutation whose cycles have these lengths, an exponent that leaves an order from 2 to `most`.
fn exponent_for_small_order(lengths: &[u64], most: u64, rng: &mut Rng) -> Option<u64> {
    let order =
        lengths.iter().try_fold(1u64, |order, &own| order.checked_mul(own / gcd(order, own)))?;
    let length = rng.pick(lengths);
    let mut divisors: Vec<u64> =
        (2..=length.min(most)).filter(|&own| length.is_multiple_of(own)).collect();
    if rng.unit() < PRIME_SHARE {
        divisors.retain(|&own| (2..own).all(|factor| !own.is_multiple_of(factor)));
    }
    (!divisors.is_empty()).then(|| order / rng.pick(&divisors))
}

/// A conjugate of `core`, as a word.
struct Conjugate<'a> {
    word: [[&'a [u32]; 2]; WORD_LENGTH],
    core: &'a [u32],
}

impl Conjugate<'_> {
    #[inline(always)]
    fn image(&self, point: u32) -> u32 {
        let inner =
            self.word.iter().rev().fold(point, |point, [_, inverse]| inverse[point as usize]);
        self.word
            .iter()
            .fold(self.core[inner as usize], |point, [images, _]| images[point as usize])
    }
}

/// Finds the size of single orbits.
struct OrbitSampler {
    is_found: Vec<bool>,
    found: Vec<u32>,
    images: Vec<u32>,
}

impl OrbitSampler {
    /// That of `start`, under the generators and perhaps a conjugate. `None` if it is above `most`.
    fn orbit(
        &mut self,
        start: u32,
        generators: &[Permutation],
        more: Option<&Conjugate>,
        most: usize,
        meter: &mut Meter,
    ) -> Option<usize> {
        self.found.push(start);
        self.is_found[start as usize] = true;
        let mut done = 0;
        // The images of a whole front are looked up first, so that their cache misses overlap.
        while done < self.found.len() && self.found.len() <= most {
            let end = self.found.len().min(done + FRONT);
            let front = &self.found[done..end];
            self.images.extend(
                more.iter().flat_map(|conjugate| front.iter().map(|&point| conjugate.image(point))),
            );
            for images in generators {
                self.images.extend(front.iter().map(|&point| images[point as usize]));
            }
            self.images
                .retain(|&image| !std::mem::replace(&mut self.is_found[image as usize], true));
            self.found.append(&mut self.images);
            done = end;
        }
        let size = self.found.len();
        self.found.drain(..).for_each(|point| self.is_found[point as usize] = false);
        meter.spend((200 + done * (5 * generators.len() + 6 * WORD_LENGTH)) as u64);
        (size <= most).then_some(size)
    }
}

impl Group {
    /// That of the automorphisms which so many walks find. `None` if they find none.
    pub fn find(
        instance: &Instance,
        count: usize,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Option<Self> {
        let mut walks = Walks::new(instance, rng, meter)?;
        let mut pool = Vec::new();
        let mut fixed = 0;
        for _ in 0..count {
            let found = walks.next(fixed, rng, meter);
            if found.is_none() {
                fixed = rng.below(walks.depth());
            }
            pool.extend(found);
        }
        for index in 0..LEAST_POOL.saturating_sub(pool.len()) {
            pool.push(pool.get(index)?.clone());
        }
        Some(Self {
            pool,
            letters: Vec::new(),
            set_count: instance.set_count(),
            fewest_orbits: walks.fewest_orbits,
        })
    }

    /// The numbers that it may come to hold.
    pub fn memory(&self) -> usize {
        3 * self.pool.iter().map(Vec::len).sum::<usize>()
    }

    /// A random subgroup whose orbits mostly have up to `most` points. It seeks further generators for `work`.
    ///
    /// A generator is taken with the share of the elements that it moves, to the power of `strictness`.
    pub fn subgroup(
        &mut self,
        most: usize,
        strictness: i32,
        work: u64,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Option<Subgroup> {
        let mut generators = vec![self.generator(most, strictness, rng, meter)?];
        if work > 0 {
            let outsider = if rng.unit() < OUTSIDER_SHARE {
                self.generator(most, strictness, rng, meter)
            } else {
                None
            };
            self.renew_letters(rng, meter);
            self.extend(&mut generators, outsider, most, meter.work() + work, rng, meter);
        }
        Some(Subgroup { generators })
    }

    /// A member whose order is at most `most`. Those that fix few points are more likely.
    fn generator(
        &mut self,
        most: usize,
        strictness: i32,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Option<Permutation> {
        for _ in 0..DRAWS {
            let member = self.replace_product(rng, meter);
            let images = &self.pool[member];
            let lengths: [u64; SAMPLES] = std::array::from_fn(|_| {
                1 + cycle_after(images, self.random_element(rng)).count() as u64
            });
            meter.spend(500 + 3 * lengths.iter().sum::<u64>());
            let Some(exponent) = exponent_for_small_order(&lengths, most as u64, rng) else {
                continue;
            };
            let moved = lengths.iter().filter(|&&length| !exponent.is_multiple_of(length)).count();
            if rng.unit() < (moved as f64 / SAMPLES as f64).powi(strictness) {
                meter.spend(6 * images.len() as u64);
                return Some(power(images, exponent));
            }
        }
        None
    }

    fn random_element(&self, rng: &mut Rng) -> u32 {
        (self.set_count + rng.below(self.pool[0].len() - self.set_count)) as u32
    }

    /// Multiplies one member of the pool by another, and returns its place.
    fn replace_product(&mut self, rng: &mut Rng, meter: &mut Meter) -> usize {
        let count = self.pool.len();
        let member = rng.below(count);
        let other = (member + 1 + rng.below(count - 1)) % count;
        let [own, factor] = self.pool.get_disjoint_mut([member, other]).expect("they differ");
        own.iter_mut().for_each(|image| *image = factor[*image as usize]);
        meter.spend(20 + own.len() as u64);
        member
    }

    fn renew_letters(&mut self, rng: &mut Rng, meter: &mut Meter) {
        if !self.letters.is_empty() {
            self.letters.swap_remove(rng.below(self.letters.len()));
        }
        while self.letters.len() < self.pool.len() {
            let member = self.replace_product(rng, meter);
            let images = &self.pool[member];
            meter.spend(2 * images.len() as u64);
            self.letters.push([images.clone(), inverse(images)]);
        }
    }

    /// Adds conjugates of the generators, or of an unrelated member, until the work reaches `end`.
    fn extend(
        &self,
        generators: &mut Vec<Permutation>,
        outsider: Option<Permutation>,
        most: usize,
        end: u64,
        rng: &mut Rng,
        meter: &mut Meter,
    ) {
        let count = generators[0].len();
        let mut probe =
            OrbitSampler { is_found: vec![false; count], found: Vec::new(), images: Vec::new() };
        let starts: [u32; PROBES] = std::array::from_fn(|_| self.random_element(rng));
        let mut sizes = |generators: &[Permutation],
                         more: Option<&Conjugate>,
                         meter: &mut Meter|
         -> Option<usize> {
            starts.iter().map(|&start| probe.orbit(start, generators, more, most, meter)).sum()
        };
        let Some(mut size) = sizes(generators, None, meter) else { return };
        while 2 * size <= PROBES * most && meter.spend(50) && meter.work() < end {
            let word = std::array::from_fn(|_| {
                let [one, other] = &self.letters[rng.below(self.letters.len())];
                if rng.below(2) == 0 { [&one[..], other] } else { [&other[..], one] }
            });
            let own = &generators[rng.below(generators.len())];
            let core = outsider.as_ref().filter(|_| rng.below(2) == 0).unwrap_or(own);
            let conjugate = Conjugate { word, core };
            if let Some(larger) =
                sizes(generators, Some(&conjugate), meter).filter(|&larger| larger > size)
            {
                size = larger;
                let images = (0..count as u32).map(|point| conjugate.image(point)).collect();
                meter.spend((2 * WORD_LENGTH * count) as u64);
                generators.push(images);
            }
        }
    }
}
