"""The job: what is entered once and carried into each new test."""

from contextlib import suppress

from core.basics.files import read_toml
from core.basics.text import InputError
from core.storage.settings import config_file, write_config

JOB_KEYS = ("project", "client", "company", "operator", "address")


def load_job() -> dict[str, str]:
    try:
        tables = read_toml(config_file("job.toml"))
    except InputError:
        return {}
    return {key: tables[key] for key in JOB_KEYS if isinstance(tables.get(key), str)}


def save_job(key: str, text: str | None) -> None:
    with suppress(InputError):  # each test holds its own copy
        write_config("job.toml", {name: value for name, value in (load_job() | {key: text}).items() if value})
