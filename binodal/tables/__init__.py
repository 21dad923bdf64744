"""Reading saturation tables as people keep them."""
