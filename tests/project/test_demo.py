from designer.allocator import PAPER_STRATEGIES


def test_the_demo_runs_twice_and_stores_once(cli, store):
    shown = cli("demo").out
    assert shown.index("unsupported") < shown.index("robustness")
    before = store.contents()
    again = cli("demo --json").json
    assert [plan["strategy"] for plan in again["plans"]] == ["optimized", "nearest", *PAPER_STRATEGIES]
    assert [under["plans"][0]["name"] for under in again["by_attack"]] == ["optimized"] * 5
    assert store.contents()["plans"] == before["plans"]
