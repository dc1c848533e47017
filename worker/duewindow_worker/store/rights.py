"""The rights that duewindow's Redis user needs, and which of them it lacks."""

from typing import Any

from redis import Redis, ResponseError

# Each command that the script, the routes and RQ use, and each kind of key and channel.
# Redis is only asked whether it would allow these calls, so their values mean nothing.
_CALLS = """
    INFO; PING; TIME; EVALSHA sha 0; SCRIPT LOAD text
    PUBLISH duewindow:ended id; SUBSCRIBE duewindow:ended
    GET duewindow:a; SET duewindow:a 0; UNLINK duewindow:a
    HGET duewindow:a b; HMGET duewindow:a b; HKEYS duewindow:a; HLEN duewindow:a; HDEL duewindow:a b
    ZADD duewindow:a 0 b; ZINCRBY duewindow:a 0 b; ZREM duewindow:a b
    ZCARD duewindow:a; ZCOUNT duewindow:a 0 0; ZSCORE duewindow:a b; ZRANGE duewindow:a 0 0
    ZRANGEBYSCORE duewindow:a 0 0; ZREVRANGEBYSCORE duewindow:a 0 0; ZREMRANGEBYSCORE duewindow:a 0 0
    HSET rq:job:a b 0; HGETALL rq:job:a; DEL rq:job:a
    LPUSH rq:queue:duewindow a; RPUSH rq:queue:duewindow a; BLPOP rq:queue:duewindow rq:queue:duewindow-3 0
    LLEN rq:queue:duewindow; LRANGE rq:queue:duewindow 0 0; LREM rq:queue:duewindow 0 a
    SADD rq:queues a; SREM rq:workers a; EXPIRE rq:worker:a 0; EXISTS rq:suspended
"""
NEEDED_CALLS = [call.split() for line in _CALLS.strip().splitlines() for call in line.split(";")]


def missing_rights(redis: Redis) -> list[str]:
    """What to add to the user with ACL SETUSER.

    Redis checks a command as it joins a transaction, and this transaction is never carried out.
    """
    missing = set()
    connection: Any = redis.connection_pool.get_connection()
    try:
        for call in (["MULTI"], *NEEDED_CALLS):
            connection.send_command(*call)
            try:
                connection.read_response()
            except ResponseError as error:
                if error.status_code == "NOPERM":
                    missing.add(_rule_that_allows(call, str(error)))
                if call == ["MULTI"]:  # The other calls would be carried out.
                    break
    finally:
        connection.disconnect()
        redis.connection_pool.release(connection)
    return sorted(missing)


def _rule_that_allows(call: list[str], refusal: str) -> str:
    if "to run" in refusal:
        return f"+{call[0].lower()}"
    pattern = f"{call[1].partition(':')[0]}:*"
    return f"&{pattern}" if "channel" in refusal else f"~{pattern}"
