"""This lets run.py import environment.py, which installs everything else."""
