"""Reference equations from the files that their authors publish."""
