//! The Arabic and Persian words that numbers, names and negations are made of.
//!
//! Analysed text does not say what language it is in, so both languages share each list. Words
//! are spelt with bare alef and no half-space, and Arabic ones without their article and their ending.

use crate::arabic::fold;
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

/// What a listed word can do in a block.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// A number that stands before what it counts.
    Cardinal,
    /// An ordinal, or "one". It is often an adjective or an article, and so binds less.
    Ordinal,
    /// What a number measures in.
    Unit,
    /// A word that completes a unit, as "square" does "metre".
    Qualifier,
    /// What follows "in" or "per" after a number, as in "per cent" and "per hour".
    Rate,
    /// The "in" or "per" before a rate.
    Per,
    /// The word between the two numbers of a range or a score, as in "5 to 3".
    Range,
    /// A word that the number after it names, as in "year 2008".
    Numbered,
    /// A word that an ordinal names, as in "the seventh century".
    Ranked,
    /// A word that opens a name or links its parts, as Abu and bin do.
    NameParticle,
    /// A title that stands before a name, as Mr does.
    Title,
    /// An adjective that completes the name of a place, as in North Korea.
    Compass,
    /// A day of the week, which follows the word for "day".
    Weekday,
    /// A preposition, quantifier or adverb that Arabic tag sets call a noun, and that is no name.
    Function,
    /// A negation that only a verb can follow.
    VerbNegation,
    /// A negation that may stand before a verb or before other words.
    Negation,
}

const MONTHS: &str = "يناير فبراير مارس ابريل مايو يونيو يوليو اغسطس سبتمبر اكتوبر نوفمبر ديسمبر \
    ژانویه فوریه آوریل مه ژوئن ژوئیه جولای اوت آگوست سپتامبر اکتبر نوامبر دسامبر";
const HALF_SPACE: char = '\u{200c}';
const SIGNS: &str = "% ٪ ‰ $ € £ ¥ °";

