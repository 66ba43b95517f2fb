"""What is special to each language's print. No stage of the pipeline names a language."""

import re
from dataclasses import dataclass
from functools import cached_property


@dataclass(frozen=True)
class Conventions:
    elisions: str = ""  # words that lean on the next, parted by spaces
    forms: str = ""  # ordinals and abbreviations, as regular expressions parted by spaces
    # Letters that have spelt the same sound, for `protect.spellings`.
    older: str = ""
    regional: str = ""  # both are in use today
    hyphens: str = ""  # marks that an engine gives for the hyphen at a line end
    old_words: str = ""  # words that are too short for a rule, and show a text in old spelling
    bare_capitals: bool = False  # a capital may be printed without its accent
    drops_letters: bool = False  # speech is written with apostrophes: goin', 'em
    compounds: bool = False  # it writes compounds as one word
    productive: bool = False  # it compounds or inflects so freely that no list has its words

    @cached_property
    def form_pattern(self) -> re.Pattern[str]:
        return re.compile(rf"\b(?:{'|'.join(self.forms.split())})\b")


_DAY = "(?:Mon|Tues?|Wed|Thur?s?|Fri|Sat|Sun)"
_CONVENTIONS = {
    "ca": Conventions(elisions="l' d' s' n' m' t'"),
    "de": Conventions(
        forms=r"\d(?:s?te[mnrs]?|er|mal|fach\w*|\w{2,}ig(?:e[mnrs]?)?)"
        r" \w{3,}(?:[*:/·]-?in(?:nen)?|Innen) (?:Str|Anm|Abs|Abb|Nr|Bd|Jh|Tel)(?=\.)",
        older="th>t ey>ei cV>kV cl>kl cr>kr ct>kt ce>ze ci>zi ieng>ing ire>iere irt>iert ß$>s$"
        " Vz>Vtz Vss>Vß ^ue>^ü ^ae>^ä ^oe>^ö",
        regional="Vss>Vß",
        hyphens="»«=>",
        compounds=True,
        productive=True,
    ),
    "el": Conventions(
        forms=r"\d(?:ο[ςυι]?|ους|ης?|ων|ες) ή/και και/ή [όΌΟ],(?:τι|ΤΙ) κ\.λπ κ\.τλ"
        r" \w{1,4}(?=['’]\s)"
    ),
    "en": Conventions(
        forms=rf"{_DAY}(?:\W{{1,3}}(?:(?:and|or|to)\s)?{_DAY})+"
        rf" {_DAY}(?=[.,)]|[^\S\n]*(?:\d|\n|\f|$)) M['’][A-Z]\w+",
        older="ck$>c$ que$>k$ tie>cie ce>se oud>owd oul>ol ear>eer eat>ete oak>oke"
        " ie$>y$ Vue>Vve ke$>k$ fe$>f$ oe$>o$ ely$>ly$ 'd$>ed$ our>or ize>ise"
        " ^in>^en ^im>^em xion>ction hew>how use>oose",
        regional="our>or ise>ize isi>izi isa>iza yse>yze tre>ter bre>ber ence>ense xion>ction"
        " ae>e oe>e ^in>^en ^im>^em ell>el gue$>g$ mme$>m$ hew>how",
        drops_letters=True,
    ),
    "es": Conventions(
        forms=r"\d(?:[ºª]|er|[rdtmvn][oa]s?) y/o \w{2,}[oe]s?/as? (?:tel|máx|mín)(?=\.)",
        older="ss>s ^qua>^cua ^quo>^cuo Vx>Vj ç>z",
        bare_capitals=True,
        old_words="á",
    ),
    "fr": Conventions(
        elisions="l' d' j' m' n' s' t' c' qu' jusqu' lorsqu' puisqu' quoiqu'",
        forms=r"1(?:er|re|ère)s? [2-9](?:e|[eè]?me|n?de?)s? \w+(?:·\w{1,4})+",
        older="ois>ais oit>ait oie>aie oib>aib oît>aît oist>aît est>ét esc>éc est>êt esm>êm"
        " ost>ôt ist>ît ast>ât usj>uj y$>i$ ys$>is$ ns$>nts$ ms$>mps$ ^sç>^s uth>ut ict>it Vuo>Vvo"
        " oe>œ uoi>vai ust>ût",
        bare_capitals=True,
    ),
    "it": Conventions(elisions="l' d' c' un' dell' all' nell' dall' sull' quest' quell'"),
    "pl": Conventions(
        forms=r"\d-?(?:go|gi|ci|ty|my|szy|ej) i/(?:lub|albo)",
        older="é>e yV>jV yV>iV jV>iV em$>ym$ emi$>ymi$ ^iV>^jV aiV>ajV oiV>ojV Vy>Vj"
        " dź$>ć$ ^źw>^zw ęzk>ęsk ęzt>ęst",
        hyphens="=",
        productive=True,
    ),
}
_NONE = Conventions()


def conventions_of(lang: str, script: str = "") -> Conventions:
    """Look up a language. One that a user trained in Greek letters gets those of Greek."""
    return _CONVENTIONS.get(lang) or (_CONVENTIONS["el"] if script == "GREEK" else _NONE)
