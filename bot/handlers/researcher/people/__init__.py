"""The people in a poll: looking at them, leaving them out, and paying them."""