const LISTS: [(Kind, &str); 23] = [
    (
        Kind::Cardinal,
        "صفر ثلاث اربع خمس ست سبع ثمان ثماني تسع عشر مائ مئ الف الاف مليون ملايين مليار \
        بليون تريليون ثلاثمائ اربعمائ خمسمائ ستمائ سبعمائ ثمانمائ تسعمائ",
    ),
    (
        Kind::Cardinal,
        "دو سه چهار پنج شش هفت هشت ده یازده دوازده سیزده چهارده پانزده شانزده هفده هجده \
        نوزده بیست سی چهل پنجاه شصت هفتاد هشتاد نود صد یکصد دویست سیصد چهارصد پانصد ششصد هفتصد \
        هشتصد نهصد هزار میلیون میلیارد تریلیون",
    ),
    (
        Kind::Ordinal,
        "واحد احد احدى اثن اثنت حادي اول اولى ثاني ثالث رابع خامس سادس سابع ثامن تاسع عاشر نصف",
    ),
    (
        Kind::Ordinal,
        "یک نیم یکم دوم سوم چهارم پنجم ششم هفتم هشتم نهم دهم یازدهم دوازدهم سیزدهم چهاردهم \
        پانزدهم شانزدهم هفدهم هجدهم نوزدهم بیستم",
    ),
    (
        Kind::Unit,
        "ثاني ثوان ثواني دقيق دقائق ساع يوم ايام اسبوع اسابيع شهر اشهر شهور عام اعوام سن سنو سنين \
        عقود قرن قرون مر متر امتار كيلومتر سنتيمتر مليمتر ملليمتر كم سم ملم ميل اميال قدم اقدام بوص يارد \
        فدان هكتار غرام جرام كيلو كيلوغرام كيلوجرام كغ كجم ملغ طن اطنان رطل ارطال لتر برميل درج نقط نقاط \
        دولار يورو جنيه ريال دينار درهم لير سنت بنس صباح مساء ميغابايت ميجابايت غيغابايت جيجابايت",
    ),
    (
        Kind::Unit,
        "ثانیه دقیقه ساعت روز شب هفته ماه ماهه سال ساله دهه بار برابر نفر تا تن درصد درصدی کیلومتر \
        کیلومتری متری سانتیمتر میلیمتر مایل فوت اینچ هکتار گرم کیلو کیلوگرم لیتر درجه امتیاز دلار دلاری یورو \
        پوند پوندی ریال تومان صبح مگابایت گیگابایت",
    ),
    (Kind::Unit, MONTHS),
    (Kind::Unit, SIGNS),
    (
        Kind::Qualifier,
        "مربع مكعب مئوي فهرنهايت امريكي اميركي استرليني مکعب سانتیگراد فارنهایت",
    ),
    (Kind::Rate, "مائ مئ الف ساع ثاني دقيق صد ساعت ثانیه دقیقه"),
    (Kind::Per, "في در بر"),
    (Kind::Range, "الى مقابل او تا بر به یا الی"),
    (
        Kind::Numbered,
        "عام سن قرن ساع رقم صفح قنا ماد فصل غرف سال ساعت دهه شماره صفحه کانال شبکه ماده بند نسخه اتاق",
    ),
    (Kind::Numbered, MONTHS),
    (Kind::Numbered, SIGNS),
    (Kind::Ranked, "قرن ساع"),
    (
        Kind::NameParticle,
        "بن ابو عبد سان سانت سانتا نيو لوس دي نیو لس",
    ),
    (
        Kind::Title,
        "سيد انس دكتور رئيس ملك امير شيخ سيناتور قاضي بروفيسور آقا خانم دکتر پروفسور سناتور",
    ),
    (Kind::Compass, "شمالي جنوبي شرقي غربي شمالی جنوبی شرقی غربی"),
    (
        Kind::Weekday,
        "سبت احد اثنين ثلاثاء اربعاء خميس جمعة شنبه یکشنبه دوشنبه سهشنبه چهارشنبه پنجشنبه جمعه",
    ),
    (
        Kind::Function,
        "مع كل بعد قبل خلال اي دون تحت فوق ضد اثناء بدل حول حين حسب لدى عدم مجرد حوالي نحو عند \
        بين امام خلف وراء عبر ضمن رغم مثل غير بعض جميع عدد منذ طوال تجاه وفق وسط بشان كذلك لذا سوف \
        غالبا دائما تماما لاحقا ايضا جدا شيئا",
    ),
    (Kind::VerbNegation, "لم لن"),
    (Kind::Negation, "لا ما الا لئلا كيلا مش not n't"),
];

/// The Arabic endings of gender, number and case.
const ENDINGS: [&str; 11] = [
    "ة", "ات", "ان", "ين", "ون", "تان", "تين", "تا", "تي", "ا", "ي",
];

/// The kinds that a word is listed under, as bits.
#[derive(Clone, Copy, Default)]
pub(super) struct Kinds(u16);

static KINDS: LazyLock<FxHashMap<String, u16>> = LazyLock::new(|| {
    let mut kinds = FxHashMap::default();
    for (kind, words) in LISTS {
        for word in words.split(' ') {
            *kinds.entry(fold(word).into_owned()).or_default() |= 1 << kind as u16;
        }
    }
    kinds
});

impl Kinds {
    /// Looks up a word that has its ending, but no prefix or pronoun.
    pub fn of(word: &str) -> Self {
        let mut word = fold(word);
        if word.contains(HALF_SPACE) {
            word = word.replace(HALF_SPACE, "").into();
        }
        let find = |word: &str| KINDS.get(word).copied();
        let stems = ENDINGS
            .iter()
            .filter_map(|ending| word.strip_suffix(ending));
        // Particles take no ending, so بني "sons" is not بن "bin".
        let particles = [
            Kind::Per,
            Kind::Range,
            Kind::NameParticle,
            Kind::Function,
            Kind::VerbNegation,
            Kind::Negation,
        ];
        let inflecting = !particles.map(|kind| 1 << kind as u16).iter().sum::<u16>();
        let of_stems = stems.filter_map(find).fold(0, |all, kinds| all | kinds);
        Self(find(&word).unwrap_or(0) | of_stems & inflecting)
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn has(self, kind: Kind) -> bool {
        self.0 >> kind as u16 & 1 == 1
    }
}
