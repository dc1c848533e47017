"""Reads a sorted set of records a page at a time, newest first."""

from collections.abc import Callable, Sequence
from typing import TypeVar, cast

from redis import Redis

T = TypeVar("T")


def read_page(
    redis: Redis, index: str, before: int | None, limit: int, read: Callable[[list[str]], Sequence[T | None]]
) -> tuple[list[T], int | None]:
    """The page, and the `before` of the next if there may be one. `read` gives None for what is left out."""
    items: list[T] = []
    while True:
        newest = "+inf" if before is None else f"({before}"
        found = cast(
            list[tuple[bytes, float]],
            redis.zrevrangebyscore(index, newest, "-inf", start=0, num=limit + 1, withscores=True),
        )
        members = [member.decode(errors="replace") for member, _ in found[:limit]]
        for item, (_, score) in zip(read(members), found, strict=False):
            if len(items) == limit:
                return items, before
            before = int(score)
            if item is not None:
                items.append(item)
        if len(found) <= limit:
            return items, None
        if len(items) == limit:
            return items, before


def read_hashes(redis: Redis, keys: list[str], fields: Sequence[str]) -> list[list[bytes | None]]:
    with redis.pipeline(transaction=False) as pipeline:
        for key in keys:
            pipeline.hmget(key, fields)
        return pipeline.execute()
