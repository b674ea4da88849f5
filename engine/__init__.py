"""Everything but the window. Only `engine.api` is for outside use."""
