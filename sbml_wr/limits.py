"""Bounds on the work that one input can cause. All are far above real models."""

FILE_BYTES = 128 * 2**20
UNPACKED_BYTES = 128 * 2**20
XML_TAGS = 6_000_000
XML_DEPTH = 2_000
FORMULA_DEPTH = 150  # a chain of sums, or of products, counts as one level
FORMULA_NODES = 2_000_000  # what calls to function definitions may unfold into
FLATTENED_ELEMENTS = 500_000
EXPANDED_TERMS = 1_000_000
NUMBER_BITS = 100_000
CANDIDATE_REACTIONS = 300_000  # that signs alone do not rule out
OUTPUT_REACTIONS = 100_000
