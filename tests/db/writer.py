"""A process that saves analyses, and sends each name once its save is acknowledged."""

from dataclasses import replace

from db.database import Database
from db.document import Document
from db.repository import Repository
from stratcore import Tables


def counts_of(number):
    return ((100 + number, 20, 30, 40),)


def write(pipe, url, pattern, prefix, count, into=None):
    repository, first = Repository(Database(url), "me"), Document.read(pattern)
    pipe.send("ready")
    pipe.recv()
    for number in range(count):
        name, document = f"{prefix} {number}", replace(first, tables=Tables.from_counts(counts_of(number)))
        repository.add_version(into, document, name) if into else repository.create(name, document)
        pipe.send(name)
