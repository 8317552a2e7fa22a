"""The sections that belong to no one kind of experiment."""
