"""Read a chain from a graph: of networkx, or in graph6, GraphML or DOT.

It is a link graph, whose edges are the joints, or an incidence graph of links and joints.
A node's attribute `mark` makes it a group's base, a contact, the frame or a cylinder's joint.
"""

import io
import re
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ...common.errors import InputError
from ...common.reading import check_depth, log
from ...common.spreadsheet.numbers import quoted
from ..chain_id import MAX_LINKS
from .graph_nodes import GraphNode, with_node_marks
from .named import Name, NamedChain, NamedJoint, assemble, check_counts, sorted_if_numbers

_GRAPH6 = re.compile(r"(?:>>(?:graph|sparse)6<<)?(:?)([?-~]+)")
_DOT_SKIPPED = r'"(?:[^"\\]++|\\.)*+"?|//[^\n]*|/\*.*?(?:\*/|\Z)|^#[^\n]*'
_PERCENT = "\ue025"  # Graphviz forgets a name that begins with "%", so this stands in for it.
_DOT_START = re.compile(r'\s*(?:strict\s+)?(?:di)?graph\b\s*(?:"[^"]*"|[\w.]*)\s*\{', re.IGNORECASE)
_DOT_COMMENTS = re.compile(r"(?:\s++|//[^\n]*+|#[^\n]*+|/\*.*?\*/)*+", re.DOTALL)


def from_networkx(graph: Any) -> NamedChain:
    """Read a chain from a networkx graph.

    Args:
        graph: A graph whose nodes are links and whose edges are joints. If some nodes have the
            attribute ``kind="joint"``, as in `Chain.graph`, those are the joints.

    Returns:
        The chain, with the nodes as the names of its links.

    Raises:
        InputError: If `graph` is not a networkx graph, has no joints, or is too large.

    Example:
        >>> import networkx as nx
        >>> named = from_networkx(nx.cycle_graph(["base", "crank", "rod", "rocker"]))
        >>> named.chain.mobility, named.link_names[1]
        (1, 'crank')
    """
    import networkx as nx

    if not isinstance(graph, nx.Graph):
        raise InputError(f"A {type(graph).__name__} is not a graph. Give a networkx graph.")
    if graph.is_directed() and not graph.is_multigraph():
        graph = graph.to_undirected()
    nodes = {
        key: GraphNode.of(key, data.get("kind"), None, data.get("mark"))
        for key, data in graph.nodes(data=True)
    }
    return from_nodes("The graph", nodes, list(graph.edges()))


def from_nodes(
    source: str, nodes: Mapping[Any, GraphNode], edges: Sequence[Sequence[Hashable]]
) -> NamedChain:
    """Build a chain from nodes and edges. An edge among links alone is a joint."""
    links = {key: node.name for key, node in nodes.items() if not node.is_joint}
    pins: dict[Hashable, list[Name]] = {key: [] for key in nodes if key not in links}
    check_counts(source, len(links), len(pins))
    joints = []
    for ends in edges:
        place = f"{source}, edge {' – '.join(quoted(end) for end in ends[:4])}"
        if unknown := [end for end in ends if end not in nodes]:
            raise InputError(f"{place}: there is no node {quoted(unknown[0])}. Add it.")
        members = [links[end] for end in ends if end in links]
        if len(members) == len(ends):
            joints.append(NamedJoint(members, place))
        elif len(ends) == 2 and members:
            pins[ends[0] if ends[0] in pins else ends[1]] += members
        else:
            raise InputError(f"{place} runs between joints. Join each joint to its links only.")
    named = [
        NamedJoint(members, f"{source}, node {quoted(key)}", nodes[key].name)
        for key, members in pins.items()
    ]
    if joints:
        named = [replace(j, name=None) if isinstance(j.name, int) else j for j in named]
    if all(isinstance(joint.name, int) for joint in named):
        named.sort(key=lambda joint: joint.name or 0)
    chain = assemble(source, named + joints, sorted_if_numbers(links.values()))
    try:
        return with_node_marks(chain, [node for node in nodes.values() if node.mark])
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def undirected(source: str, arcs: Sequence[tuple[Any, Any]]) -> list[tuple[Any, Any]]:
    """Make one edge of each two arcs that run opposite ways."""
    edges, unpaired = [], Counter()
    for tail, head in arcs:
        if unpaired[head, tail]:
            unpaired[head, tail] -= 1
        else:
            unpaired[tail, head] += 1
            edges.append((tail, head))
    if len(edges) < len(arcs):
        log.warning(
            "%s: two opposite arcs are read as one joint. For two joints, give undirected edges.",
            source,
        )
    return edges


def _placed(graphs: list[Any], source: str) -> list[tuple[Any, str]]:
    """Pair each graph of a file with what a message calls it."""
    return [(g, f"{source}, graph {n}" if graphs[1:] else source) for n, g in enumerate(graphs, 1)]


def looks_like_graph6(line: str) -> bool:
    """Tell whether a line has only the letters of graph6 or sparse6."""
    return bool(_GRAPH6.fullmatch(line.strip()))


def from_graph6(line: str, source: str) -> NamedChain:
    """Read one line of nauty's graph6 or sparse6 as a link graph."""
    import networkx as nx

    refusal = InputError(f"{source} is not a graph in graph6. Check that the line is whole.")
    found = _GRAPH6.fullmatch(line.strip())
    if not found:
        raise refusal
    # "~" begins a size of 18 bits, and "~~" one of 36. It is checked before any graph is built.
    most = "~?" + "".join(chr(63 + part) for part in divmod(MAX_LINKS, 64))
    if found[2][:4] > most:
        raise InputError(f"{source} has more links than the limit of {MAX_LINKS}.")
    read = nx.from_sparse6_bytes if found[1] else nx.from_graph6_bytes
    try:
        graph: Any = read((found[1] + found[2][: MAX_LINKS**2]).encode())
    except (nx.NetworkXError, IndexError, ValueError):
        raise refusal from None
    return from_nodes(source, {node: GraphNode(node) for node in graph}, list(graph.edges()))


