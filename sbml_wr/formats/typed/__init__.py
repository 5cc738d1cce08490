"""The formats that people type: reaction lists (.crn) and ODEs (.ode)."""
