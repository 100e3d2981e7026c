"""Which tests run, and in what order: on every core, with the site built first."""

import gc

import pytest

_COSTLY_FIXTURES = {"site", "browser"}


def pytest_addoption(parser):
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


def _is_slow(item):
    return bool(
        item.path.suffix == ".ipynb"
        or item.get_closest_marker("slow")
        or _fixtures(item) & _COSTLY_FIXTURES
    )


def pytest_collection_modifyitems(config, items):
    if config.option.quick:
        config.hook.pytest_deselected(items=list(filter(_is_slow, items)))
        items[:] = [item for item in items if not _is_slow(item)]
    if hasattr(config, "workerinput"):
        # One worker builds the site at once. The others have slow work that does not wait for it,
        # and the short tests come last, so that all the workers finish together.
        need_site = [item.path for item in items if "site" in _fixtures(item)]
        ranks = {item.path: 1 for item in items if _is_slow(item)}
        ranks |= dict.fromkeys(need_site, 2) | dict.fromkeys(need_site[:1], 0)
        items.sort(key=lambda item: ranks.get(item.path, 3))
