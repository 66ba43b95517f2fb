"""Induce word classes from their contexts, for a class n-gram model (Brown et al., 1992).

Words are clustered by k-means on an SVD of their neighbours' counts (Schütze, 1995). The model
knows what kind of word fits where the word n-grams have no count.
"""

from collections import Counter, defaultdict

import numpy as np

from ocrspell.correction.language_model.ngram import build_ngrams
from ocrspell.correction.lexicon import Lexicon
from ocrspell.correction.model import Layer
from ocrspell.correction.text.symbols import FIRST_WORD

OWN_CLASS, CLUSTERS = 70, 170  # the commonest words are each a class; together they fit a byte
CONTEXT_WORDS, DIMENSIONS = 600, 60
MIN_COUNT, MAX_CLUSTERED = 8, 40_000
MIN_ALIKE = 4  # words with an ending, for it to say anything of the class


def class_layer(lexicon: Lexicon, sequence: np.ndarray) -> Layer:
    """Build the class n-grams of a corpus that is given as word numbers."""
    counts = np.bincount(sequence, minlength=len(lexicon))
    commonest = np.argsort(-counts[FIRST_WORD:], kind="stable") + FIRST_WORD
    clustered = commonest[OWN_CLASS:MAX_CLUSTERED]
    clustered = clustered[counts[clustered] >= MIN_COUNT]
    classes = np.zeros(len(lexicon), np.uint8)
    alone = np.concatenate((np.arange(FIRST_WORD), commonest[:OWN_CLASS]))
    classes[alone] = np.arange(len(alone))
    contexts = np.concatenate((alone, commonest[OWN_CLASS:CONTEXT_WORDS]))
    classes[clustered] = len(alone) + _clusters(lexicon, sequence, clustered, contexts, counts)
    rest = commonest[OWN_CLASS + len(clustered) :]
    classes[rest] = _by_ending(lexicon, rest, clustered, classes)
    shares = np.bincount(classes[sequence], minlength=len(alone) + CLUSTERS) + 1
    least = 2 + len(sequence) // 10_000_000
    ngrams = build_ngrams(classes[sequence].astype(np.int32), shares / shares.sum(), (1, least))
    return Layer(ngrams, numbers=classes)


def _clusters(
    lexicon: Lexicon,
    sequence: np.ndarray,
    words: np.ndarray,
    contexts: np.ndarray,
    counts: np.ndarray,
) -> np.ndarray:
    from sklearn.cluster import KMeans
    from sklearn.decomposition import TruncatedSVD
    from sklearn.preprocessing import normalize

    rows, columns = np.full((2, len(lexicon)), -1, np.int32)
    rows[words], columns[contexts] = np.arange(len(words)), np.arange(len(contexts))
    sides = []
    for own, other in ((sequence[1:], sequence[:-1]), (sequence[:-1], sequence[1:])):
        row, column = rows[own], columns[other]
        cells = (row * len(contexts) + column)[(row >= 0) & (column >= 0)]
        seen = np.bincount(cells, minlength=len(words) * len(contexts)).reshape(len(words), -1)
        sides.append(normalize(np.sqrt(seen, dtype=np.float32)))
    places = TruncatedSVD(DIMENSIONS, random_state=0).fit_transform(np.hstack(sides))
    places = np.column_stack((normalize(places), 0.4 * lexicon.capital[words] / 255))
    means = KMeans(CLUSTERS, n_init=1, max_iter=40, random_state=0)
    labels: np.ndarray = means.fit_predict(places, sample_weight=counts[words] ** 0.6)
    return labels


def _by_ending(
    lexicon: Lexicon, words: np.ndarray, clustered: np.ndarray, classes: np.ndarray
) -> list[int]:
    """Give each rare word the commonest class of the words with its ending and case."""

    def endings(numbers: np.ndarray) -> list[list[tuple[bool, str]]]:
        names = (lexicon.capital[numbers] > 120).tolist()
        return [
            [(name, word[len(word) - size :]) for size in (3, 2, 1, 0)]
            for name, word in zip(names, lexicon.spell(numbers), strict=True)
        ]

    rarer = clustered[len(clustered) // 3 :]
    votes: dict[tuple[bool, str], Counter[int]] = defaultdict(Counter)
    for keys, number in zip(endings(rarer), classes[rarer].tolist(), strict=True):
        for key in keys:
            votes[key][number] += 1
    chosen = {key: n.most_common(1)[0][0] for key, n in votes.items() if n.total() >= MIN_ALIKE}
    return [next((chosen[k] for k in keys if k in chosen), 1) for keys in endings(words)]
