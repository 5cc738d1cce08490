"""Whether a model settles, switches, never rests or grows: the answer that `analyze` leads with."""
