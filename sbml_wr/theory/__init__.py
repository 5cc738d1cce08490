"""What follows from a network: theorems, conservation laws and steady states."""
