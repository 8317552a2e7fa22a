"""The modules of ``formats``, in the order in which they are tried."""

BINARY = {rb"\x93NUMPY": "npy", rb"(?s)PAR1.*?\0": "parquet", rb"PK\x03\x04": "xlsx"}  # by how the file starts
# By the name that --layout takes. Each has ``recognises(text, name)``, but for the last, which takes what is left.
TEXT = {"tsplib": "tsplib", "orlib": "orlib", "table": "delimited"}
