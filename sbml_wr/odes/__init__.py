"""Works out a model's ODEs from its rate laws, exactly."""
