"""A module for each format, with ``read(content, name, reading) -> Table``. ``registry`` lists them."""
