"""Where the choices for an export are kept: in a profile file, or remembered from the import dialog."""
