"""surface.txt lists what programs may rely on. Lines may be added to it, but never changed or removed."""

import inspect
from pathlib import Path

import typer
from power_cases import write_study

import designer
from designer.cli import app

PINNED = Path(__file__).with_name("surface.txt").read_text().splitlines()
MEMBERS = {
    "Addition": "link robustness",
    "BuildList": "old new added removed by before after figure attacks trials basis table to_dict "
    "old_by_model new_by_model",
    "Frontier": "by plans strategies knee comparison table to_dict",
    "Link": "cyber physical cyber_label physical_label direction kilometres cost",
    "Attack": "kind layer nodes centre km steps p parse read",
    "Cascade": "attacked stages survivors cut served served_mw basis timeline tripped loadings table to_dict "
    "periods unserved_mwh",
    "Comparison": "ranking by_attack basis table curves events to_dict",
    "AttackRanking": "attack ranking",
    "Basis": "load_mw centres control changes load_factor",
    "Costs": "links kilometres links_without_length most_links autonomous whole_links whole_kilometres "
    "ports feeders feeder_kilometres",
    "Contingency": "size worst_loss parts proved share worst_loss_mw physical_lost",
    "CurvePoint": "p cyber physical p_inf cyber_interval physical_interval p_inf_interval served "
    "served_interval",
    "Estimate": "value interval",
    "Lead": "over difference interval beyond_noise",
    "Placing": "name robustness p_c lead outcome exact gap worst_scenario",
    "Part": "layer ends id",
    "WorstAttack": "attacked cut targets share proved cascade layer steps seconds proof_seconds to_dict",
    "RankedPlan": "name strategy costs robustness p_c lead layouts curve outcome score exact unattacked "
    "served_mw basis served more_than_half worst_5_percent percentiles no_control ideal_control share_of_gap "
    "contingencies unserved_mwh ideal_mwh unserved_cost by_model events exceedance",
    "Risk": "model unserved_mwh ideal_mwh communication_mwh unserved_cost communication_cost",
    "EventRisk": "event frequency hours event_mwh unserved_mwh ideal_mwh",
    "Period": "from_hour to_hour served_mw lost_mw unserved_mwh repaired drained",
    "Rival": "name costs robustness gain beyond_noise score",
    "Direction": "BOTH CYBER_SUPPORTS_PHYSICAL PHYSICAL_SUPPORTS_CYBER",
    "Network": "ids edges labels coordinates quantities name source fingerprint summary renamed to_networkx "
    "to_frames",
    "Quantities": "load generation centres shunt battery_hours units branches slacks dc_lines fingerprint",
    "Optimization": "plan costs robustness baseline gain beyond_noise against trials attacks steps seconds "
    "interrupted score by_attack out_of_time cost added served_mw basis by_model to_dict",
    "Plan": "cyber physical links directions autonomous cost name strategy parameters seed fingerprint "
    "renamed to_networkx to_frame along",
    "Stage": "number layer unsupported disconnected functioning served_mw",
    "Step": "step seconds islands dark blacked_out controlled shed_mw lost_mw served_mw overloaded",
    "Trip": "from_bus to_bus seconds step branch",
    "Store": "save keep network plan result describe contents delete backup restore query close",
    "theory.Budget": "target k whole_k prediction to_dict",
    "theory.Outcome": "p cyber physical stages settled to_dict",
    "theory.Prediction": "p_c single_network_limit at curve to_dict",
    "theory.StageShares": "stage layer unsupported disconnected functioning",
}
CONSTRUCTED = {"Attack", "Comparison", "Network", "Plan", "Quantities", "Store"}
PAIR = "--cyber backbone --physical grid"
SUPPLY = "--model supply --centre Berlin"
FLOW = "--model flow --centre Berlin"
EVENTS = f"--attack events:events.csv {SUPPLY} --load-factor 0.9"
COMMANDS = [
    "inspect sample:germany-backbone",
    "inspect sample:germany-grid --flows",
    "load sample:germany-backbone --name backbone",
    "load sample:germany-grid --name grid",
    "allocate backbone grid --name even --strategy regular --k 2",
    "optimize backbone grid --name best --k 2 --steps 1",
    "cascade even --p 0.7",
    "compare even best --trials 3 --points 3 --theory",
    f"compare {PAIR} --k 2 --trials 3 --points 3",
    "critical even --top 1",
    "allocate backbone grid --name loose --strategy random --k 2",
    "cascade even --attack scenarios:storms.csv",
    "compare even loose --trials 3 --points 3 --attack scenarios:storms.csv",
    "optimize backbone grid --name braced --keep even --add 1 --fail Kiel --steps 0",
    "optimize backbone grid --name quoted --keep even --candidates quotes.csv --budget 9 --seconds 0",
    "optimize backbone grid --name wary --k 2 --attack random --attack degree --steps 0",
    "frontier backbone grid --name step --plans 2 --steps 0 --trials 3 --fail Kiel",
    "diff even quoted --trials 3",
    "diff quoted even --trials 3",
    "diff even braced --trials 3",
    f"cascade even --p 0.7 {SUPPLY}",
    f"compare even loose --trials 3 --points 3 {SUPPLY}",
    f"critical even --top 1 {SUPPLY}",
    f"attack even --size 1 {SUPPLY}",
    f"optimize backbone grid --name fed --keep even --add 1 --steps 0 {SUPPLY}",
    f"frontier backbone grid --name rung --plans 2 --steps 0 --trials 3 {SUPPLY}",
    "diff even fed --trials 3",
    f"compare even loose --trials 3 --points 3 --attack random --attack degree {SUPPLY}",
    f"cascade even --p 0.9 {FLOW} --control none",
    f"compare even loose --trials 10 {FLOW}",
    f"frontier backbone grid --name few --plans 2 --steps 0 --trials 10 {FLOW}",
    f"cascade even {EVENTS}",
    f"compare even {EVENTS} --value-of-load 9",
    f"optimize backbone grid --name timed --keep even --add 1 --steps 0 {EVENTS} --value-of-load 9",
    f"frontier backbone grid --name hour --plans 2 --steps 0 --trials 3 {EVENTS} --value-of-load 9",
    "diff even timed --value-of-load 9",
    "reproduce --polish study",
    "load lines.csv --nodes sites.csv --name own",
    "inspect own",
    "show own --nodes",
    "show backbone --nodes",
    "critical loose --top 1",
    "attack loose --size 1 --layer edges",
    f"theory {PAIR} --target 0.5 --p 0.8 --points 2",
    "reproduce --nodes 200 --trials 10",
    "report comparison-2 --output page.html",
    "list",
    "show even",
    "query FINISH",
    "query FINISH --output rows.csv",
    "show grid",
    "export --all --output all.gz",
    "delete best",
    "load all.gz",
    "db status",
]


