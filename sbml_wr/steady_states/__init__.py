"""Which steady states does a model have?"""
