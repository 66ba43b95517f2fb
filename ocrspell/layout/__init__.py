"""From clean pixels to lines in reading order. Every distance is in letter heights."""
