"""Withhold the changes that no method may make, however sure of them it is."""

import re
from collections import defaultdict
from typing import TYPE_CHECKING

import numpy as np

from ocrspell.correction.error_model.look_alikes import letters_like
from ocrspell.correction.lexicon import LISTED_RARE, SEEN
from ocrspell.correction.selection import Proposal
from ocrspell.correction.text.letters import fold, unaccented
from ocrspell.correction.vocabulary import RARE

if TYPE_CHECKING:
    from ocrspell.correction.batch import Batch, Resources

_MEANT_MARKS = frozenset('*"()[]/')  # alone, these are more often a note or a bracket than dirt
_ONE_LETTER = str.maketrans("jvJV", "iuIU")  # until the 17th century
BEYOND_DOUBT = 0.94  # for a change to a word that sounds like a common one
OLD_SHARE = 0.03  # of the words of a text whose accents and letters are not today's either
SHORTEST_PAIR = 8  # letters in both words: `four` is no spelling of `for`


def withhold(batch: "Batch", proposals: list[list[Proposal]]) -> list[list[Proposal]]:
    """Drop each section's proposals that are not allowed, and lower their rivals' probability.

    Such a change must be weighed all the same: if it is likely, what was read is better left than
    given to a rival.
    """
    if not any(proposals):
        return proposals
    old = np.bincount(batch.tokens.section, batch.protection.old_spelling, len(batch.texts))
    sizes = np.bincount(batch.tokens.section, minlength=len(batch.texts))
    old_forms = set(batch.tokens.form[batch.protection.old_spelling].tolist())
    old_words = {batch.tokens.forms[form].core for form in old_forms}
    result = []
    for text, own, is_old in zip(batch.texts, proposals, old > OLD_SHARE * sizes, strict=True):
        kept, withheld = [], defaultdict[tuple[int, int], float](float)
        for proposal in own:
            read, new = text[proposal.start : proposal.end], proposal.replacement
            if (
                _is_allowed(read, new, batch.resources)
                and not (is_old and _updates_letters(read, new))
                and (read not in old_words or proposal.probability >= BEYOND_DOUBT)
            ):
                kept.append(proposal)
            else:
                withheld[proposal[:2]] += proposal.probability
        if withheld:
            kept = [
                p._replace(probability=p.probability * max(1 - withheld[p[:2]], 0)) for p in kept
            ]
        result.append(kept)
    return result


def _is_allowed(old: str, new: str, resources: "Resources") -> bool:
    if not new:
        return resources.printed and old.strip() not in _MEANT_MARKS  # typing has no specks
    if not new.isalpha() and (changes_a_number(old, new) or _guesses_a_digit(old, new)):
        return False
    if resources.model.conventions.bare_capitals and _only_capitals_gain_accents(old, new):
        return False
    return not _respells(fold(old), fold(new), resources)


def _respells(old: str, new: str, resources: "Resources") -> bool:
    """Tell whether a change would only spell a folded word in another time's or land's way."""
    spellings, lexicon = resources.spellings, resources.model.lexicon
    regional = len(old) + len(new) >= SHORTEST_PAIR and spellings.are_regional(old, new)
    older = resources.printed and spellings.modernises(old, new)
    if not (regional or older):
        return False
    number = lexicon.find([old])[0]
    if regional and lexicon.trust[number] >= (SEEN if resources.printed else LISTED_RARE):
        return True  # `colour` is a spelling, and `speling` a mistake
    is_common = lexicon.trust[number] and lexicon.cost[number] < RARE  # as `here` is, beside `her`
    return older and not is_common


def _only_capitals_gain_accents(old: str, new: str) -> bool:
    return not new.isascii() and old == "".join(unaccented(c) if c.isupper() else c for c in new)


def changes_a_number(old: str, new: str) -> bool:
    """Tell whether a digit becomes another. No context knows a number better than the engine."""
    if not re.search(r"\d", new):
        return False
    digits = iter(re.findall(r"\d", new))
    kept = all(digit in digits for digit in re.findall(r"\d", old))
    return not kept or (old.isdigit() and old != new)


def _guesses_a_digit(old: str, new: str) -> bool:
    """Tell whether a digit is put where nothing like it was read. A wrong one looks right."""
    return any(
        new.count(digit) > sum(map(old.count, digit + letters_like(digit)))
        for digit in set(filter(str.isdigit, new))
    )


def _updates_letters(old: str, new: str) -> bool:
    """Tell whether a word only gains accents, or parts u from v or i from j: colere, vne."""
    if old == unaccented(new):
        return len(old) > 3 and old != new
    merged, *today = (word.translate(_ONE_LETTER) for word in (old, new, unaccented(new)))
    return merged in today
