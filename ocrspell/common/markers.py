"""The marks that start a list item, which both labelling and Markdown must know."""

import re

# Word processors take their bullets from symbol fonts, whose characters are private or unmapped.
BULLETS = "•◦○●■□▪▫‣⁃►▶▸➢➤❖◆♦◊·∙\ue000-\uf8ff\ufffd"
BULLET = re.compile(rf"[{BULLETS}*o–—−-]")
_COUNT = r"(?:\d{1,3}|[a-zA-Z]|[ivx]{2,7}|[IVX]{2,5}|\d{1,2}[a-zA-Z]|[α-ω])"
CLAUSE_NUMBER = re.compile(r"(?:\d{1,2}|[A-Z]|[IVX]+)(?:\.\d{1,2})+\.?")
ENUMERATOR = re.compile(rf"{_COUNT}[.)]|\((?!\d{{3}}){_COUNT}\)|\[\d{{1,3}}\]")
