"""The client and its nodes."""

from collections.abc import Callable, Collection, Mapping
from functools import partial

from markupsafe import Markup

import robustpir as rp
from robustpir.markup import counted, join, named, sentence, tag

from . import parts, run_facts
from .scene import frame
from .scene.story import Story
from .view import View

IN_ONE_ROW = 16
MOST_SETS = 8
LIVE_TOOLS = "kill", "freeze", "delay", "restart"
ROLES = "silent", "lying", "colluding"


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
        session, run, scenario = self.session, self.session.run, self.session.scenario
        self.panel.show(
            tag("div.bar.live", self.tools()),
            picture(run, silences(session.down) | session.faults, set(scenario.lying), set(scenario.colluding)),
            parts.facts(run),
            parts.alerts(run),
            _sets(run),
            self._coalition(),
        )

    def pictures(self) -> dict[str, Callable[[], Markup]]:
        story = Story.of(self.session)
        return {"The client and its nodes": partial(frame.still, story, story.beats(4)[-1])}

    def _coalition(self) -> Markup:
        if not self.session.scenario.colluding:
            return join()
        private, text = Story.of(self.session).coalition_report.verdicts()[0]
        return sentence(bool(private), text, "coalition")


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


def silences(down: Mapping[int, int]) -> dict[int, str]:
    return {node: "silent" if layer == 1 else f"silent from Layer {layer}" for node, layer in down.items()}


def picture(
    run: rp.Run,
    states: Mapping[int, str],
    lying: Collection[int] = (),
    colluding: Collection[int] = (),
) -> Markup:
    """The client above its nodes."""
    code, load, sent = run.catalogue.code, run.progress.load(), run.progress.load(answered=False)
    notation, count = run_facts.notation(run), min(code.n, parts.MOST_NODES)
    nodes, wires, unheard = [], [], {node for node, _ in run.progress.lost - run_facts.unread(run)}
    for j in range(1, count + 1):
        state = states.get(j, "cut" if j in run.down else "")
        off = state not in ("", "delayed")
        roles = [state] * bool(state) + ["lying"] * (j in lying) + ["colluding"] * (j in colluding)
        unawaited = j in unheard and not off
        traffic = counted(load[j - 1], "answer") if sent[j - 1] else "not asked"
        if run.scheme.sends_ahead and sent[j - 1] > load[j - 1]:
            traffic += f", {sent[j - 1] - load[j - 1]} held"
        status = ", ".join(roles + ["not awaited"] * unawaited) or traffic
        classes = ".off" * off + ".unawaited" * unawaited + ".lying" * (j in lying) + ".colluding" * (j in colluding)
        if count <= 7:
            label = [tag("b", "✕ " * off, f"node {j}"), tag("span", notation.stored(j)), tag("small", status)]
        else:
            marks = (
                "✕" * off + "!" * (j in lying) + "◉" * (j in colluding) + "…" * (state == "delayed") + "–" * unawaited
            )
            label = [tag("b", j), tag("small", marks or load[j - 1])]
        control = {"type": "button", "data_action": f"node {j}", "aria_pressed": str(bool(roles)).lower()}
        name = f"node {j}: {status}"
        nodes.append(
            tag(
                f"button.node{classes}",
                label,
                title=name,
                aria_label=name,
                data_key=f"node{j}",
                **control,
            )
        )
        wires.append(
            tag(
                "line.off" if off else "line.unawaited" if unawaited else "line",
                x1="50%",
                y1=0,
                x2=f"{(j - 0.5) / count:.1%}",
                y2="100%",
            )
        )
    columns = count if count <= IN_ONE_ROW else -(-count // -(-count // IN_ONE_ROW))
    return tag(
        "div.picture-of-nodes",
        tag("div.client", "client, wanting ", tag("b", run.catalogue.names[run.wanted - 1])),
        tag("svg.wires", wires if count <= IN_ONE_ROW else "", aria_hidden="true"),
        tag("div.nodes", nodes, style=f"grid-template-columns: repeat({columns}, minmax(0, 1fr))"),
        tag("p.faint", f"… and {code.n - count} more nodes") if code.n > count else "",
    )
