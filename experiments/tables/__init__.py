"""From the bytes of a file, through its cells, to features. ``reader`` takes these steps in order:

unpack, formats/   Bytes become a ``Table``. For text and worksheets, grid/ finds the header and the rows.
columns/           Each column gets a role. ``names`` has the words that count as signs, and ``signs`` the values.
costs/             Under the metric "precomputed", the table becomes a matrix.
features           Missing values and scaling give the ``Dataset``.

Any step may raise ``doubts``, and ``advice`` gathers them into one message. ``reading`` has the options that settle
them, and ``migration`` keeps new signs away from what ekm has stored.
"""
