"""The chart in Chromium: readable at 10 jobs and at 300, by mouse and by keyboard."""

import re
from statistics import median

import pytest
from playwright.sync_api import expect

from tests.page.planner import fits_the_window, generated, job, open_solve, part, press, show_view
from tests.servers import wait_for

MARKUP = "<img src=x onerror=alert(1)>"
BARS = ".job rect:is(.early, .on-time, .late)"


@pytest.fixture(scope="module")
def ten(service):
    """Each job has its window to itself, but for the last, which is 10 minutes late."""
    jobs = [job(f"order-{hour}", 50, 60 * hour, 60 * hour) for hour in range(1, 10)]
    instance = {
        "origin": "2026-03-02T06:00:00+01:00",
        "time_unit": "minute",
        "jobs": [*jobs, job(MARKUP, 50, 640, 640, release=600)],
        "machine": {"downtime": [{"start": 550, "end": 590}]},
    }
    return service.ended(service.submit({"instance": instance}))


@pytest.fixture(scope="module")
def three_hundred(service):
    return service.ended(service.submit({"instance": generated(300), "gap_limit": 1}))


def show(page, service, solve, view="jobs"):
    page.add_init_script(f"""localStorage["duewindow-chart"] ??= '[["view", "{view}"]]'""")
    open_solve(page, service, solve["id"])
    expect(page.locator(".job")).to_have_count(len(solve["result"]["schedule"]))


def boxes_in_view(page, selector, frame=".plot"):
    """The boxes of the elements that lie wholly among the rows in view, and between `frame`'s sides."""
    return page.evaluate(
        """([selector, frame]) => {
            const box = (selector) => document.querySelector(selector).getBoundingClientRect();
            const [{left, right}, top, bottom] = [box(frame), box(".head").bottom, box(".scroller").bottom];
            return [...document.querySelectorAll(selector)]
                .map((element) => element.getBoundingClientRect().toJSON())
                .filter((it) => it.left >= left && it.right <= right && it.top >= top && it.bottom <= bottom);
        }""",
        [selector, frame],
    )


def test_ten_jobs_are_all_in_view_with_details_on_hover(page, service, ten):
    show(page, service, ten)
    assert len(boxes_in_view(page, BARS)) == 10
    page.locator(BARS).last.hover()
    expect(part(page, "tip").locator("strong")).to_have_text(MARKUP)
    expect(part(page, "tip")).to_contain_text("10 min late")
    expect(part(page, "tip")).to_contain_text("Mon 2 Mar 2026, 16:50")
    page.locator(".plot .downtime").hover()
    expect(part(page, "tip").locator("dd")).to_have_text(["Mon 2 Mar 2026, 15:10", "Mon 2 Mar 2026, 15:50"])


def test_the_keyboard_moves_between_jobs_and_zooms(page, service, ten):
    show(page, service, ten)
    page.get_by_role("button", name="Fit").focus()
    heading = part(page, "tip").locator("strong")
    for key, name in (("Tab", "order-1"), ("ArrowDown", "order-2"), ("End", MARKUP), ("ArrowUp", "order-9")):
        page.keyboard.press(key)
        expect(heading).to_have_text(name)
    ticks, bar = page.locator(".axis .scale[display=inline] line"), ".job:focus .on-time"
    (before,), ticks_before = boxes_in_view(page, bar), ticks.count()
    page.keyboard.type("+++")
    (after,) = boxes_in_view(page, bar)
    assert (after["width"] / before["width"], after["height"]) == (
        pytest.approx(1.6**3, 0.05),
        before["height"],
    )
    assert ticks.count() > ticks_before
    page.keyboard.press("Escape")
    expect(part(page, "tip")).to_be_hidden()
    press(page, "Fit")
    assert len(boxes_in_view(page, BARS)) == 10


