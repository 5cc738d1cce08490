"""Exact numbers, linear algebra, formulas, polynomials and intervals. It holds no biology."""
