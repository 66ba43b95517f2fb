"""Count an engine's confusions, by aligning its output with the truth."""

from collections import Counter
from collections.abc import Iterable, Iterator

from rapidfuzz.distance import Levenshtein

from ocrspell.correction.error_model.costs import MAX_RULE
from ocrspell.correction.error_model.counts import ConfusionCounts
from ocrspell.correction.text.letters import LINE_END_HYPHEN, plain
from ocrspell.evaluation import differences
from ocrspell.training.corrector.pairs import Pair

MAX_DAMAGE = 0.7  # beyond this share of its characters, a stretch is misaligned, not misread


def count_confusions(pairs: Iterable[Pair], context: int) -> ConfusionCounts:
    """Count the pairs' confusions, each also with up to `context` right letters beside it."""
    confusions, truths = ConfusionCounts(), Counter[str]()
    for pair in pairs:
        read, truth = (LINE_END_HYPHEN.sub("", plain(side)).split() for side in pair)
        truths.update(truth)
        for i, j, k, m in differences(truth, read):
            meant, got = " ".join(truth[i:j]), " ".join(read[k:m])
            small_capitals = meant.lower() == got.lower() and (meant.isupper() or got.isupper())
            # One confusion can replace all of a short word, as il does à.
            short = j - i == m - k == 1 and len(meant + got) <= MAX_RULE
            aligned = short or Levenshtein.normalized_distance(meant, got) <= MAX_DAMAGE
            if aligned and not small_capitals:
                for confusion in _confusions(meant, got, context):
                    confusions.pairs[confusion] += 1
    for word, count in truths.items():
        confusions.seen[""] += count * (len(word) + 1)
        confusions.seen[" "] += count
        for size in range(1, MAX_RULE + 1):
            for i in range(len(word) - size + 1):
                confusions.seen[word[i : i + size]] += count
    return confusions


def _confusions(meant: str, read: str, context: int) -> Iterator[tuple[str, str]]:
    for i, j, k, m in differences(meant, read):
        lost, got = meant[i:j], read[k:m]
        inside = meant[i - 1 : i].isalpha() and meant[j : j + 1].isalpha() and i > 0
        if lost in ("", " ") and len(got) <= 1:
            if inside or got.isalpha():
                yield lost, got
        elif len(lost) == len(got) or (len(lost) == 1 and not got):
            yield from ((a, got[n : n + 1]) for n, a in enumerate(lost) if _is_letters(a))
        if not lost and not got.isalpha() and not inside:
            continue
        for left in range(min(context, i, k) + 1):
            for right in range(context - left + 1):
                a, b = meant[i - left : j + right], read[k - left : m + right]
                whole = len(a) == j - i + left + right and len(b) == m - k + left + right
                if whole and b and _is_letters(a) and 1 < max(len(a), len(b)) <= MAX_RULE:
                    yield a, b


def _is_letters(text: str) -> bool:
    return text.replace("'", "a").isalpha()
