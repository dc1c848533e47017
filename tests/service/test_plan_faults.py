"""Twenty clients revise one plan at once while its processes are killed. benchmarks/chaos.py does more."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from benchmarks.chaos import PLAN, PLAN_CLIENTS, make_plan, plan_faults, send_order
from tests.servers import wait_for


@pytest.mark.long
def test_every_accepted_order_is_in_the_plan_once_and_the_versions_have_no_gap(start_service):
    service = start_service(threads=1, lease_seconds=2)
    make_plan(service)

    def has_reached(version):
        answer = service.client.get(PLAN)
        return answer.is_success and answer.json()["version"] >= version

    with ThreadPoolExecutor(PLAN_CLIENTS) as pool:
        orders = pool.map(partial(send_order, service.client), range(PLAN_CLIENTS))
        for version, victim in ((2, "valkey"), (6, "worker"), (10, "api")):
            wait_for(partial(has_reached, version))
            service.children(victim)[0].kill()
        faults = plan_faults(service.client, list(orders))
    assert faults == dict.fromkeys(faults, 0)
