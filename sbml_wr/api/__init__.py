"""The steps of each job, in order. The package exports what is public of them."""
