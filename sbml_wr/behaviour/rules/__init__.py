"""These rules prove a behaviour. `check` replays them, so they use no search and no solver."""
