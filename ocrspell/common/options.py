"""The values that options can take. This imports nothing, so `--help` is instant."""

SOURCES = ("ocr", "typed")
METHODS = ("context", "norvig", "thorough", "llm")
LAYOUTS = ("auto", "word", "line", "page")
ENGINES = ("builtin", "tesseract", "rapidocr")
FORMAT_SUFFIXES = {
    "text": ".txt",
    "markdown": ".md",
    "json": ".json",
    "hocr": ".hocr",
    "alto": ".xml",
    "tsv": ".tsv",
    "pdf": ".pdf",
}
GLYPH_METHODS = ("jaccard", "yule", "zones", "projections", "subdivisions", "contours", "cnn")
TYPEFACE_METHODS = ("pixels", "contours", "cnn")
CUTTERS = ("paths", "projections")
OPTIMIZERS = ("nadam", "adam", "adagrad")
