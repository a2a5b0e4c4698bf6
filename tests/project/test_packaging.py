import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[2]


def test_a_built_wheel_has_its_samples_queries_and_templates(tmp_path, query):
    subprocess.run([sys.executable, "-m", "build", "--no-isolation", "-o", tmp_path, ROOT], check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    assert (tmp_path / "site/designer/sources/data/utility/grid.m").is_file()
    assert len(list(tmp_path.glob("site/**/utility/NOTICE.md"))) == 2  # With the data, and with the licences.
    # Numba uses this compiled code only if the source in the wheel is the same, and otherwise compiles anew.
    for file in ROOT.glob("designer/**/__pycache__/*.nb[ci]"):
        copy = tmp_path / "site" / file.relative_to(ROOT)
        if copy.parents[1].is_dir():
            copy.parent.mkdir(exist_ok=True)
            shutil.copy(file, copy)
    code = "import designer.cli, designer.store.connection as s; print(s.CYPHER); designer.cli.main()"
    words = [
        "compare",
        "--cyber",
        "sample:germany-backbone",
        "--physical",
        "sample:germany-grid",
        "--k",
        "2",
        "--report",
        "a.html",
    ]
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    done = subprocess.run(
        [sys.executable, "-c", code, *words], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert done.stdout.startswith(str(tmp_path / "site"))
    assert "the engines agree" in done.stdout
    assert "most robust" in (tmp_path / "a.html").read_text()


def test_the_compose_file_matches_the_local_server_and_stays_on_loopback():
    from designer.store.local.jars import NEO4J_VERSION

    service = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]["neo4j"]
    assert service["image"] == f"neo4j:{NEO4J_VERSION}-community"
    assert all(port.startswith("127.0.0.1:") for port in service["ports"])
    assert "${NEO4J_PASSWORD:?" in service["environment"]["NEO4J_AUTH"]


@pytest.mark.parametrize(("password", "code"), [("long enough", 0), ("short", 1), ("with/a/slash", 1)])
def test_the_compose_file_refuses_a_password_before_the_image_can_print_it(password, code):
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    assert services["neo4j"]["depends_on"] == {"password": {"condition": "service_completed_successfully"}}
    check = [word.replace("$$", "$") for word in services["password"]["entrypoint"]]
    done = subprocess.run(check, env={"PASSWORD": password}, capture_output=True, text=True)
    assert done.returncode == code
    assert password not in done.stdout + done.stderr
