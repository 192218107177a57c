"""The workbench's row of parameters."""

from typing import Any

import ipywidgets

import robustpir as rp
from robustpir.display.markup import tag
from robustpir.toolkit import KINDS, build, kind_of, usual_kind

from . import code_menu
from .own_plan import OwnPlan, scheme_in_use
from .samples import are_samples, are_small
from .view import View, field, row, set_visible

EXAMPLES = {"Example 1": 1, "Example 2": 2}
NUMBERS = {"n": "n", "k": "k", "nu": "ν", "t": "t", "liars": "b", "files": "m", "alpha": "α", "field": "GF"}
MEANINGS = {
    "n": "nodes",
    "k": "blocks",
    "nu": "silent nodes allowed for",
    "t": "colluding",
    "liars": "lying",
    "files": "files",
    "alpha": "stripes (0: the default)",
    "field": "field size",
}
WIDTHS = {"n": 52, "k": 52, "field": 74, "alpha": 56, "files": 56}
RARE = ("liars", "files")  # these boxes are shown only for the kinds that take them
NARROW = "Each pad covers only the stripes that its subquery touches"
PADS = "The query code that shares each pad out, such as rm(1,3) or rs(5,2). Its t follows from it"
CHECKS = "A row for each check, on lines or between semicolons, over the field in the GF box. Click outside to use them"
OWN = "own"


