"""The recipes of every model. Only these, and the classic glyph network's, import torch."""
