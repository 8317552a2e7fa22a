"""Puts the sections together, and renders them as Markdown, LaTeX, HTML and text."""
