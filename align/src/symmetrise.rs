//! Joining the links of the two directions into one set (Koehn, Och and Marcu, 2003).

use morphcut_corpus::{Link, Links};
use morphcut_runtime::{Error, Result, quote};
use rustc_hash::FxHashSet;
use std::fmt;
use std::str::FromStr;

/// Which links to keep of those that the two directions propose.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Symmetrisation {
    /// Each target token has at most one link.
    #[default]
    Target,
    /// Each source token has at most one link.
    Source,
    /// Only the links that both directions propose.
    Intersection,
    /// The links of either direction.
    Union,
    /// The intersection, grown into neighbouring links of the union, and then any link of the
    /// union with an unlinked end.
    GrowDiagFinal,
    /// As `GrowDiagFinal`, but the last step needs both ends unlinked.
    GrowDiagFinalAnd,
}

impl Symmetrisation {
    /// Every symmetrisation.
    #[doc(hidden)]
    pub const ALL: [Self; 6] = [
        Self::Target,
        Self::Source,
        Self::Intersection,
        Self::Union,
        Self::GrowDiagFinal,
        Self::GrowDiagFinalAnd,
    ];

    /// The name that users give.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Self::Target => "target",
            Self::Source => "source",
            Self::Intersection => "intersection",
            Self::Union => "union",
            Self::GrowDiagFinal => "grow-diag-final",
            Self::GrowDiagFinalAnd => "grow-diag-final-and",
        }
    }

    /// Joins the links that the target tokens chose with those that the source tokens chose.
    #[doc(hidden)]
    pub fn apply(self, of_targets: &Links, of_sources: &Links) -> Links {
        let either = || of_targets.iter().chain(of_sources.iter()).copied();
        let both = || {
            let shared = |link: &Link| of_sources.binary_search(link).is_ok();
            of_targets.iter().copied().filter(shared)
        };
        match self {
            Self::Target => of_targets.clone(),
            Self::Source => of_sources.clone(),
            Self::Intersection => both().collect(),
            Self::Union => either().collect(),
            Self::GrowDiagFinal | Self::GrowDiagFinalAnd => {
                let mut growth = Growth::default();
                both().for_each(|link| growth.add(link));
                growth.grow_into(&either().collect());
                let needed = if self == Self::GrowDiagFinal { 1 } else { 2 };
                for link in either() {
                    if growth.unlinked_ends(link) >= needed {
                        growth.add(link);
                    }
                }
                growth.links.into_iter().collect()
            }
        }
    }
}

impl fmt::Display for Symmetrisation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}

impl FromStr for Symmetrisation {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = Self::ALL.into_iter().find(|known| known.name() == name);
        found.ok_or_else(|| {
            Error::options(
                format!("{} is not a symmetrisation", quote(name)),
                format!("choose one of {}", Self::ALL.map(Self::name).join(", ")),
            )
        })
    }
}

/// Steps in source and target. Sides come before corners, so they get first claim on a token.
const NEIGHBOURS: [(i32, i32); 8] = [
    (-1, 0),
    (0, -1),
    (1, 0),
    (0, 1),
    (-1, -1),
    (-1, 1),
    (1, -1),
    (1, 1),
];

#[derive(Default)]
struct Growth {
    /// In the order added.
    links: Vec<Link>,
    sources: FxHashSet<u32>,
    targets: FxHashSet<u32>,
}

impl Growth {
    fn add(&mut self, link: Link) {
        self.links.push(link);
        self.sources.insert(link.source);
        self.targets.insert(link.target);
    }

    fn unlinked_ends(&self, link: Link) -> usize {
        usize::from(!self.sources.contains(&link.source))
            + usize::from(!self.targets.contains(&link.target))
    }

    /// One visit to each link is enough: a neighbour refused once would be refused again.
    fn grow_into(&mut self, union: &Links) {
        let mut visited = 0;
        while let Some(&from) = self.links.get(visited) {
            visited += 1;
            for (down, across) in NEIGHBOURS {
                if let Some(source) = from.source.checked_add_signed(down)
                    && let Some(target) = from.target.checked_add_signed(across)
                    && let link = (Link { source, target })
                    && union.binary_search(&link).is_ok()
                    && self.unlinked_ends(link) > 0
                {
                    self.add(link);
                }
            }
        }
    }
}
