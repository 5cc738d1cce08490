"""Do two models have the same dynamics?"""
