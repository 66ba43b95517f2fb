"""The default method's scorer: n-gram context, and adaptation to the section at hand."""