class Form(View):
    """Numbers that do not fit together stay in their boxes, under an error, so that the next edit can mend them."""

    _shown: rp.Scheme | None = None
    _own: rp.Scheme | None = None
    _adjustable: rp.Scheme | None = None  # the last scheme whose code and ν were the user's choice
    _checked: rp.Code | None = None  # the code that the typed parity checks last gave
    _own_alpha = False

    def build(self) -> list[Any]:
        self.kind = field(ipywidgets.Dropdown(description="Scheme"), 178).add_class("rp-kind")
        self.code = field(ipywidgets.Dropdown(description="Code"), 162).add_class("rp-code-menu")
        self.code_name = _name_box("Name", "lrc(12,2,2)", 220).add_class("rp-code-name")
        self.checks = ipywidgets.Textarea(  # a box of one line would join pasted rows into a single check
            description="Checks", placeholder="1 1 1 0 0; 0 0 1 1 1", tooltip=CHECKS, rows=3, continuous_update=False
        )
        field(self.checks, 300).add_class("rp-checks")
        self.pads = _name_box("Pads", "plain", 124, PADS).add_class("rp-query-code")
        self.narrow = ipywidgets.Checkbox(description="narrow", indent=False, tooltip=NARROW)
        self.narrow.add_class("rp-narrow-pads")
        self.narrow.layout = {"width": "76px", "height": "18px", "margin": "0 2px", "align_items": "center"}
        self.file = field(ipywidgets.Dropdown(description="File"), 104).add_class("rp-wanted")
        self.numbers = {
            name: field(ipywidgets.IntText(description=label, tooltip=MEANINGS[name]), WIDTHS.get(name, 46))
            for name, label in NUMBERS.items()
        }
        for name, control in self.numbers.items():
            control.add_class(f"rp-{name}")
        self._settings = {"code": self.code, "code_name": self.code_name, **self.numbers}
        self._settings |= {"checks": self.checks, "pads": self.pads, "narrow": self.narrow}
        for name, control in {"kind": self.kind, "file": self.file, **self._settings}.items():
            self.listen(control, "edit", name)
        # The usual choices fill one line of a small screen, and the rest share the legend's, to leave the scene room.
        usual = [control for name, control in self.numbers.items() if name not in RARE]
        rare = [self.numbers[name] for name in RARE]
        second = row(*rare, self.code_name, self.checks, self.pads, self.narrow, self.panel)
        second.layout.align_items = "center"
        return [row(self.kind, self.code, *usual, self.file), second]

    def draw(self) -> None:
        run = self.session.run
        scheme = scheme_in_use(self.session.scheme, run)
        with self.filling():
            files = [
                (name if name == f"file {f}" else f"{f}. {name}", f)
                for f, name in enumerate(run.catalogue.names, 1)
                if f <= 200 or f == run.wanted
            ]
            if list(self.file.options) != files:
                self.file.options = files
            self.file.value = run.wanted
            if self._shown is not scheme or self._typed != self._values():
                self._fill(scheme)

    def _fill(self, scheme: rp.Scheme) -> None:
        kind = kind_of(scheme)
        self._shown = scheme
        if kind is None:
            self._own = scheme
        if self._is_users_choice(scheme, kind):
            self._adjustable = scheme
        self._fill_kind(scheme, kind)
        self._fill_code(scheme.code, is_fixed=kind in (None, "chor"))
        if self.kind.value not in KINDS or "alpha" not in KINDS[self.kind.value].parameters:
            self._own_alpha = False
        shown = self._fill_numbers(scheme, kind)
        options = KINDS[kind].options if kind else ()
        pads = getattr(scheme, "pads", None) if "pads" in options else None
        self.pads.value = (pads.name or code_menu.OWN) if pads else ""
        self.narrow.value = scheme.narrow
        self.narrow.disabled = "narrow" not in options
        set_visible(self.pads, "pads" in options)
        set_visible(self.narrow, "narrow" in options or scheme.narrow)
        self._typed = self._values()
        legend = [tag("span", tag("b", NUMBERS[name]), f" {MEANINGS[name]}") for name in shown]
        caveat = [tag("span", tag("b", "Code"), f" {scheme.code.caveat}")] if scheme.code.caveat else []
        self.panel.show(tag("p.faint.legend.live", legend, caveat))

    def _is_users_choice(self, scheme: rp.Scheme, kind: str | None) -> bool:
        """A kind that forces its own code, or has no ν, leaves the earlier choice to come back to."""
        if kind == "chor":
            return False
        if kind is None or self._adjustable is None:
            return True
        if KINDS[kind].needs_replicas:
            return scheme.code.n != self._adjustable.code.n
        return "nu" in KINDS[kind].parameters or scheme.code != self._adjustable.code

    def _fill_kind(self, scheme: rp.Scheme, kind: str | None) -> None:
        own = [(self._own.name, OWN)] if self._own else []
        examples = [(title, title) for title in EXAMPLES]
        self.kind.options = own + examples + [(each.title, key) for key, each in KINDS.items()]
        self.kind.value = kind or OWN
        for title, number in EXAMPLES.items():
            if kind and repr(rp.example(number)) == repr(scheme) and rp.example(number).code == scheme.code:
                self.kind.value = title

    def _fill_code(self, code: rp.Code, is_fixed: bool) -> None:
        entry = code_menu.CHECKS if code is self._checked else code_menu.entry_of(code)
        self.code.options = code_menu.entries(entry)
        self.code.value, self.code_name.value = entry, code.name or ""
        self.code.disabled = self.code_name.disabled = self.checks.disabled = is_fixed
        self._show_box_for(entry)

    def _show_box_for(self, entry: str) -> None:
        set_visible(self.code_name, entry == code_menu.TYPED)
        set_visible(self.checks, entry == code_menu.CHECKS)

    def _fill_numbers(self, scheme: rp.Scheme, kind: str | None) -> list[str]:
        """Returns the boxes that are shown."""
        code = scheme.code
        values = {"n": code.n, "k": code.k, "field": code.gf.order, "files": scheme.secret.m or 2}
        editable = [] if kind is None else ["field", *KINDS[kind].parameters]
        if kind not in (None, "chor") and code_menu.is_sized_freely(code) and code is not self._checked:
            editable += ["n"] if kind and KINDS[kind].needs_replicas else ["n", "k"]
        shown = [name for name in NUMBERS if name not in RARE or name in editable]
        for name, control in self.numbers.items():
            control.value = values[name] if name in values else getattr(scheme, name)
            control.disabled = name not in editable
            set_visible(control, name in shown)
        return shown

    def _values(self) -> dict[str, Any]:
        return {name: control.value for name, control in self._settings.items()}

    def on_edit(self, changed: str) -> None:
        kind = self.kind.value
        if changed == "file":
            self.session.change(wanted=self.file.value)
        elif changed == "kind" and kind == OWN:
            own = self._own  # a plan is for one set of silent nodes, so these come back with it
            silent = {"down": own.down} if isinstance(own, OwnPlan) else {}
            self.session.change(scheme=own, **silent)
        elif changed == "kind" and kind in EXAMPLES:
            self.session.change(scheme=rp.example(EXAMPLES[kind]), down=(), lying=(), colluding=())
        elif changed in ("code", "checks", "field") and self._awaits_typing(changed):
            self._show_box_for(self.code.value)
            self._typed = self._values()
        else:
            if kind in EXAMPLES:  # it is that example no more, and choosing it again must bring it back
                with self.filling():
                    self.kind.value = "robust"
            try:
                self.session.change(scheme=self._built(changed))
            except ValueError as error:
                raise ValueError(f"{error}. Still showing {self.session.scheme}.") from None

    def _awaits_typing(self, changed: str) -> bool:
        """Whether there is no new code as yet. The field may be set before the checks are typed."""
        if self.code.value == code_menu.CHECKS:
            return not self.checks.value.strip()
        return changed == "code" and self.code.value in (code_menu.TYPED, code_menu.OWN)

    def _built(self, changed: str) -> rp.Scheme:
        if changed == "field" and self.code.value == code_menu.CHECKS:
            changed = "checks"  # over another field, they are another code
        is_new_code = changed in ("code", "code_name", "checks")
        self._own_alpha = changed == "alpha" or (self._own_alpha and changed != "kind" and not is_new_code)
        if changed == "kind":
            return self._started(self.kind.value, self._code_for_kind())
        if is_new_code:
            code, kind = self._chosen_code(changed), self.kind.value
            is_refused = kind != "any-code" and (not code.is_mds or (KINDS[kind].needs_replicas and code.k > 1))
            return self._started(usual_kind(code) if is_refused else kind, code)
        kind, values, code = self.kind.value, self._values(), self._edited_code(changed)
        values["alpha"] = (values["alpha"] or None) if self._own_alpha else None
        values["pads"] = values["pads"].strip()
        if values["pads"] == code_menu.OWN:
            values["pads"] = getattr(self.session.scheme, "pads", None)
        if kind == "any-code" and changed in ("n", "k", "field", "pads"):  # what is always survived has changed
            values["nu"] = None
        return build(kind, code, **{name: value for name, value in values.items() if name != "code"})

    def _started(self, kind: str, code: rp.Code) -> rp.Scheme:
        """From the last ν that was chosen, as far as this code can take it, and otherwise from the defaults."""
        old, scenario = self._adjustable or self.session.scheme, self.session.scenario
        nu = None if kind == "any-code" else max(0, min(old.nu, code.n - code.k - 1))
        files = 2 if are_small(scenario) or are_samples(scenario) else len(scenario.files)
        return build(kind, code, nu=nu, t=1, liars=0, alpha=None, files=files, narrow=self.narrow.value)

    def _code_for_kind(self) -> rp.Code:
        """The last code that was chosen or, if this kind cannot take it, Reed–Solomon or replicas on as many nodes."""
        kind, old = self.kind.value, (self._adjustable or self.session.scheme).code
        if kind in ("any-code", "chor"):
            return old
        k = 1 if KINDS[kind].needs_replicas else old.k
        order = code_menu.roomy_order(old.gf.order, old.n, kind)
        if (k, order) == (old.k, old.gf.order) and old.is_mds:
            return old
        return rp.Code.reed_solomon(old.n, k, order)

    def _chosen_code(self, changed: str) -> rp.Code:
        entry, old = self.code.value, self.session.scheme.code
        if changed == "code_name":
            return rp.Code.named(self.code_name.value)
        if entry == code_menu.CHECKS:
            self._checked = rp.Code.from_parity_checks(self.checks.value, self.numbers["field"].value)
            return self._checked
        if entry in code_menu.NAMED:
            return rp.Code.named(code_menu.NAMED[entry])
        n, k = (max(old.n, 3), max(old.k, 2)) if entry == code_menu.REED_SOLOMON else (old.n, 1)
        return rp.Code.reed_solomon(n, k, code_menu.roomy_order(old.gf.order, n, self.kind.value))

    def _edited_code(self, changed: str) -> rp.Code:
        old = self.session.scheme.code
        n, k, order = (self.numbers[name].value for name in ("n", "k", "field"))
        if old.name and not code_menu.is_sized_freely(old):
            return old if order == old.gf.order else rp.Code.named(old.name, order)
        is_resized = (n, k) != (old.n, old.k)
        if changed != "field" and is_resized:
            order = code_menu.roomy_order(order, n, self.kind.value)
        return rp.Code.reed_solomon(n, k, order) if is_resized or order != old.gf.order else old


def _name_box(label: str, placeholder: str, width: int, tooltip: str | None = None) -> Any:
    box = ipywidgets.Text(description=label, placeholder=placeholder, tooltip=tooltip, continuous_update=False)
    return field(box, width)
