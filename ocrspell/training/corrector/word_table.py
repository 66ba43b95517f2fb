"""Build the table of word frequencies by which languages are told apart."""

import math
from collections import Counter
from collections.abc import Mapping

import numpy as np

from ocrspell.correction.languages.codes import LANGUAGES, TRAINED
from ocrspell.correction.languages.word_table import KIND, STEPS, UNLISTED, letter_key, word_key
from ocrspell.storage.modelfile import ModelFile, pack_text

# The least frequency for which a word gets a row: in a language with a model, and in any other.
TRAINED_FREQUENCY, OTHER_FREQUENCY = 2e-6, 4e-5
USUAL_LETTER, MAX_LETTER_COST = 2e-3, 7.0  # a letter's share of all letters; the cost of a stranger
# wordfreq lacks these, so their commonest words are listed here, roughly in order.
LISTS = {
    "la": """
    et in est non ad ut cum quod qui sed si de quae ex per ab esse sunt enim aut hoc quam nec
    etiam vel atque autem quia pro eius ejus nam sit ac se neque tamen quo quid ita inter quidem
    nisi haec sine erat ille nihil omnia omnes sic quibus vero ergo tibi mihi nobis ubi apud
    fuit quem nunc tunc tum iam jam ante post sub super contra ipse ipso ipsa idem ibidem res
    rei rem illa illud quos quis cui cuius cujus eo ea eum eam eos id nos vos ego sua suo suum
    sui suis omnis omne omnibus potest semper nemo nulla nullum magis tantum sicut dum donec
    quoque igitur itaque unde inde deus dei deo dominus domini anno die diem dies vita vitae
    homo hominis lex legis lege jus jure juris iure facto factum causa modo modus loco locus
    tempore tempus bona bonum fide fides mala prima primo facie corpus corpore mens mentis rea
    actus animus verba verbum nomine rerum natura ratio ratione veritas vox populi pacis pax
    belli bellum terra mundi gloria gratia amor mors mortem alia alii aliud cetera caetera
    sequitur videlicet scilicet versus circa ultra intra infra supra vice versa priori
    posteriori initio finem infinitum nauseam hominem generis juncta ceteris paribus mutatis
    mutandis habeas quantum meruit decisis judicata loquitur dictum dicta obiter amicus curiae
    parte novo situ vivo vitro toto absentia parentis operandi vivendi culpa caveat emptor nolo
    contendere nolle prosequi fieri facias scire duces tecum pendente lite bono rata forma
    capita annum qua tuum meum tua mea nostra noster fiat lux sum cogito carpe memento mori veni
    vidi vici""",
    "be": """і у на не што з ў да а я па як ад за гэта але ён для яго быў так яна мы яны пра было іх
    калі таксама ужо або быць толькі яшчэ каб якія які была вы пры пасля былі усё вельмі трэба можна
    яе ці мне дзе тут таму гэты гэтым ёсць будзе можа час года людзі мова дзень зараз сёння ўсё ўжо
    паміж праз які якая свае сваю беларусі беларускай чалавек жыцця кожны добра нават менш больш""",
}
_SERBIAN = dict(
    zip(
        "lj nj dž a b c č ć d đ e f g h i j k l m n o p r s š t u v z ž".split(),
        "љњџабцчћдђефгхијклмнопрсштувзж",
        strict=True,
    )
)


def build_word_table() -> ModelFile:
    lists = _frequency_lists()
    words = sorted(
        {
            word
            for lang, frequencies in lists.items()
            for word, frequency in frequencies.items()
            if frequency >= (TRAINED_FREQUENCY if lang in TRAINED else OTHER_FREQUENCY)
        }
    )
    costs = np.array([[own.get(word, 0) for own in lists.values()] for word in words])
    costs = (-STEPS * np.log(costs + 1e-12)).clip(max=UNLISTED)
    shares = [_letter_shares(frequencies) for frequencies in lists.values()]
    letters = sorted(
        {c for own in shares for c, share in own.items() if share > USUAL_LETTER / 100}
    )
    rows = dict(zip(map(word_key, words), costs, strict=True))
    for letter in letters:
        rarity = [math.log(USUAL_LETTER / (own.get(letter, 0) + 1e-12)) for own in shares]
        rows[letter_key(letter)] = STEPS * np.clip(rarity, 0, MAX_LETTER_COST)
    rows[0] = np.full(len(lists), UNLISTED)
    keys = sorted(rows)
    arrays = {
        "languages": pack_text(" ".join(lists)),
        "keys": np.array(keys, np.uint32),
        # Steps of a half are fine enough, and make the file compress to a third.
        "costs": (5 * np.rint(np.array([rows[key] for key in keys]) / 5)).astype(np.uint8),
    }
    return ModelFile(KIND, {}, arrays)


def _frequency_lists() -> dict[str, dict[str, float]]:
    import wordfreq

    lists = {
        lang: {w: f for w, f in wordfreq.get_frequency_dict(lang, "small").items() if w.isalpha()}
        for lang in dict.fromkeys((*TRAINED, *LANGUAGES))
        if lang not in LISTS
    }
    lists["sr"] = {_in_cyrillic(w): f for w, f in lists["sh"].items() if not set(w) & set("qwxy")}
    for lang, words in LISTS.items():  # by Zipf's law
        ranked = dict.fromkeys(words.split())
        lists[lang] = {word: 0.08 / (rank + 3) for rank, word in enumerate(ranked)}
    return lists


def _in_cyrillic(word: str) -> str:
    for latin, cyrillic in _SERBIAN.items():
        word = word.replace(latin, cyrillic)
    return word


def _letter_shares(frequencies: Mapping[str, float]) -> dict[str, float]:
    counts: Counter[str] = Counter()
    for word in list(frequencies)[:5000]:
        counts.update(word)
    total = counts.total()
    return {letter: count / total for letter, count in counts.items()}
