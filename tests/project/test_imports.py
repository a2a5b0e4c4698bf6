import grimp
import networkx as nx


def test_no_modules_or_packages_import_each_other_even_for_types():
    found = grimp.build_graph("designer", cache_dir=None)
    imports = [
        (module, other)
        for module in found.modules
        for other in found.find_modules_directly_imported_by(module)
    ]
    assert len(imports) > 500
    for depth in (2, 3, 4):  # Packages, what lies in them, and so on down to modules.
        graph = nx.DiGraph([tuple(tuple(name.split(".")[:depth]) for name in pair) for pair in imports])
        assert [group for group in nx.strongly_connected_components(graph) if len(group) > 1] == []
