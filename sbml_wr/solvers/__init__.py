"""Linear and integer programs, and their exact confirmation. No biology."""
