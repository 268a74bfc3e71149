//! Placeholders and tags stay whole with no flag.

use crate::sandbox::Sandbox;
use crate::whole_words::assert_cuts;

const WHOLE: &str = "%s %(count)s %1$s %5.2f %-10lu %% %NAME% {name} {0} {} {0:.2f} {{x}} ${x} %{x} \
    {اسم_المستخدم} <b> </b> <br/> </DIV> <0> http://example.org/a%20file/{id}";
const LANGUAGES: [&str; 3] = ["--lang ar --fold", "--lang fa --scheme all", "--lang en"];

#[test]
fn placeholders_and_tags_are_tokens_in_every_language() {
    let lines = WHOLE
        .split(' ')
        .map(|token| (format!("({token})،"), format!("( {token} ) ،")));
    let lines: Vec<_> = lines.collect();
    let mut cases: Vec<_> = lines.iter().map(|(a, b)| (&**a, &**b)).collect();
    cases.extend([
        ("<b>هنا</b>%s%d", "<b> هنا </b> %s %d"),
        ("50% of 50%of %50", "50 % of 50 % of % 50"),
        ("%discount", "% discount"),
        ("a < b > c", "a < b > c"),
        ("a <b and c> d", "a < b and c > d"),
        ("{ نص } {نص}", "{ نص } { نص }"),
    ]);
    for flags in LANGUAGES {
        assert_cuts(&format!("{flags} --format tokens"), &cases);
    }
}

#[test]
fn a_tag_with_spaces_is_one_token_and_comes_back_as_typed() {
    let line = r#"<a href="x y" title='a|b+c'> {{ user }} <br /> </A>"#;
    let tokens = r#"<a␣href="x␣y"␣title='a|b+c'> {{␣user␣}} <br␣/> </A>"#;
    for language in ["ar", "fa", "en"] {
        let sandbox = assert_cuts(
            &format!("--lang {language} --format tokens"),
            &[(line, tokens)],
        );
        for format in ["analysed", "plus", "spaced", "conllu"] {
            sandbox.ok(&format!(
                "segment --lang {language} --format {format} text -o cut"
            ));
            let joined = sandbox.ok(&format!("join --lang {language} cut"));
            assert_eq!(joined.trim_end(), line, "{language} {format}");
        }
    }
}

#[test]
fn both_sides_of_a_corpus_keep_their_markup() {
    let sandbox = Sandbox::with_short_sample();
    sandbox.write(
        "train.ar",
        sandbox.read("train.ar") + "<A href=\"x y\">هنا</A> {Name}\n",
    );
    sandbox.write(
        "train.en",
        sandbox.read("train.en") + "<A href=\"x y\">Here</A>, {Name}.\n",
    );
    sandbox.ok("run --lang ar --source train.ar --target train.en --no-deletion --out out");
    let source = sandbox.ok("reduce -m out/tagger.model train.ar");
    assert!(source.ends_with("\n<A␣href=\"x␣y\"> هنا </A> {Name}\n"));
    let target = sandbox.read("out/target.tok");
    assert!(target.ends_with("\n<A␣href=\"x␣y\"> here </A> , {Name} .\n"));
}
