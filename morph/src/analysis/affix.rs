//! What an affix can mean, and its names in scheme files and in analysed text.

use morphcut_corpus::Role;

/// Person and number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Person {
    /// I.
    FirstSingular,
    /// You, one person.
    SecondSingular,
    /// He, she or it.
    ThirdSingular,
    /// We.
    FirstPlural,
    /// You, several.
    SecondPlural,
    /// They.
    ThirdPlural,
}

/// What an affix does in its sentence, in terms that suit any language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum AffixKind {
    /// "Not".
    Negation,
    /// The person of a verb's subject.
    Person,
    /// A possessive or object pronoun.
    Pronoun,
    /// A preposition.
    Preposition,
    /// "Will".
    Auxiliary,
    /// "And" or "so".
    Conjunction,
    /// A definite or indefinite article.
    Article,
    /// Number, gender, degree, aspect, mood, or Persian's ezafe.
    Inflection,
    /// A case ending, or the marker of an object.
    Case,
    /// Anything else, or a stem.
    Other,
}

impl AffixKind {
    /// Its name in reports.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// The meaning of a Persian or English affix, whatever its spelling.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Affix {
    /// ن, and the prohibitive م.
    Negation,
    /// ب, which also marks the imperative.
    Subjunctive,
    /// می.
    Imperfective,
    /// Any plural suffix.
    Plural,
    /// The link from a noun to its modifier, where it is written.
    Ezafe,
    /// ی, "a certain".
    Indefinite,
    /// تر, or English -er.
    Comparative,
    /// ترین, or English -est.
    Superlative,
    /// را as everyday writing joins it to its word: و.
    Object,
    /// English -ing.
    Ing,
    /// A verb's person ending.
    Ending(Person),
    /// "To be" as an ending of a word that is no verb.
    Copula(Person),
    /// A possessive or object pronoun.
    Clitic(Person),
}

/// Each affix with its name and its tag.
const NAMES: [(Affix, &str, &str); 28] = {
    use {Affix::*, Person::*};
    [
        (Negation, "negation", "NEG"),
        (Subjunctive, "subjunctive", "SBJV"),
        (Imperfective, "imperfective", "IPFV"),
        (Plural, "plural", "PL"),
        (Ezafe, "ezafe", "EZ"),
        (Indefinite, "indefinite", "INDEF"),
        (Comparative, "comparative", "CMPR"),
        (Superlative, "superlative", "SUPL"),
        (Object, "object", "OBJ"),
        (Ing, "ing", "ING"),
        (Ending(FirstSingular), "ending-1sg", "END_1SG"),
        (Ending(SecondSingular), "ending-2sg", "END_2SG"),
        (Ending(ThirdSingular), "ending-3sg", "END_3SG"),
        (Ending(FirstPlural), "ending-1pl", "END_1PL"),
        (Ending(SecondPlural), "ending-2pl", "END_2PL"),
        (Ending(ThirdPlural), "ending-3pl", "END_3PL"),
        (Copula(FirstSingular), "copula-1sg", "COP_1SG"),
        (Copula(SecondSingular), "copula-2sg", "COP_2SG"),
        (Copula(ThirdSingular), "copula-3sg", "COP_3SG"),
        (Copula(FirstPlural), "copula-1pl", "COP_1PL"),
        (Copula(SecondPlural), "copula-2pl", "COP_2PL"),
        (Copula(ThirdPlural), "copula-3pl", "COP_3PL"),
        (Clitic(FirstSingular), "clitic-1sg", "CLIT_1SG"),
        (Clitic(SecondSingular), "clitic-2sg", "CLIT_2SG"),
        (Clitic(ThirdSingular), "clitic-3sg", "CLIT_3SG"),
        (Clitic(FirstPlural), "clitic-1pl", "CLIT_1PL"),
        (Clitic(SecondPlural), "clitic-2pl", "CLIT_2PL"),
        (Clitic(ThirdPlural), "clitic-3pl", "CLIT_3PL"),
    ]
};

impl Affix {
    /// Its name in scheme files.
    pub fn name(self) -> &'static str {
        self.names().1
    }

    /// Its tag in analysed text.
    pub fn tag(self) -> &'static str {
        self.names().2
    }

    /// The side of the stem on which it stands.
    pub fn role(self) -> Role {
        match self {
            Self::Negation | Self::Subjunctive | Self::Imperfective => Role::Prefix,
            _ => Role::Suffix,
        }
    }

    /// What it does in its sentence.
    pub fn kind(self) -> AffixKind {
        match self {
            Self::Negation => AffixKind::Negation,
            Self::Ending(_) | Self::Copula(_) => AffixKind::Person,
            Self::Clitic(_) => AffixKind::Pronoun,
            Self::Object => AffixKind::Case,
            Self::Indefinite => AffixKind::Article,
            _ => AffixKind::Inflection,
        }
    }

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        NAMES.iter().map(|row| row.0)
    }

    pub(crate) fn from_tag(tag: &str) -> Option<Self> {
        NAMES.iter().find(|row| row.2 == tag).map(|row| row.0)
    }

    fn names(self) -> &'static (Self, &'static str, &'static str) {
        let row = NAMES.iter().find(|row| row.0 == self);
        row.expect("every affix has a row")
    }
}
