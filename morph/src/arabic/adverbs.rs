//! The words that are other words, or none, without their case ending or their article.

use super::normalise::key_of;
use crate::trainable::{StemInContext, WordCount};
use morphcut_corpus::Role;
use morphcut_runtime::hash::Fnv;

/// The keys of the stems that the alef of tanwin makes into adverbs, prepositions or greetings.
const ADVERBS: &str = "جد ايض ابد مع غد جميع دائم دوم احيان غالب نادر تقريب فور حال لاحق سابق \
    مسبق مؤخر مجدد اخير اول ثاني ثالث رابع طبع حق فعل حتم قطع تمام مطلق اطلاق بتات اصل اساس مثل \
    سوي خصوص عموم اجمال نوع كثير قليل قريب بعيد سريع جيد مبكر باكر صباح ليل نهار ظهر عصر شمال \
    جنوب شرق غرب يمين يسار جانب جنب قدم سر علن عمد قصد مجان عبث نظر وفق طبق تبع خلاف بدل عوض \
    فضل رغم اعتبار بدء اذ اي شكر عفو عذر مرحب اهل سهل حسن وداع \
    يومي اسبوعي شهري سنوي حالي تدريجي";

/// The side on which the affix next to a stem is part of the word itself.
pub(super) fn derivational_side(word: &StemInContext<'_>, count: WordCount<'_>) -> Option<Role> {
    if word.before == "ال" && word.after.is_empty() && matches!(word.stem, "آن" | "ان" | "أن")
    {
        return Some(Role::Prefix);
    }
    if !word.has_case_ending {
        return None;
    }
    let key = key_of(word.stem);
    // After another accusative it is an adjective: قرارا نهائيا.
    let is_nisba = key.ends_with('ي') && key.chars().count() > 3 && !word.follows_case_ending;
    // Alone, the stem of شيئا is spelt شيء.
    let is_bound = key.ends_with('ئ');
    // The alef may be the last letter of a name, unless the rest is known as a noun or adjective.
    let is_doubtful = count(Fnv::of("ال").then(&key)) == 0;
    let is_listed = || ADVERBS.split(' ').any(|adverb| adverb == key);
    (is_nisba || is_bound || is_doubtful || is_listed()).then_some(Role::Suffix)
}
