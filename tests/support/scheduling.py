"""Which tests run, and in what order: on every core, with the site built first.

There are two sets, and each test is in one. The exhaustive set has the tests marked `exhaustive`,
and all that need a browser, but for those marked `sample`. The everyday set has the rest.
"""

import gc

import pytest

_BROWSERS = {"browser", "tab"}  # fixtures


def pytest_addoption(parser):
    parser.addoption(
        "--exhaustive",
        action="store_true",
        help="run the other tests: every page in a browser, and whatever needs a package index",
    )
    parser.addoption(
        "--quick",
        action="store_true",
        help="leave out the notebooks, the built site, the browser and tests marked slow",
    )


@pytest.hookimpl(wrapper=True)
def pytest_cmdline_main(config):
    """A run that names no file uses every core, unless it is being watched or debugged."""
    option = config.option
    if option.help:
        return (yield)
    watched = option.usepdb or option.capture == "no" or option.collectonly
    is_whole = not option.file_or_dir and not hasattr(config, "workerinput")
    if is_whole and not watched and option.numprocesses is None:
        option.numprocesses = "auto"
    return (yield)


def pytest_collection():
    gc.set_threshold(100_000)  # imports make many objects, and free few


def pytest_collection_finish():
    gc.freeze()  # the libraries stay, so the collector need not go through them again


def _fixtures(item):
    return set(getattr(item, "fixturenames", ()))


def _is_sample(item):
    """`@pytest.mark.sample(name="hw1")` picks the case of a test whose `name` is "hw1"."""
    marker = item.get_closest_marker("sample")
    return marker and all(item.callspec.params[key] == one for key, one in marker.kwargs.items())


def _is_exhaustive(item):
    needs_browser = _fixtures(item) & _BROWSERS
    return bool(item.get_closest_marker("exhaustive") or (needs_browser and not _is_sample(item)))


def _is_slow(item):
    return bool(
        item.path.suffix == ".ipynb"
        or item.get_closest_marker("slow")
        or item.get_closest_marker("exhaustive")
        or _fixtures(item) & {"site", *_BROWSERS}
    )


def _is_wanted(item, option):
    if option.exhaustive:
        return _is_exhaustive(item)
    if option.quick:
        return not _is_slow(item)
    return bool(option.file_or_dir) or not _is_exhaustive(item)  # a file that is named runs whole


def pytest_terminal_summary(terminalreporter, config):
    if not (config.option.exhaustive or config.option.quick or config.option.file_or_dir):
        terminalreporter.line("For the other tests, run: python run.py test --exhaustive")


def pytest_collection_modifyitems(config, items):
    config.hook.pytest_deselected(items=[i for i in items if not _is_wanted(i, config.option)])
    items[:] = [item for item in items if _is_wanted(item, config.option)]
    if hasattr(config, "workerinput"):
        # One worker builds the site at once. The others have slow work that does not wait for it,
        # and the short tests come last, so that all the workers finish together.
        need_site = [item.path for item in items if "site" in _fixtures(item)]
        ranks = {item.path: 1 for item in items if _is_slow(item)}
        ranks |= dict.fromkeys(need_site, 2) | dict.fromkeys(need_site[:1], 0)
        items.sort(key=lambda item: ranks.get(item.path, 3))