@pytest.mark.parametrize(("width", "least_bar_width"), [(1400, 12), (360, 4)])
def test_300_jobs_stay_readable_however_far_one_scrolls(page, service, three_hundred, width, least_bar_width):
    page.set_viewport_size({"width": width, "height": 900})
    show(page, service, three_hundred)
    assert fits_the_window(page)
    for top in (0, 3000, 8000):
        part(page, "scroller").evaluate("(scroller, top) => scroller.scrollTop = top", top)
        wait_for(lambda: len(boxes_in_view(page, BARS)) >= 15)
        assert median(bar["width"] for bar in boxes_in_view(page, BARS)) >= least_bar_width
        assert len(boxes_in_view(page, ".labels text[font-weight]", frame=".labels")) >= 15
        head, scroller = (part(page, name).bounding_box() for name in ("head", "scroller"))
        assert head["y"] == scroller["y"]
        axis, plot = (page.locator(f".{name} > svg").bounding_box() for name in ("axis", "plot"))
        assert (axis["x"], axis["width"]) == (plot["x"], plot["width"])


def test_a_job_is_reached_by_its_name_its_delay_or_the_strip(page, service, three_hundred):
    show(page, service, three_hundred)
    page.get_by_label("Find an order").fill("299")
    expect(page.locator(".job.current")).to_have_attribute("aria-label", re.compile("^299\n"))
    assert boxes_in_view(page, ".job.current rect:last-of-type")

    rows = three_hundred["result"]["schedule"]
    latest = max(rows, key=lambda row: row["tardiness"])
    part(page, "delivery").get_by_role("button").first.click()
    expect(part(page, "tip").locator("strong")).to_have_text(latest["id"])

    part(page, "strip").click()
    lens, strip = (part(page, name).bounding_box() for name in ("lens", "strip"))
    assert lens["x"] < strip["x"] + strip["width"] / 2 < lens["x"] + lens["width"]
    assert len(boxes_in_view(page, BARS)) >= 15


def test_the_wheel_zooms_about_the_pointer_and_time_is_dragged_or_moved_by_keys(page, service, ten):
    show(page, service, ten)
    bar = page.locator(BARS).nth(4)
    before = bar.bounding_box()
    x, y = before["x"], before["y"] + 5
    page.mouse.move(x, y)
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    wait_for(lambda: bar.bounding_box()["width"] > 1.3 * before["width"])
    assert bar.bounding_box()["x"] == pytest.approx(x, abs=2)

    page.mouse.move(x - 30, y)  # The bar itself would be moved.
    page.mouse.down()
    page.mouse.move(x + 30, y, steps=3)
    page.mouse.up()
    assert bar.bounding_box()["x"] == pytest.approx(x + 60, abs=3)
    page.keyboard.press("ArrowRight")
    wait_for(lambda: bar.bounding_box()["x"] < x + 40)


def test_the_board_is_coloured_as_chosen_walked_by_keys_and_shows_a_profile(page, service):
    def coil(name, line, width, grade):
        return job(name, 10, 0, 99, machines=[line], attributes={"width": width, "grade": grade})

    jobs = [coil("a", "L2", 1500, "soft"), coil("b", "L2", 1200, "hard"), coil("c", "L10", 900, "soft")]
    rules = [
        {"attribute": "width", "rises_over": 0, "forbidden": True},
        {"attribute": "grade", "time": 5},
    ]
    instance = {"jobs": jobs, "machines": [{"id": "L10"}, {"id": "L2"}], "setup_rules": rules}
    show(page, service, service.ended(service.submit({"instance": instance})), "board")
    page.get_by_label("Colour by").select_option("grade")
    expect(part(page, "legend")).to_contain_text("hard")
    page.get_by_role("button", name="Fit").focus()
    for key, name in (("Tab", "a"), ("ArrowRight", "b"), ("ArrowDown", "c"), ("ArrowUp", "a")):
        page.keyboard.press(key)
        expect(part(page, "tip").locator("strong")).to_have_text(name)
    page.locator(".job[data-id=b] rect.on-time").hover(force=True)
    for place in ("tip", "table"):
        expect(part(page, place)).to_contain_text("grade soft to hard")

    show_view(page, "Profile")
    expect(page.get_by_label("Profile of")).to_have_value("width")
    # Another plan has no such attributes, and gets its plain board.
    show(page, service, service.ended(service.submit({"instance": {"jobs": [job("z", 1, 0, 9)]}})))
    expect(page.get_by_role("button", name="Board")).to_have_attribute("aria-pressed", "true")
