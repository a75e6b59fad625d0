//! Switches methods off, for `benches/ablation.py`. Only a build with the feature `ablation` can.

use crate::model::outcome::Stage;

/// Whether `DOMSET_WITHOUT`, a list with commas, names this engine or prover.
#[cfg(feature = "ablation")]
pub(super) fn is_off(stage: Stage) -> bool {
    static NAMES: std::sync::LazyLock<String> =
        std::sync::LazyLock::new(|| std::env::var("DOMSET_WITHOUT").unwrap_or_default());
    NAMES.split(',').any(|name| name == stage.name())
}

#[cfg(not(feature = "ablation"))]
pub(super) fn is_off(_: Stage) -> bool {
    false
}
