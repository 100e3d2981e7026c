"""Run the notebooks, and turn what happens into marks."""
