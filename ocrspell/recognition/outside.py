"""What the engines of other makers need from us."""

from PIL import Image

from ocrspell.recognition.builtin import LARGEST_CROP, grey_view
from ocrspell.recognition.crops import dark_on_light, rows_of_text, trimmed
from ocrspell.recognition.framing import find_band


def is_one_line(image: Image.Image) -> bool:
    """Their page modes find nothing in a tight crop."""
    crop = (
        trimmed(dark_on_light(grey_view(image)))
        if image.width * image.height < LARGEST_CROP
        else None
    )
    if crop is None:
        return False
    share = find_band(crop.grey).height / len(crop.grey)
    return share > 0.45 or (share > 0.25 and rows_of_text(crop) == 1)
