"""What `check` replays of a verdict on multistationarity. It imports no search or solver."""
