"""The bound on what all visits hold."""

import pytest

from stratapp.upload import Upload
from stratapp.work.memory import NoRoom, Room


class Large(Upload):
    memory = 600_000

    def __init__(self):
        super().__init__("large.csv", b"x,y\n1,2\n")


def test_a_file_is_refused_until_another_visit_lets_go_of_its_own():
    room = Room(megabytes=1)
    room.admit(first := Large())
    with pytest.raises(NoRoom, match=r"no room for “large\.csv”.*Try again in a few minutes"):
        room.admit(Large())
    room.admit(second := Large(), replacing=first)
    del first, second
    room.admit(Large())


def test_what_a_file_unpacks_to_counts_too():
    upload = Upload("ones.csv", b"x\n" + b"1\n" * 450_000)
    with pytest.raises(NoRoom):
        Room(megabytes=1).admit(upload)
