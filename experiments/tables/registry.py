"""The modules of ``formats``, in the order in which they are tried, and the forms of a table of costs."""

# By how the file starts.
BINARY = {
    rb"\x93NUMPY": "npy",
    rb"PAR1.*?\0": "parquet",
    rb"PK\x03\x04": "xlsx",
    rb".{124}(\0[\x01\x02]IM|[\x01\x02]\0MI)": "mat",
    rb".\0\0\0.{8}[\0\x01]\0\0\0[^\0]\0\0\0[A-Za-z]": "mat",  # version 4: type, shape, complex or not, and a name
}
# By the name that --layout takes. Each has ``recognises(text, name)``, but for the last, which takes what is left.
TEXT = {name: name for name in ("arff", "ts", "json", "libsvm", "tsplib", "orlib", "phylip")} | {"table": "delimited"}
COSTS = ("matrix", "triangle", "condensed", "pairs")
LAYOUTS = (*TEXT, *COSTS)
