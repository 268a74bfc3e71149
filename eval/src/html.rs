//! Self-contained HTML pages. The template engine escapes all text.

use crate::comparison::Comparison;
use crate::report::Report;
use crate::schemes::SchemeRow;
use minijinja::{Environment, UndefinedBehavior};
use morphcut_runtime::wording::{size, with_commas};
use serde::Serialize;

const TEMPLATES: [(&str, &str); 4] = [
    ("comparison.html", include_str!("html/comparison.html")),
    ("page.html", include_str!("html/page.html")),
    ("report.html", include_str!("html/report.html")),
    ("schemes.html", include_str!("html/schemes.html")),
];

/// The page for a run.
pub fn report(report: &Report) -> String {
    render("report.html", report)
}

/// The page for the schemes of the corpus `file`.
pub fn schemes(file: &str, rows: &[SchemeRow]) -> String {
    render("schemes.html", minijinja::context! { file, rows })
}

/// The page for a comparison of taggers.
pub fn comparison(comparison: &Comparison) -> String {
    render("comparison.html", comparison)
}

fn render(name: &str, data: impl Serialize) -> String {
    let mut environment = Environment::new();
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    environment.set_trim_blocks(true);
    environment.add_filter("count", with_commas);
    environment.add_filter("percent", |share: f64| format!("{:.1}%", 100.0 * share));
    environment.add_filter("decimal", |value: f64| format!("{value:.2}"));
    environment.add_filter("points", |share: f64| format!("{:.2}", 100.0 * share));
    environment.add_filter("p_value", p_value);
    environment.add_filter("size", size);
    environment.add_filter("log", f64::ln);
    environment.add_filter("direction", direction);
    let share = |part: f64, whole: f64| if whole > 0.0 { part / whole } else { 0.0 };
    environment.add_function("share", share);
    let mut templates = TEMPLATES.iter();
    let added = templates.try_for_each(|(name, text)| environment.add_template(name, text));
    let page = added.and_then(|()| environment.get_template(name)?.render(data));
    page.expect("the built-in templates fit their data")
}

/// A p-value, to the precision that resampling gives it.
pub fn p_value(value: f64) -> String {
    if value < 0.001 {
        "<0.001".to_owned()
    } else {
        format!("{value:.3}")
    }
}

/// The direction of most of a text's letters. The first letter would mislead after a Latin name.
fn direction(text: &str) -> &'static str {
    let letters = text.chars().filter(|c| c.is_alphabetic());
    let is_rtl = |c: &char| matches!(c, '\u{590}'..='\u{8ff}');
    let is_mostly_rtl = 2 * letters.clone().filter(is_rtl).count() > letters.count();
    if is_mostly_rtl { "rtl" } else { "ltr" }
}
