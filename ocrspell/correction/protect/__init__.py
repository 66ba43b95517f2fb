"""Protection: what no method may change."""
