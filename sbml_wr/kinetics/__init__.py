"""From a model's formulas to its dynamics, exactly."""
