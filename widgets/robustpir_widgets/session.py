"""The state that views share: one scenario, and its run."""

import math
import weakref
from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any

import robustpir as rp
from robustpir.toolkit import DrawnSecret, counted, described, replay

from .own_plan import with_plan_restored
from .samples import are_samples, are_small, sample_files, sample_files_for, small_files


class Session:
    """Give one to several views, and a click in any of them shows in all.

    With `nodes`, a `Store` or a `LiveCluster` that the scheme has encoded, the retrievals go to those.

    >>> session = Session(rp.example(2), down={1})
    >>> session.change(down={1, 3})
    >>> session.run.cpop
    Fraction(3, 1)
    """

    def __init__(
        self,
        subject: rp.Scheme | rp.Run | rp.Scenario | None = None,
        *,
        nodes: rp.Store | rp.LiveCluster | None = None,
        **settings: Any,
    ) -> None:
        self._watchers: list[weakref.WeakMethod[Callable[[], None]]] = []
        self._given = nodes
        _check_names(settings)
        if nodes is not None and "files" in settings:
            raise ValueError("nodes= already holds files: give either nodes= or files=")
        if isinstance(subject, rp.Run) and settings and nodes is None and "files" not in settings:
            raise ValueError("a run holds no files to retrieve again: give its store too, as nodes=store")
        run = subject if isinstance(subject, rp.Run) else None
        if isinstance(subject, rp.Scenario):
            self.scenario = replace(with_plan_restored(subject), **settings)
        elif subject is None or isinstance(subject, rp.Scheme | rp.Run):
            scheme = subject.scheme if isinstance(subject, rp.Run) else subject or rp.example(2)
            self.scenario = rp.Scenario(scheme, **({"files": _files(scheme, nodes)} | _settings(run, nodes) | settings))
        else:
            is_table = isinstance(subject, rp.QueryTable | str)
            hint = "rw.SchemeEditor(rp.TableScheme(table, code))" if is_table else "rp.example(2)"
            raise TypeError(f"a view shows a scheme, a run or a scenario, such as {hint}, not {described(subject)}")
        self.nodes = nodes or self.scheme.encode(self.scenario.files)
        self._borrowed = bool(run and not settings)
        self.run = run if run and self._borrowed else self.scenario.run(self.nodes)

    @property
    def scheme(self) -> rp.Scheme:
        return self.scenario.scheme

    @property
    def cluster(self) -> rp.LiveCluster | None:
        return self.nodes if isinstance(self.nodes, rp.LiveCluster) else None

    @property
    def store(self) -> rp.Store | None:
        """None while a run is shown whose store was not given: a run holds no shards."""
        if self._borrowed and not self._given:
            return None
        return self.nodes.store if isinstance(self.nodes, rp.LiveCluster) else self.nodes

    @property
    def seed(self) -> int | None:
        """That of the run on show. None while that is a run which was given, for a run does not record it."""
        return None if self._borrowed else self.scenario.seed

    @property
    def drawn(self) -> DrawnSecret | None:
        """The client's secret beyond its pads, if it has one and the seed is known."""
        return None if self.seed is None else replay(self.run, self.seed)

    @property
    def down(self) -> dict[int, int]:
        return dict(self.scenario.down)  # type: ignore[arg-type]

    @property
    def silent(self) -> set[int]:
        """The nodes that failed in this run. One that a scheme did not wait for has not."""
        return {node for node, _ in self.run.progress.lost if node in self.down or node in self.run.down}

    @property
    def faults(self) -> dict[int, str]:
        """What is wrong with live nodes."""
        return {node: state for node, state in self.cluster.states.items() if state != "up"} if self.cluster else {}

    def change(self, **settings: Any) -> None:
        """Change fields of the scenario, retrieve again, and redraw every view. After an error, nothing has changed."""
        _check_names(settings)
        settings = self._completed(settings)
        self.open(replace(self.scenario, **settings), same_files="files" not in settings)

    def scenario_for(self, scheme: rp.Scheme) -> rp.Scenario:
        """This scenario with another scheme in it. Files that do not fit that scheme give way to the samples."""
        if scheme is self.scheme:
            return self.scenario
        try:
            return replace(self.scenario, **self._completed({"scheme": scheme}))
        except ValueError:
            samples = {"scheme": scheme, "files": sample_files_for(scheme), "wanted": 1}
            return replace(self.scenario, **self._completed(samples))

    def _completed(self, settings: dict[str, Any]) -> dict[str, Any]:
        """With the changes that another scheme or other files make necessary."""
        old, scheme = self.scenario, settings.get("scheme", self.scheme)
        if scheme.code.n < old.scheme.code.n:
            still = range(1, scheme.code.n + 1)
            kept = {"down": {j: layer for j, layer in self.down.items() if j in still}}
            settings = kept | {name: set(getattr(old, name)) & set(still) for name in ("lying", "colluding")} | settings
        most = scheme.secret.m or math.inf
        if "files" not in settings and (files := self._files_for(scheme, settings)):
            settings["files"], most = files, len(files)
        if "files" in settings and "wanted" not in settings and int(old.wanted) > most:
            settings["wanted"] = 1
        return settings

    def _files_for(self, scheme: rp.Scheme, settings: dict[str, Any]) -> dict[str, Any] | None:
        """Small files and samples follow the scheme. The user's own stay as they are."""
        old, m = self.scenario, scheme.secret.m
        if are_small(old):
            if _names_a_sample(settings):
                return sample_files_for(scheme)
            return small_files(scheme) if "scheme" in settings else None  # their shape is the scheme's
        if m != old.scheme.secret.m and are_samples(old) and not self.cluster:
            return sample_files_for(scheme)
        if m and m != len(old.files):
            raise ValueError(
                f"{scheme.name} is written for {m} files, and {counted(len(old.files), 'file is', 'files are')} "
                f"stored: store exactly {m}, or switch to the small files first"
            )
        return None

    def toggled(self, node: int, layer: int = 1) -> dict[int, int]:
        """The silent nodes, with this one added or taken away."""
        down = self.down
        return down if down.pop(node, None) else down | {node: layer}

    def toggle_silence(self, node: int, layer: int = 1) -> None:
        self.change(down=self.toggled(node, layer))

    def open(self, scenario: rp.Scenario, same_files: bool = False) -> None:
        scheme, nodes = scenario.scheme, self.nodes
        if not same_files or (scheme.code, scheme.alpha) != (nodes.catalogue.code, nodes.catalogue.alpha):
            if self.cluster:
                raise ValueError("the live nodes hold these files, in this code and α: start a new cluster for others")
            nodes = scheme.encode(scenario.files, progress=False)
        self.run = scenario.run(nodes)
        self.scenario, self.nodes, self._borrowed = scenario, nodes, False
        for watcher in list(self._watchers):
            if redraw := watcher():
                redraw()

    def watch(self, method: Callable[[], None]) -> None:
        self._watchers.append(weakref.WeakMethod(method))