def from_graphml(text: str, source: str) -> list[NamedChain]:
    """Read each graph of a GraphML document. A hyperedge is a multiple joint."""
    root = _parse_xml(text, source)
    graphs = [child for child in root if child.tag == "graph"]
    if root.tag != "graphml" or not graphs:
        raise InputError(f"{source} is XML, but holds no GraphML graph. Export it as GraphML.")
    of_nodes = [key for key in root.iter("key") if key.get("for", "all") in ("node", "all")]
    keys = {key.get("id"): key.get("attr.name", "").casefold() for key in of_nodes}
    defaults = {keys[key.get("id")]: key.findtext("default") for key in of_nodes}
    return [_graph(graph, keys, defaults, place) for graph, place in _placed(graphs, source)]


def _parse_xml(text: str, source: str) -> Any:
    """Parse XML without entities or deep nesting, and drop the namespaces from its tags."""
    from defusedxml import DefusedXmlException, ElementTree

    root, depth = None, 0
    try:
        for event, element in ElementTree.iterparse(io.StringIO(text.lstrip()), ("start", "end")):
            depth += 1 if event == "start" else -1
            check_depth(depth, source)
            element.tag, root = element.tag.rpartition("}")[2], element
    except DefusedXmlException:
        raise InputError(f"{source} declares XML entities. Save it without them.") from None
    except ElementTree.ParseError as error:
        raise InputError(f"{source} is not well-formed XML: {error}. Export it again.") from None
    return root


def _graph(graph: Any, keys: dict[str, str], defaults: dict[str, Any], source: str) -> NamedChain:
    labelled, plain = {}, {}
    for node in graph.iter("node"):
        if node.find("graph") is not None:  # A group that only holds other nodes.
            continue
        key = node.get("id")
        if key is None or key in plain:
            fault = "a node has no id" if key is None else f"node {quoted(key)} appears twice"
            raise InputError(f"{source}: {fault}. Give each node an id of its own.")
        data = defaults | {keys.get(d.get("key"), d.get("key")): d.text for d in node.iter("data")}
        label = data.get("name") or data.get("label") or node.findtext(".//NodeLabel") or ""
        labelled[key] = GraphNode.of(key, data.get("kind"), label.strip(), data.get("mark"))
        plain[key] = GraphNode.of(key, data.get("kind"), None, data.get("mark"))
    usual = "true" if graph.get("edgedefault") == "directed" else "false"
    edges, arcs = [], []
    for edge in graph.iter("edge"):
        directed = edge.get("directed", usual) in ("true", "1")
        (arcs if directed else edges).append((edge.get("source"), edge.get("target")))
    edges += undirected(source, arcs)
    hyper = [[end.get("node") for end in edge.iter("endpoint")] for edge in graph.iter("hyperedge")]
    distinct = len(set(labelled.values())) == len(labelled)
    return from_nodes(source, labelled if distinct else plain, [*edges, *hyper])


def looks_like_dot(text: str) -> bool:
    """Tell whether a text begins as a DOT graph."""
    comments = _DOT_COMMENTS.match(text)
    return bool(_DOT_START.match(text, comments.end() if comments else 0))


def from_dot(text: str, source: str) -> list[NamedChain]:
    """Read each graph of a DOT file."""
    try:
        import pygraphviz
    except ImportError:
        raise InputError(
            f"{source} is DOT, and reading that needs the package pygraphviz. Install it, or give "
            "the chain as GraphML, JSON or a list of edges."
        ) from None

    chains = []
    for one, place in _placed(_dot_graphs(text, source), source):
        try:
            graph: Any = pygraphviz.AGraph(string=one.replace('"%', '"' + _PERCENT))
        except ValueError:
            raise InputError(f"{place} is not valid DOT. Check it with Graphviz.") from None
        if graph.graph_attr.get("layout") == "nop2":
            log.warning(
                "%s looks like a drawing, whose labels and dots would be read as links. Check the "
                "result, or give the chain that was drawn.",
                place,
            )
        names = {node: str(node).replace(_PERCENT, "%") for node in graph}
        nodes = {
            name: GraphNode.of(name, node.attr.get("kind"), None, node.attr.get("mark"))
            for node, name in names.items()
        }
        edges = [(names[tail], names[head]) for tail, head in graph.edges()]
        chains.append(
            from_nodes(place, nodes, undirected(place, edges) if graph.directed else edges)
        )
    return chains


def _dot_graphs(text: str, source: str) -> list[str]:
    """Cut a file after each closing brace of the top level."""
    graphs, start, depth, position = [], 0, 0, 0
    tokens = re.compile(rf"{_DOT_SKIPPED}|[{{}}<]", re.DOTALL | re.MULTILINE)
    while token := tokens.search(text, position):
        position = _after_html(text, token.start()) if token[0] == "<" else token.end()
        depth += {"{": 1, "}": -1}.get(token[0], 0)
        check_depth(depth, source)
        if token[0] == "}" and depth == 0:
            graphs.append(text[start : token.end()])
            start = token.end()
    if depth or not graphs:
        raise InputError(f"{source} is not valid DOT: its braces do not match. Check its end.")
    return graphs


def _after_html(text: str, start: int) -> int:
    """Find the end of an HTML label, in which only the angle brackets count."""
    depth = 0
    for bracket in re.compile("[<>]").finditer(text, start):
        depth += 1 if bracket[0] == "<" else -1
        if not depth:
            return bracket.end()
    return len(text)
