"""One module per strategy. The registry finds them: a new one needs no line anywhere else."""