def pinned(kind):
    return {line for line in PINNED if line.startswith(kind)}


def spelled(name, function):
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    for index, each in enumerate(parameters):
        place = "" if each.kind == each.KEYWORD_ONLY else f"{index}:"
        if each.kind == each.VAR_KEYWORD and name != "frontier":  # Whose line was pinned with a place.
            place = "**"
        yield f"python {name}({place}{each.name}{'' if each.default is each.empty else f'={each.default!r}'})"


def python_surface():
    names = {name: getattr(designer, name) for name in designer.__all__}
    names |= {f"theory.{name}": getattr(designer.theory, name) for name in designer.theory.__all__}
    for name, value in names.items():
        yield f"python {name}"
        if inspect.isfunction(value) or name in CONSTRUCTED:
            yield from spelled(name, value)
        for member in MEMBERS.get(name, "").split():
            found = getattr(value, member, None)
            assert found is not None or member in value.__dataclass_fields__, member
            yield f"python {name}.{member}"
            if inspect.isfunction(found) or inspect.ismethod(found):
                yield from spelled(f"{name}.{member}", found)


def flags(command, name="designer"):
    for parameter in command.params:
        yield from (f"flag {name} {spelling}" for spelling in parameter.opts if spelling.startswith("-"))
    for word, inner in getattr(command, "commands", {}).items():
        yield from flags(inner, f"{name} {word}")


def keys(value, path):
    if isinstance(value, list):
        for each in value:
            yield from keys(each, f"{path}[]")
    elif isinstance(value, dict):
        for key, each in value.items():
            yield f"{path}.{key}"
            yield from keys(each, f"{path}.{key}")


def json_surface(cli):
    Path("storms.csv").write_text("scenario,layer,id\na,cyber,Hamburg--Kiel\n")
    Path("events.csv").write_text("id,hours,frequency\nEHV Bus 1,8,0.1\n")
    Path("quotes.csv").write_text("cyber,physical,cost\nKiel,EHV Bus 1,9\n")
    Path("lines.csv").write_text("from,to\na,b\n")
    Path("sites.csv").write_text("id,load,generation,centre,battery_hours\na,1,inf,x,8\nb,2,3,,\n")
    write_study(Path("study"))
    for words in COMMANDS:
        yield from keys(cli(words, "--json").json, f"json {words.split()[0]} ")


def test_python_names_and_arguments():
    assert set(python_surface()) == pinned("python")


def test_flags():
    assert set(flags(typer.main.get_command(app))) == pinned("flag")


def test_json_keys(cli, query, few_values, monkeypatch):
    monkeypatch.setattr("designer.report.figures.paper.FIGURES", {})  # tests/reproduction draws them.
    assert set(json_surface(cli)) == pinned("json")
