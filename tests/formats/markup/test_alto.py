import re

import pytest
from helpers import refused

from .making import alto_page, edited, text_in


def strings(*words):
    """A word may be followed by its further attributes."""
    return "<SP/>".join(
        '<String ID="{0}" CONTENT="{0}" {2}/>'.format(*word.partition(" ")) for word in words
    )


def block(*lines, order="", block_has="", line_has=""):
    rows = "".join(
        f'<TextLine ID="l{i}" {line_has}>{row}</TextLine>' for i, row in enumerate(lines)
    )
    return alto_page(f"<TextBlock {block_has}>{rows}</TextBlock>", order)


@pytest.mark.parametrize("value", ["true", "1", " true "])
def test_what_a_person_has_checked_stays(value):
    checked = f'CS="{value}"'
    for source in (
        block(strings("tbe"), block_has=checked),
        block(strings("tbe"), line_has=checked),
        block(strings(f"tbe {checked}")),
        block(strings("govern", f"ment {checked}")),
    ):
        assert edited(source, {"tbe": "the", "govern ment": "government"}) == source


def test_checked_words_give_context_and_are_not_reported(cli):
    source = block(strings('recieve CS="true"', 'tbe CS="false"', "letter"))
    assert text_in(cli("correct", stdin=source).out) == "recieve the letter"
    assert "recieve" not in cli("correct", "--json", stdin=source).out


def test_an_abbreviation_stays():
    source = block(strings('recd SUBS_TYPE="Abbreviation" SUBS_CONTENT="received"'))
    assert edited(source, {"recd": "read"}) == source


def hyphenated(head, tail, whole, more=""):
    half = '{} SUBS_TYPE="HypPart{}" SUBS_CONTENT="{}" {}'.format
    rows = [strings(half(head, 1, whole, more)) + '<HYP CONTENT="-"/>'] * bool(head)
    return block(*rows, *[strings(half(tail, 2, whole, ""))] * bool(tail))


@pytest.mark.parametrize(
    ("head", "tail", "whole", "right"),
    [
        ("rnorn", "ing,", "rnorning", "morning"),
        ("rnorn", "ing,", "rnorning,", "morning,"),
        ("rnorn", "ing", "morning", "morning"),
        ("rnorn", "star", "rnorn-star", "morn-star"),
        ("rnorn", "", "rnorning", "morning"),
        ("", "rnorn", "for-rnorn", "for-morn"),
    ],
)
def test_the_whole_of_a_hyphenated_word_follows_its_halves(head, tail, whole, right):
    result = edited(hyphenated(head, tail, whole), {"rnorn": "morn"})
    assert set(re.findall('SUBS_CONTENT="(.*?)"', result)) == {right}


def test_one_checked_half_vouches_for_the_other():
    source = hyphenated("gar", "dcn", "gardcn", 'CS="true"')
    assert edited(source, {"dcn": "den"}) == source


def ordered(*references):
    rows = "".join(f'<ElementRef ID="e{i}" REF="{names}"/>' for i, names in enumerate(references))
    return f'<ReadingOrder><OrderedGroup ID="g">{rows}</OrderedGroup></ReadingOrder>'


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (["govern", "ment", "ofthe"], ["govern", "ofthe ofthe_2"]),
        (["govern ment i"], ["govern"]),
        (["ment"], ["govern"]),
        (["l0", "l1"], ["l0"]),
        (["i"], []),
    ],
)
def test_the_reading_order_follows(before, after):
    source = block(strings("govern", "ment", "ofthe"), strings("i"), order=ordered(*before))
    result = edited(source, {"govern ment": "government", "ofthe": "of the", "i": ""})
    assert re.findall(' REF="(.*?)"', result) == after
    assert ("ReadingOrder" in result) == bool(after)


def test_a_speck_takes_one_space_with_it():
    source = block(strings("i", "the", "j", "k", "end", "l"))
    assert edited(source, dict.fromkeys("ijkl", "")) == block(strings("the", "end"))


def test_a_string_may_hold_a_whole_line():
    source = block('<String CONTENT="Tbe  end ofthe j day"/>')
    result = edited(source, {"Tbe": "The", "ofthe": "of the", "j": ""})
    assert result == block('<String CONTENT="The  end of the day"/>')


def test_too_deep_a_file_is_refused(cli):
    source = alto_page("<ComposedBlock>" * 300 + "</ComposedBlock>" * 300)
    assert refused(cli("correct", stdin=source), "nested more than 256 deep")


def test_a_joined_word_has_the_tags_of_its_parts():
    source = block(strings("Bris", 'tol TAGREFS="place"'))
    assert 'CONTENT="Bristol" TAGREFS="place"' in edited(source, {"Bris tol": "Bristol"})
