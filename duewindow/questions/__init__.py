"""Asks a plan when a new order could be ready, and what it would take for an order to be on time."""

from duewindow.questions.asking import ask

__all__ = ["ask"]
