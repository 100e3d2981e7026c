"""From a download to notebooks that are ready to run, each matched with its assignment."""
