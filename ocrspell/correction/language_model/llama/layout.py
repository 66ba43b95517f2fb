"""What the writer and the reader of a converted model agree on."""

VERSION = 3  # raise it when the files change, so that older conversions are passed over
GRAPH_FILE, WEIGHTS_FILE, ABOUT_FILE = "graph.onnx", "weights.bin", "about.json"
COST_STEPS = 8  # to a nat, so a byte holds costs up to 32
