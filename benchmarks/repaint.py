"""From a click on a node to the repainted page, in real JupyterLab, against a bare ipywidgets toggle."""

import sys
import tempfile
from pathlib import Path
from statistics import median

from . import browser
from .timing import report

BARE = """
import ipywidgets
toggle, label = ipywidgets.ToggleButton().add_class("bare"), ipywidgets.HTML("off").add_class("bare-label")
toggle.observe(lambda change: setattr(label, "value", "on" if change["new"] else "off"), "value")
ipywidgets.HBox([toggle, label])
"""
CASES = {
    "Example 2": ("rp.example(2), down={3}", 2.5),
    "(14,10)": ("rp.RobustPIR(rp.Code.reed_solomon(14, 10), nu=3), down={3, 12}", 5),
}
STAGES = {4: ".rp-retrieval .rp-queries", 5: ".rp-decoder .rp-queries"}
# Two frames after the change, the browser has painted it.
CLICK_TO_PAINT = """async ([button, watched]) => {
    const frame = () => new Promise(requestAnimationFrame);
    const read = () => document.querySelector(watched).textContent;
    const before = read(), start = performance.now();
    document.querySelector(button).click();
    while (read() === before) await frame();
    await frame();
    return performance.now() - start;
}"""

if not browser.find_chromium():
    sys.exit("this benchmark needs Chromium")
with tempfile.TemporaryDirectory() as home, browser.serve("lab", Path(home)) as lab, browser.chromium() as chromium:
    for name, (arguments, target) in CASES.items():
        page = browser.offline_page(chromium, [])
        lab.run(page, BARE, f"import robustpir as rp, robustpir_widgets as rw\nrw.Workbench({arguments})")
        for stage, table in STAGES.items():
            page.click(f'[data-action="stage {stage}"]')
            page.wait_for_selector(table)
            page.wait_for_selector(".rp-plot svg")
            bare, ours = [], []
            for _ in range(20):
                page.wait_for_timeout(300)
                bare.append(page.evaluate(CLICK_TO_PAINT, [".bare", ".bare-label"]))
                page.wait_for_timeout(300)
                ours.append(page.evaluate(CLICK_TO_PAINT, ['[data-action="node 1"]', table]))
            # Clicks alternate between off and on; the slower direction, with the larger table, is the one reported.
            slower = max(median(ours[0::2]), median(ours[1::2]))
            note = f"{slower:.0f} ms against {median(bare):.0f} ms"
            report(f"{name}, stage {stage}: repaint / bare toggle", slower / median(bare), most=target, note=note)
        page.close()
