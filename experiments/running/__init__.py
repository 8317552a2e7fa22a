"""From a config to its jobs, and the records that they leave."""
