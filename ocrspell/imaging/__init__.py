"""From files to clean grey pixels: decode, clean and straighten."""
