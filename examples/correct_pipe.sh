#!/bin/sh
# Correct another engine's output. With Tesseract: tesseract page.png - | ocrspell correct
set -e
echo "Tbe govern ment was forrned in l9O5, and it lasted three ycars." | ocrspell correct