Subject = Session | rp.Scheme | rp.Run | rp.Scenario | None


def session_of(subject: Subject, settings: dict[str, Any], small: bool = True) -> Session:
    """With `small`, a new session opens on the small files, unless it is given others or a sample's name."""
    if isinstance(subject, Session):
        if settings:
            subject.change(**settings)
        return subject
    has_files = _names_a_sample(settings) or "files" in settings or "nodes" in settings
    if small and not has_files and isinstance(subject, rp.Scheme | None):
        settings = settings | {"files": small_files(subject or rp.example(2))}
    return Session(subject, **settings)


def _names_a_sample(settings: dict[str, Any]) -> bool:
    return isinstance(settings.get("wanted"), str) and settings["wanted"] in sample_files()


def coalition_size(scheme: rp.Scheme) -> int:
    """The t to set beside a scheme in bounds and tables: its own if it has pads, and never 0."""
    return max(1, scheme.t) if scheme.secret.only_pads else 1


def _check_names(settings: dict[str, Any]) -> None:
    known = [field.name for field in fields(rp.Scenario)]
    if unknown := [name for name in settings if name not in known]:
        raise TypeError(
            f"there is no setting {unknown[0]}=: give a scheme first, then any of {', '.join(known[1:])} or nodes"
        )


def _files(scheme: rp.Scheme, nodes: rp.Store | rp.LiveCluster | None) -> Any:
    if nodes is None:
        return sample_files_for(scheme)
    if not isinstance(nodes, rp.Store | rp.LiveCluster):
        raise TypeError(f"nodes must be a Store or a LiveCluster, not {described(nodes)}: for bytes, use files=")
    return (nodes.store if isinstance(nodes, rp.LiveCluster) else nodes).files()


def _settings(run: rp.Run | None, nodes: object) -> dict[str, Any]:
    if run is None:
        return {}
    down = run.progress.cut_in
    wanted = run.wanted if nodes else min(run.wanted, run.scheme.secret.m or len(sample_files()))
    return {"wanted": wanted, "down": {} if isinstance(nodes, rp.LiveCluster) else down, "lying": run.liars}
