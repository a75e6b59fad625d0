//! The kernel: reduction rules run to a fixed point, and what is left split into components.
//!
//! Every rule keeps the optimum: it is the trail's cost plus the optima of the components. The folds,
//! funnels and unconfined sets trade one set for another, so they stand aside under costs and demands. Under conflicts, all
//! rules that drop a set for another do.
//!
//! A *frozen* set is never traded, in or out, so the kernel also keeps every way in which an optimum
//! can choose among the frozen sets. One that leaves the kernel is forced, or has no element left.
//!
//! May use: `cover`, `base`.

mod clique_fold;
mod components;
pub(crate) mod connected;
mod discount;
mod element_fold;
mod forced;
mod funnel;
mod overpriced;
mod rows;
mod set_fold;
mod subsumed;
mod trail;
mod twins;
mod unconfined;
mod working;

pub(crate) use components::KernelPart;
pub(crate) use trail::Trail;
use working::Working;

use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::base::threads::ThreadPool;
use crate::cover::{Element, Instance, NONE, Set};

/// The work that each work list may take before any rule fires, and what each firing adds to it.
/// Where nothing reduces, the rules give up early; in all they stay linear in the instance.
const FIRST_ALLOWANCE: u64 = 40_000_000;
const ALLOWANCE_PER_FIRING: u64 = 50_000;
/// Probes are dear, so the firings of other rules pay for no more of them than this.
const LENT_TO_PROBES: u64 = 400_000_000;
/// Rows above this length are passed over once half the allowance is spent. Otherwise hubs at the
/// head of a list could spend all of it before any short row had its turn.
const LONG_ROW: usize = 64;

/// The entries from which a group of components is reduced on its own: it then fits the cache better,
/// and can have a thread.
pub(crate) const BLOCK_ENTRIES: usize = 300_000;

/// Which rules to run: smaller kernels against time.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Rules {
    /// None, to test other methods on their own.
    #[cfg(test)]
    Off,

    /// The rules that look only at neighbours.
    Basic,
    /// Those, clique folds, funnels and unconfined sets.
    All,
}

pub(crate) struct Kernel {
    pub trail: Trail,
    pub parts: Vec<KernelPart>,
}

/// The kernel of `instance`, or `None` if the run ends first.
pub(crate) fn kernel(instance: &Instance, rules: Rules, meter: &mut Meter) -> Option<Kernel> {
    restricted_kernel(instance, Restriction::default(), rules, meter)
}

/// The same, block by block.
pub(crate) fn kernel_in_blocks(
    instance: &Instance,
    rules: Rules,
    block_entries: usize,
    pool: ThreadPool,
    meter: &mut Meter,
) -> Option<Kernel> {
    let mut blocks = instance.blocks(block_entries);
    if blocks.len() < 2 {
        return kernel(instance, rules, meter);
    }
    blocks.sort_by_key(|[sets, _]| !sets.len());
    let kernels = pool.map(blocks.iter().collect(), &mut Rng::new(0), meter, |block, _, meter| {
        meter.spend(0).then(|| kernel(&instance.block(block), rules, meter))?
    });
    let mut whole = Kernel { trail: Trail::new(instance.set_count()), parts: Vec::new() };
    for (kernel, [sets, elements]) in kernels.into_iter().zip(blocks) {
        let Kernel { trail, parts } = kernel?;
        whole.trail.append(trail, sets.start);
        for mut part in parts {
            part.sets.iter_mut().for_each(|set| set.0 += sets.start);
            let in_input = |Element(element)| {
                if element < elements.len() as u32 { elements.start + element } else { NONE }
            };
            part.elements.iter_mut().for_each(|element| element.0 = in_input(*element));
            whole.parts.push(part);
        }
    }
    Some(whole)
}

/// Allows just the covers that hold all of `taken` and none of `banned`. One must exist. An instance with conflicts
/// takes no restriction.
#[derive(Clone, Copy, Default)]
pub(crate) struct Restriction<'a> {
    pub taken: &'a [Set],
    pub banned: &'a [Set],
    /// A flag for each set, or empty.
    pub frozen: &'a [bool],
}

