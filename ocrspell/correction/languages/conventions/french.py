"""French, with the spellings from before 1835."""

from ocrspell.correction.languages.conventions.interface import Conventions

CONVENTIONS = Conventions(
    elisions="l' d' j' m' n' s' t' c' qu' jusqu' lorsqu' puisqu' quoiqu'",
    older=r"(?<=\w[ae]n)s$>ts (?<=\w{4}[ae]n)s$>t oi(?=s$|t$|ent$)>ai o[iî](?=ss|tr|bl)>ai"
    r" o[iî](?=tr)>aî ^sç>s (?<=\w[ouai])y(?=s?$)>i (?<=^tem)s$>ps",
    forms=r"1(?:er|re|ère)s? [2-9](?:e|[eè]?me|n?de?)s? \w+(?:·\w{1,4})+",
)
