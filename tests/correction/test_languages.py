import pytest
from helpers import refused

from ocrspell import Corrector, correct

FRENCH = (
    "Il est arrivé dans la ville avec sa femme et ses deux enfants, et ils ont trouvé une maison "
    "pour la nuit."
)


@pytest.mark.parametrize(
    ("lang", "text", "corrected"),
    [
        (
            "fr",
            "Il a ete vu dans Téglise ; c'est lhomme dn roi !",
            "Il a été vu dans l'église ; c'est l'homme du roi !",
        ),
        (
            "de",
            "Er ging uber die Straße nnd kam nichl zurück.",
            "Er ging über die Straße und kam nicht zurück.",
        ),
        (
            "es",
            "El niño tamblén vive en la cindad con su rnadre.",
            "El niño también vive en la ciudad con su madre.",
        ),
        ("fr", "Il s est levé et n a rien dit.", "Il s'est levé et n'a rien dit."),
        ("fr", "Le chef d ' état dit qu ' il viendra.", "Le chef d'état dit qu'il viendra."),
        (
            "de",
            "Die Licdersammlnngen sind dort genannt.",
            "Die Liedersammlungen sind dort genannt.",
        ),
        ("fr", "Il vend des brevets dinvention.", "Il vend des brevets d'invention."),
        ("de", "Er weiB, dafs sie kommt.", "Er weiß, daß sie kommt."),
        (
            "es",
            "La educacion tambien mejoró este afio en Espafia.",
            "La educación también mejoró este año en España.",
        ),
        ("el", "H απόφαση ισχύει από σήμερα.", "Η απόφαση ισχύει από σήμερα."),
        ("pl", "Nie wiedzial, że to bylo w dornu.", "Nie wiedział, że to było w domu."),
        ("el", "Ο νόμοσ ισχύει για όλoυς τους πολiτες.", "Ο νόμος ισχύει για όλους τους πολίτες."),
        (
            "el",
            "Ο νόμοσ ισχύει γιὰ όλoυς από αυτούς εδώ.",
            "Ο νόμος ισχύει γιὰ όλους από αυτούς εδώ.",
        ),
    ],
)
def test_shipped_languages(lang, text, corrected):
    assert correct(text, lang=lang) == corrected


@pytest.mark.parametrize(
    ("lang", "text"),
    [
        ("de", "Die Hafenbahnhofsverwaltung schloß das Thor, daß es krachte."),
        ("fr", "« Qu’est-ce qu’il y a ? » demanda-t-elle aujourd’hui."),
        ("fr", "Il a répondu à tous mes argu-mens, et ses senti-mens sont les miens."),
        ("fr", "Il estoit estonné de ce que ie luy auois dit, & ne vouloit iamais d'vne œuure."),
        ("el", "καί μοι λέγε τοῖς σοῖς φίλοις πρός τι ταῦτα γράφεις"),
        ("fr", "C'est la 1ère fois, et le 2ème jour pour les étudiant·e·s."),
        ("de", "Am 3ten Tag kamen die Lehrer*innen und die 3jährige zur GmbH."),
        ("de", "Das Zielverzeichnis heißt »old«, nicht „neu“."),
        ("es", "Volvió á su casa, y tambien la nacion entera."),
        ("es", "El 3er día compró un iPhone y/o un libro."),
        ("el", "Στον 3ο όροφο λέει ό,τι θέλει απ' το πρωί, κ.λπ."),
        ("el", "ΕΛΛΗΝΙΚΗ ΔΗΜΟΚΡΑΤΙΑ"),
        ("el", "ἐν ἀρχῇ ἦν ὁ λόγος, καὶ ὁ λόγος ἦν πρὸς τὸν θεόν"),
        ("de", "He said that the ship would not be ready for them until the end of the month."),
        ("en", FRENCH),
    ],
)
def test_left_alone(lang, text):
    assert correct(text, lang=lang) == text


def test_a_quotation_is_left_and_the_rest_corrected(corrector):
    text = (
        f"He wrote to tbe king that he had been there: “{FRENCH}” That was all that he had to say "
        "of tbe matter."
    )
    assert corrector.correct(text) == text.replace("tbe", "the")


def test_a_document_in_another_language_gets_a_hint(cli):
    done = cli("correct", "--lang", "en", stdin=FRENCH)
    assert (done.status, done.out) == (0, FRENCH)
    assert "--lang fr" in done.err


@pytest.mark.parametrize("name", ["deu", "de-DE", "GER", "de_AT.UTF-8"])
def test_names_of_a_language(name):
    assert Corrector(name).correct("Das ist nichl wahr.") == "Das ist nicht wahr."


def test_an_unsupported_language_gets_the_list(cli):
    assert refused(cli("correct", "--lang", "ja"), "'ja'", "de, el, en", "sv", status=2)


def test_a_language_with_only_a_word_list_is_built_and_kept(tmp_path):
    assert (
        correct("Það var mjög skemrntilegt í dag.", lang="is") == "Það var mjög skemmtilegt í dag."
    )
    assert len(list((tmp_path / "cache").rglob("*.model"))) == 1


def test_a_word_list_is_read_in_the_languages_code_page(tmp_path):
    (tmp_path / "words").write_text("Żółkiewszczak\nłąkowiść\n", "cp1250")
    assert Corrector("pl", words=tmp_path / "words").suggest("łąkowiśc")[0].word == "łąkowiść"


def test_borrowed_accents_do_not_make_english_french():
    text = "Tbe café aud tbe naïve fiancée had a rôle in tbe début."
    assert Corrector().check(text).lang == "en"
