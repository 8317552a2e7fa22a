"""The search's view of the costs."""
