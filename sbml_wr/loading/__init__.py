"""A model that has been read, with its ODEs. Every question starts from one."""
