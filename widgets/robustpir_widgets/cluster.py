"""The client and its nodes."""

import math
from collections.abc import Iterator
from typing import Any

from markupsafe import Markup

import robustpir as rp
from robustpir.display.markup import join, sentence, tag
from robustpir.toolkit import counted, named, sends_ahead

from . import parts, run_facts
from .scene import frame
from .session import Session
from .verdicts import colluders_verdict
from .view import Pictures, View

IN_ONE_ROW = 16
MOST_SETS = 8
LIVE_TOOLS = "kill", "freeze", "delay", "restart"
ROLES = "silent", "lying", "colluding"
SIGNS = {"off": "✕", "lying": "!", "colluding": "◉", "delayed": "…", "unawaited": "–"}  # where words do not fit


class NodeView(View):
    """A view in which a click on a node makes it silent, lying or colluding; or, on live nodes, a real fault."""

    tool = ""
    layer = 1

    def tools(self) -> Markup:
        session = self.session
        tools = LIVE_TOOLS if session.cluster else ROLES
        self.tool = self.tool or tools[0]
        layers = {layer: str(layer) for layer in range(1, max([self.layer, *session.down.values()]) + 2)}
        timed = self.tool in ("silent", "kill", "freeze")
        return join(
            parts.choice("tool", {tool: tool for tool in tools}, self.tool, "Click a node:"),
            parts.choice("layer", layers, self.layer, "from Layer") if timed else "",
            parts.button("Retrieve again", "again") if session.cluster else "",
        )

    def on_tool(self, tool: str) -> None:
        self.tool = tool

    def on_layer(self, layer: str) -> None:
        self.layer = int(layer)

    def on_again(self, _: str) -> None:
        self.session.change()

    def on_node(self, number: str) -> None:
        node, session = int(number), self.session
        if cluster := session.cluster:
            if self.tool == "delay":
                cluster.delay(node, 0 if cluster.states[node] == "delayed" else cluster.deadline / 2)
            elif self.tool == "restart":
                cluster.restart(node)
            else:
                getattr(cluster, self.tool)(node, self.layer)
            session.change()
        elif self.tool == "silent":
            session.toggle_silence(node, self.layer)
        else:
            session.change(**{self.tool: set(getattr(session.scenario, self.tool)) ^ {node}})


class Cluster(NodeView):
    """Click a node to make it silent, lying or colluding. With `nodes=` a `LiveCluster`, the faults are real.

    >>> view = Cluster(rp.example(2))
    >>> view.act("node", "1")
    >>> sorted(view.session.run.down)
    [1]
    """

    def draw(self) -> None:
        run, nodes = self.session.run, picture(self.session)
        tools = tag("div.bar.live", self.tools())
        self.panel.show(tools, nodes, parts.facts(run), parts.alerts(run), _sets(run), self._coalition())

    def pictures(self) -> Pictures:
        return {"The client and its nodes": lambda: frame.end_of_stage(self.session, 4)}

    def _coalition(self) -> Markup:
        verdict = colluders_verdict(self.session)
        return sentence(*verdict, "coalition", neither="? ") if verdict else join()


def _sets(run: rp.Run) -> list[Markup]:
    """The code's local groups, the scheme's coalitions, and the nodes that hold a retrieval back."""
    said = []
    for title, sets in (("Local groups", run.scheme.code.groups), ("Coalitions", run.scheme.coalitions or ())):
        if sets:
            listed = [named("node", nodes) for nodes in sets[:MOST_SETS]]
            more = f"; and {len(sets) - MOST_SETS:,} more" if len(sets) > MOST_SETS else ""
            said.append(tag("p.faint", f"{title}: {'; '.join(listed)}{more}."))
    scarce = run_facts.bottleneck(run, run.down)
    if scarce and scarce.reason != run.failure:
        said.append(tag("p.bottleneck", run_facts.sentence(scarce.reason)))
    return said


def picture(session: Session) -> Markup:
    """The client above its nodes."""
    run, n = session.run, session.scheme.code.n
    count = min(n, parts.MOST_NODES)
    nodes, wires = map(list, zip(*_nodes(session, count), strict=True))
    rows = math.ceil(count / IN_ONE_ROW)
    return tag(
        "div.picture-of-nodes",
        tag("div.client", "client, wanting ", tag("b", run.catalogue.names[run.wanted - 1])),
        tag("svg.wires", wires if rows == 1 else "", aria_hidden="true"),
        tag("div.nodes", nodes, style=f"grid-template-columns: repeat({math.ceil(count / rows)}, minmax(0, 1fr))"),
        tag("p.faint", f"… and {n - count} more nodes") if n > count else "",
    )


def _nodes(session: Session, count: int) -> Iterator[tuple[Markup, Markup]]:
    """Each node's button, and the line that leads to it."""
    run, scenario, notation = session.run, session.scenario, run_facts.notation(session.run)
    load, sent = run.progress.load(), [len(run.sent_table.sent_to(j)) for j in range(1, count + 1)]
    silences = {j: "silent" if layer == 1 else f"silent from Layer {layer}" for j, layer in session.down.items()}
    states = dict.fromkeys(run.down, "cut") | silences | session.faults
    unheard = {node for node, _ in run.progress.lost - run_facts.unread(run)}
    for j in range(1, count + 1):
        off = j in states and states[j] != "delayed"
        holds = {"off": off, "lying": j in scenario.lying, "colluding": j in scenario.colluding}
        holds |= {"delayed": states.get(j) == "delayed", "unawaited": j in unheard and not off}
        roles = [states[j]] if j in states else []
        roles += [role for role in ("lying", "colluding") if holds[role]]
        traffic = counted(load[j - 1], "answer") if sent[j - 1] else "not asked"
        if sends_ahead(run.scheme) and sent[j - 1] > load[j - 1]:
            traffic += f", {sent[j - 1] - load[j - 1]} held"
        status = ", ".join([*roles, "not awaited"] if holds["unawaited"] else roles) or traffic
        if count <= 7:
            name = f"✕ node {j}" if off else f"node {j}"
            label = join(tag("b", name), tag("span", notation.stored(j)), tag("small", status))
        else:
            signs = "".join(sign for fact, sign in SIGNS.items() if holds[fact])
            label = join(tag("b", j), tag("small", signs or load[j - 1]))
        classes = "".join(f".{fact}" for fact in ("off", "unawaited", "lying", "colluding") if holds[fact])
        names: dict[str, Any] = {"title": f"node {j}: {status}", "aria_label": f"node {j}: {status}"}
        button = parts.button(label, f"node {j}", f"node{classes}", pressed=bool(roles), **names, data_key=f"node{j}")
        wire = next((f"line.{fact}" for fact in ("off", "unawaited") if holds[fact]), "line")
        yield button, tag(wire, x1="50%", y1=0, x2=f"{(j - 0.5) / count:.1%}", y2="100%")
