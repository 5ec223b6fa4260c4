"""Making a poll, and trying it before anyone is asked."""