pub(crate) fn restricted_kernel(
    instance: &Instance,
    Restriction { taken, banned, frozen }: Restriction,
    rules: Rules,
    meter: &mut Meter,
) -> Option<Kernel> {
    let mut working = Working::new(instance, meter)?;
    working.frozen = frozen.to_vec();
    taken.iter().for_each(|&set| working.take(set));
    banned.iter().for_each(|&set| working.drop_set(set));
    if rules >= Rules::Basic {
        reduce(&mut working, rules, meter);
    }
    components::split(working, meter)
}

/// The work lists, in their order of precedence. Set folds and funnels take cliques apart, so they
/// wait until those are folded.
#[derive(Clone, Copy)]
enum List {
    Elements,
    Sets,
    Cliques,
    Folds,
    Probes,
}

fn reduce(working: &mut Working, rules: Rules, meter: &mut Meter) {
    const LISTS: [List; 5] = [List::Elements, List::Sets, List::Cliques, List::Folds, List::Probes];
    let mut allowance = FIRST_ALLOWANCE;
    let mut probes_allowance = LENT_TO_PROBES;
    // Each list has its own account, so that a long barren one does not keep the next from its turn.
    let mut spent = [0; LISTS.len()];
    let mut prober = unconfined::Prober::new();
    let mut cheapest = overpriced::CheapestSets::default();
    if working.input.has_conflicts() && working.demands.is_empty() {
        twins::merge_all(working);
        meter.spend(working.drain_work());
    }
    let folds = working.is_plain();
    let mut under_way = None;
    loop {
        let next = under_way.into_iter().chain(LISTS).find_map(|list| {
            let row = match list {
                List::Cliques | List::Folds | List::Probes if !folds => None,
                List::Cliques | List::Folds => {
                    working.next_waiting(list as usize - List::Cliques as usize).map(u32::from)
                }
                _ if spent[list as usize] >= allowance => None,
                List::Elements => working.next_element().map(u32::from),
                List::Sets => working.next_set().map(u32::from),
                List::Probes if spent[list as usize] >= probes_allowance => None,
                List::Probes if rules == Rules::All => working.next_waiting(2).map(u32::from),
                List::Probes => None,
            };
            row.map(|row| (list, row))
        });
        let Some((list, row)) = next else { return };
        // These two are emptied in one go, so that an element which many firings touch is examined once.
        under_way = matches!(list, List::Sets | List::Cliques).then_some(list);
        let affords = |length: usize| {
            spent[list as usize] < if length <= LONG_ROW { allowance } else { allowance / 2 }
        };
        let set = Set(row);
        let fired = match list {
            List::Elements => {
                affords(working.elements.degree(Element(row)))
                    && reduce_element(working, Element(row), folds)
            }
            _ if working.is_frozen(set) || !affords(working.sets.degree(set)) => false,
            List::Sets if folds => reduce_set(working, set),
            List::Sets if working.input.has_conflicts() => subsumed::drop_set(working, set),
            List::Sets => {
                discount::apply(working, set)
                    || cheapest.apply(working, set)
                    || subsumed::drop_set(working, set)
            }
            List::Cliques => rules == Rules::All && clique_fold::apply(working, set),
            List::Folds => set_fold::apply(working, set),
            List::Probes => prober.apply(working, set) || funnel::apply(working, set),
        };
        let work = working.drain_work();
        spent[list as usize] += work;
        allowance += u64::from(fired) * ALLOWANCE_PER_FIRING;
        if fired && matches!(list, List::Probes) {
            probes_allowance += ALLOWANCE_PER_FIRING;
        }
        if !meter.spend(work) {
            return;
        }
    }
}

fn reduce_element(working: &mut Working, element: Element, folds: bool) -> bool {
    forced::apply(working, element)
        || (subsumed::drop_elements_above(working, element)
            | (folds && element_fold::apply(working, element)))
}

fn reduce_set(working: &mut Working, set: Set) -> bool {
    subsumed::drop_set(working, set)
        || working.only_elements(set).is_some_and(|elements| {
            elements.iter().any(|&element| element_fold::apply(working, element))
        })
}

#[cfg(test)]
mod tests;
