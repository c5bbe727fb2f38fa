"""Run as a process: saves analyses, and prints each name once its save is acknowledged."""

import sys
from dataclasses import replace

from db.database import Database
from db.document import Document
from db.repository import Repository
from stratcore import Tables

if __name__ == "__main__":
    url, prefix, count, *into = sys.argv[1:]
    repository = Repository(Database(url), "me")
    first = Document.read(sys.stdin.readline())
    print("ready", flush=True)
    sys.stdin.readline()
    for number in range(int(count)):
        name, document = f"{prefix} {number}", replace(first, tables=Tables.from_counts([[100 + number, 20, 30, 40]]))
        repository.add_version(into[0], document, name) if into else repository.create(name, document)
        print(name, flush=True)
