"""Bringing people in: links, tickets, splits and invitations."""
