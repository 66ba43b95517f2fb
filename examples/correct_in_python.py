"""The corrector in a script of your own."""

from ocrspell import Corrector

corrector = Corrector(words=["Zorbl"])
text = "Mr. Zorbl spoke iu the rnorning, and Mr. Zorb1 was right."
print(corrector.correct(text))
for edit in corrector.edits(text):
    print(f"{edit.start:3} {edit.original!r} -> {edit.replacement!r} ({edit.confidence:.0%})")
