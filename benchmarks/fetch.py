"""Fetch the benchmark instances that the manifest lists, and check their sums. Files that are in order are kept."""

import argparse
import hashlib
from pathlib import Path
from typing import Any

import httpx

from benchmarks import library
from benchmarks.tables import note

TIMEOUT_SECONDS = 30


def families(file: str, entry: dict[str, Any]) -> set[str]:
    """That of its folder, and those of its instances: latency is on the files of tsp."""
    return {file.partition("/")[0], *(row["family"] for row in entry.get("instances", []))}


def download(client: httpx.Client, entry: dict[str, Any], path: Path) -> list[str]:
    """Write the first copy that has the right sum. If none has, returns what was wrong at each address."""
    faults = []
    for url in entry["urls"]:
        try:
            response = client.get(url)
        except httpx.HTTPError as error:
            faults.append(f"{url}: {error!r}")
            continue
        if not response.is_success:
            faults.append(f"{url}: HTTP {response.status_code}")
        elif (found := hashlib.sha256(response.content).hexdigest()) != entry["sha256"]:
            faults.append(f"{url}: another file, with SHA-256 {found}")
        else:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(response.content)
            return []
    return faults


def main(argv: list[str] | None = None) -> None:
    manifest = library.manifest()
    known = {family for file, entry in manifest.items() for family in families(file, entry)}
    listed = ", ".join(sorted(known))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", metavar="FOLDER", type=Path)
    parser.add_argument("families", metavar="FAMILY", nargs="*", help=f"by default all: {listed}")
    arguments = parser.parse_args(argv)
    chosen = set(arguments.families) or known
    if unknown := chosen - known:
        parser.error(f"there is no family {', '.join(sorted(unknown))}. Choose from {listed}.")

    wanted = {arguments.folder / file: entry for file, entry in manifest.items() if chosen & families(file, entry)}
    missing = {path: entry for path, entry in wanted.items() if not library.is_intact(path, entry["sha256"])}
    failures = []
    with httpx.Client(follow_redirects=True, timeout=TIMEOUT_SECONDS) as client:
        for path, entry in missing.items():
            try:
                faults = download(client, entry, path)
            except OSError as error:
                raise SystemExit(f"Cannot write {path}: {error}") from error
            note(f"{'failed' if faults else 'fetched':8}{path}")
            if faults:
                failures.append("\n  ".join([f"{path} needs SHA-256 {entry['sha256']}", *faults]))
    print(
        f"{len(missing) - len(failures)} fetched, {len(wanted) - len(missing)} already there, {len(failures)} failed."
    )
    if failures:
        raise SystemExit("\n".join([*failures, "Run this again, or fetch these by hand and run it to check them."]))


if __name__ == "__main__":
    main()
