"""From the bytes of a file, through its cells, to features."""
