"""Rewrite the list of the local server's jars and their SHA-256 sums. Needs `mvn`.

Run it after changing `NEO4J_VERSION` in designer/store/local/jars.py.
"""

import tempfile
from pathlib import Path

from designer.store.local.jars import LIST, NEO4J_VERSION, sha256
from designer.store.local.maven import copy_with_mvn


def main() -> None:
    """Resolve the server with Maven, and write one line a jar."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        copy_with_mvn(f"org.neo4j:neo4j:{NEO4J_VERSION}", folder, "dependency:list", "-DoutputFile=list.txt")
        lines = []
        for line in (folder / "list.txt").read_text().splitlines():
            if ":jar:" in line:
                group, artifact, _, *classifier, version, _ = line.split()[0].split(":")
                jar = folder / ("-".join([artifact, version, *classifier]) + ".jar")
                lines.append(f"{':'.join([group, artifact, version, *classifier])} {sha256(jar)}\n")
    LIST.write_text("".join(sorted(lines)))


if __name__ == "__main__":
    main()
