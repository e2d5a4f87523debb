"""Helpers for tuples that are used as ordered sets."""

from typing import TypeVar

T = TypeVar("T")


def with_item(items: tuple[T, ...], item: T) -> tuple[T, ...]:
    return items if item in items else (*items, item)


def without_item(items: tuple[T, ...], item: T) -> tuple[T, ...]:
    return tuple(each for each in items if each != item)
