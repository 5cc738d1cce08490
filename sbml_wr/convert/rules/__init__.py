"""What `check` replays. Nothing here imports a search or a solver."""
