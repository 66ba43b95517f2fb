#!/bin/sh
# An image in, corrected text out. The word is misprinted on purpose.
set -e
cd "$(dirname "$0")"
ocrspell word.png --raw
ocrspell word.png
ocrspell page.png
