import pytest

from ocrspell.web.desk.propagation import Rule


@pytest.mark.parametrize(
    ("raw", "fix", "other", "result"),
    [
        ("tbe", "the", "(tbe),", "(the),"),
        ("tbe,", "the,", "Tbe", "The"),
        ("Tbe", "The", "tbe", "the"),
        ("TBE", "THE", "Tbe", "The"),
        ("lndia", "India", "lndia.", "India."),
        ("tbe", "the", "TBE", "THE"),
        ("tbe", "the", "tben", None),
        ("|ike", "like", "(|ike)", "(like)"),
        ("|ike", "like", "Ike", None),
        ("St,", "St.", "St,", "St."),
        ("race", "race,", "race.", None),
        ("moped", "MOPED", "Moped", None),
        ("Narvaez", "Narvaez", "NARVAEZ,", "NARVAEZ,"),
        ("i", "", "i", ""),
        ("i", "", "I", None),
        ("ofthe", "of the", "Ofthe", "Of the"),
        ("l", "1", "L.", None),
        ("l", "1", "(l)", "(1)"),
        ("l", "I", "L", None),
        ("lt", "It", "Lt.", None),
        ("Ill", "III", "ill", None),
        ("SO", "50", "so", None),
        ("qu1ck", "quick", "Qu1ck", "Quick"),
        ("Zorvath,", "Horvath", "Zorvath", "Horvath"),
        ("Zorvath,", "Horvath", "Zorvath,", "Horvath,"),
        ("“Zorvath?”", "Horvath", "(Zorvath).", "(Horvath)."),
        ("Mt,", "Mr.", "Mt,", "Mr."),
        ("(be", "the", "be", None),
        ("wil]", "will", "wil].", "will."),
    ],
)
def test_a_fix_keeps_the_other_words_capitals_and_marks(raw, fix, other, result):
    assert Rule(raw, raw, fix).applied(other, other, None) == result


def test_a_word_that_was_settled_otherwise_stays():
    rule = Rule("lest", "lest", "left")
    assert rule.applied("lest", "lest", "lost") is None
    assert rule.applied("lest,", "lest,", "lest.") == "left."


def test_accepting_a_change_everywhere_changes_no_other_word():
    rule = Rule("he", "be", "be", accepts=True)
    assert (rule.applied("He,", "Be,", None), rule.applied("he", "he", None)) == ("Be,", None)


def test_a_fix_brings_no_speck_back():
    assert Rule("tho", "tho", "the").applied("| tho", "tho", None) == "the"


def test_letters_in_another_case_are_fixed_only_in_a_word_that_is_in_doubt():
    rule = Rule("bis", "bis", "his")
    assert [rule.applied("BIS", "BIS", None, doubted) for doubted in (True, False)] == ["HIS", None]
