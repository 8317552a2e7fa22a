"""Named data sets: catalogues, downloads and generators."""
