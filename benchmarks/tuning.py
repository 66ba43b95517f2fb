"""What `ocrspell train reader` gains on one typeface. Prints the figures of docs/training.md."""

import argparse
import random
import subprocess
import sys
import tempfile
from itertools import islice
from pathlib import Path

from common import heading, row

from ocrspell import read
from ocrspell.evaluation import Tally
from ocrspell.training.corpus import documents
from ocrspell.training.corrector.rendered import page_fonts, worn_pages

PAGES = 10


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder described in corpora/README.md")
    parser.add_argument("fonts", type=Path, help="a folder with a font that the reader never saw")
    parser.add_argument("--minutes", default="3")
    arguments = parser.parse_args()
    taught, unseen = sorted((arguments.data / "corpus" / "en").glob("*.txt.xz"))[:2]
    texts = list(islice(documents(unseen, most_lines=200), 50))
    pages = list(islice(worn_pages(texts, page_fonts((arguments.fonts,)), random.Random(0)), PAGES))
    with tempfile.TemporaryDirectory() as folder:
        tuned = Path(folder, "face.model")
        options = ["--fonts", arguments.fonts, "--text", taught, "--minutes", arguments.minutes]
        train = [sys.executable, "-m", "ocrspell", "train", "reader", "-o", tuned]
        subprocess.run([*train, *options], check=True)
        heading("Reader", "CER with --raw", "WER with --raw")
        for name, model in (("Shipped", None), ("Tuned", tuned)):
            tally = Tally()
            for image, truth in pages:
                tally.add(read(image, raw=True, model=model).text, truth)
            row(name, tally.figures()["cer"], tally.figures()["wer"])


if __name__ == "__main__":
    main()
