"""Reads tomorrow's export against the plan, and makes a revision's `orders` of it."""

from duewindow.books.book import BOOK_PARTS, Book, read_book, read_orders

__all__ = ["BOOK_PARTS", "Book", "read_book", "read_orders"]
