"""With no language named, each passage is corrected in its own, or left alone."""

import subprocess
import sys

import pytest

from ocrspell import Corrector, OcrspellError, correct
from ocrspell.correction.languages.identify import language_of

SENTENCES = {
    "en": ("The {} has decided that the law will be changed.", "goverument", "government"),
    "fr": ("Le {} a décidé que la loi sera modifiée.", "gouvernernent", "gouvernement"),
    "de": ("Die {} hat beschlossen, dass das Gesetz geändert wird.", "Regierunq", "Regierung"),
    "es": ("El {} ha decidido que la ley será modificada.", "gobiemo", "gobierno"),
    "pl": ("Rząd {}, że ustawa zostanie zmieniona.", "postanowil", "postanowił"),
    "el": ("Η {} αποφάσισε ότι ο νόμος θα αλλάξει.", "κυβέρvηση", "κυβέρνηση"),
}
OTHERS = {
    "it": "Il governo ha deciso che la legge sarà modificata dopo le elezioni.",
    "nl": "De regering heeft besloten dat de wet na de verkiezingen wordt gewijzigd.",
    "pt": "O governo decidiu que a lei não será alterada depois das eleições.",
    "ru": "Поезд отправится с третьего пути, а билеты продаются в кассе у входа.",
    "uk": "Потяг вирушить з третьої колії, а квитки продаються в касі біля входу.",
    "bg": "Влакът ще тръгне от трети коловоз, а билетите се продават на касата.",
    "sr": "Воз ће кренути са трећег колосека, а карте се продају на благајни.",
    "mk": "Возот ќе тргне од третиот колосек, а билетите се продаваат на влезот.",
    "be": "Цягнік адправіцца з трэцяга пуці, а білеты ўжо прадаюцца ў касе.",
}


@pytest.mark.parametrize("lang", SENTENCES)
def test_a_sentence_is_corrected_in_its_own_language(lang):
    sentence, wrong, right = SENTENCES[lang]
    assert language_of(sentence.format(wrong)) == lang
    assert correct(sentence.format(wrong)) == sentence.format(right)


@pytest.mark.parametrize("lang", OTHERS)
def test_a_language_without_a_model_is_named_and_left_alone(lang):
    assert language_of(OTHERS[lang]) == lang
    assert correct(OTHERS[lang]) == OTHERS[lang]


@pytest.mark.parametrize("separator", ["\n\n", "\n", "\f"])
def test_each_paragraph_has_its_own_language(separator):
    wrong, right = (
        separator.join([*(own[0].format(own[i]) for own in SENTENCES.values()), OTHERS["nl"]])
        for i in (1, 2)
    )
    assert correct(wrong) == right


def test_a_few_quoted_words_in_a_long_text_keep_their_spelling():
    english = "The children sat by the road and waited for the cart to come. " * 100
    text = f'{english}\n\n"Kannst du denn kein deutch sprechen?"\n\n{english}'
    assert correct(text) == text


def test_short_texts_of_a_mixed_column_stay(corrector):
    column = ["Haus, Garten und Hof", "deux chambres à louer", "Guten Abend, Herr Doktor", "und"]
    assert list(corrector.correct_many([*column, "tbe end"])) == [*column, "the end"]


@pytest.mark.parametrize("text", ["", "12 345", "xqzvt", "東京"])
def test_english_is_taken_when_there_is_nothing_to_go_by(text):
    assert language_of(text) == "en"


def test_several_named_languages_are_chosen_among():
    french, german = (SENTENCES[lang][0].format(SENTENCES[lang][1]) for lang in ("fr", "de"))
    assert "gouvernement" in correct(french, lang="eng+fra")
    assert language_of(german, ("fr", "en")) in ("fr", "en")
    assert language_of("", ("fr", "en")) == "fr"
    with pytest.raises(OcrspellError, match="'xx'"):
        Corrector("eng+xx")


def test_only_the_models_that_are_needed_are_loaded():
    program = (
        "import ocrspell; from ocrspell.correction import loading; opened = [];"
        "load = loading.load_corrector;"
        "loading.load_corrector = lambda path: opened.append(path.name) or load(path);"
        "ocrspell.correct('Il est dans la maison avec ses enfants.'); print(*opened)"
    )
    output = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert output.split() == ["corrector-fr.model"]


def test_the_thorough_method_leaves_other_languages_to_the_default(weights):
    sentence, wrong, right = SENTENCES["fr"]
    assert correct(sentence.format(wrong), method="thorough") == sentence.format(right)


def test_a_language_without_a_model_is_still_dehyphenated():
    text = OTHERS["nl"].replace("verkiezingen ", "verkie-\nzingen ")
    assert correct(text, dehyphenate=True) == OTHERS["nl"].replace("zingen ", "zingen\n")
