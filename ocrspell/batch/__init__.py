"""Many files: find them, name their outputs, and spread the work over processes or a cluster."""
