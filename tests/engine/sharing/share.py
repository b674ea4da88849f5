"""A job with sheets in a shared folder."""

from contextlib import contextmanager

from engine import shop_floor, storage
from tests.engine.shop_floor.days import day


def shared_day(folder):
    path = folder / "share" / "week.coilplan"
    path.parent.mkdir()
    storage.save_job(shop_floor.issue(day()), path)
    return path


@contextmanager
def away(path):
    path.parent.rename(gone := path.parent.with_name("gone"))
    yield
    gone.rename(path.parent)


def cuts(job):
    return sorted(job.cut_by_id)
