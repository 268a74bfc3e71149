#!/usr/bin/env bash
# Trains the taggers that ship, on the open pairs. It needs zstd.
# Usage: src/weights/recipe.sh DATA [PROGRAM]
set -euo pipefail
data=${1:?usage: src/weights/recipe.sh DATA [PROGRAM]}
morphcut=${2:-target/release/morphcut}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The first lines of the Persian prose are from the Quran, whose translations are not open.
quran_lines=4887

pairs() {
    case $1 in
    ar) cat "$data"/ar-en/{tatoeba,prose,notes,bible}/train."$2" ;;
    fa) cat "$data"/fa-en/{tatoeba,bible}/train."$2" && tail -n +$((quran_lines + 1)) "$data/fa-en/prose/train.$2" ;;
    esac
}

for language in ar fa; do
    # The penalty keeps each model under 2 MB.
    [ $language = ar ] && l1=4 || l1=1
    # A model that is trained on analysed text carries no second copy of the analyser.
    pairs $language $language | "$morphcut" segment --lang $language -o "$work/source"
    pairs $language en >"$work/target"
    "$morphcut" run --source "$work/source" --target "$work/target" --out "$work/out" \
        --min-count 5 --l1 "$l1" --variance 0.3 --no-prune --memory 4G
    zstd -19 --force "$work/out/tagger.model" -o "$(dirname "$0")/$language.model.zst"
done
