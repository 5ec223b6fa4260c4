"""The bot itself: who runs it, its backup and its self-test."""
