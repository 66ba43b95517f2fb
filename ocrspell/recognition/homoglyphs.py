"""Letters that look the same in two scripts."""

LATIN_TWINS = dict(zip("аеорсухіјѕёїАВЕКМНОРСТХІЈЅЁЇ", "aeopcyxijsëïABEKMHOPCTXIJSËÏ", strict=True))
