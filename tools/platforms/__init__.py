"""Running Binodal on other platforms, from Linux."""
