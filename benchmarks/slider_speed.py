"""The cost of moving a slider: likelab's widgets against ``ipywidgets.interact``.

Both draw the same figure (a histogram, a moving density and a legend) in one real kernel. A move
is timed in kernel CPU from the change of the slider until the new picture has been sent. The
browser's share, which is alike for both, is not counted.
"""

import json
import os
import statistics
import time
from pathlib import Path

MOVES = 30


def time_in_kernel() -> dict[str, float]:
    import ipywidgets
    import matplotlib.pyplot as plt
    import numpy as np
    from IPython.display import display

    from likelab import plots
    from likelab.widgets import Slider, Widget
    from likelab.widgets.live import LiveView

    hours = np.random.default_rng(1).exponential(60, 24)
    x = np.linspace(0, 250, 200)
    slider = Slider("Rate", np.linspace(0.005, 0.035, MOVES + 1))

    def background(ax):
        ax.hist(hours, np.arange(0, 251, 25), density=True, color="lightgrey", label="data")
        ax.set(xlim=(0, 250), ylim=(0, 0.04), xlabel="hours", ylabel="density")

    def draw(ax, rate):
        ax.plot(x, rate * np.exp(-rate * x), label="model")
        return f"rate {rate}"

    def new_figure(rate):
        # Without a layout engine, which would only slow interact down.
        _, ax = plt.subplots(figsize=(6.0, 3.7), layout="none")
        background(ax)
        draw(ax, rate)
        ax.legend(loc="upper right")
        plt.show()

    plots.use_style()
    view = LiveView(
        Widget(title="", alt="", controls={"rate": slider}, background=background, draw=draw)
    )
    display(view.box)
    theirs = ipywidgets.SelectionSlider(options=slider.values)
    ipywidgets.interact(new_figure, rate=theirs)

    sliders = {"likelab_ms": view.inputs["rate"], "interact_ms": theirs}
    times: dict[str, list[float]] = {name: [] for name in sliders}
    for index in range(1, MOVES + 1):
        for name, each in sliders.items():
            began = time.process_time()
            each.index = index
            time.sleep(0.02)  # lets the kernel's other thread send the messages
            times[name].append(1000 * (time.process_time() - began))
    return {name: statistics.median(values) for name, values in times.items()}


def measure() -> dict[str, float]:
    """Median CPU milliseconds a move, ``likelab_ms`` and ``interact_ms``, and their ``ratio``."""
    from nbclient import NotebookClient
    from nbformat.v4 import new_code_cell, new_notebook

    run = f"import json, runpy; times = runpy.run_path({str(Path(__file__).resolve())!r})"
    cells = [new_code_cell(f"{run}['time_in_kernel']()"), new_code_cell("print(json.dumps(times))")]
    environment = {key: value for key, value in os.environ.items() if key != "MPLBACKEND"}
    notebook = NotebookClient(
        new_notebook(cells=cells), extra_arguments=["--log-level=ERROR"]
    ).execute(env=environment)
    times = json.loads(notebook.cells[1].outputs[0].text)
    return {**times, "ratio": times["interact_ms"] / times["likelab_ms"]}


if __name__ == "__main__":
    line = "likelab {likelab_ms:.1f} ms, interact {interact_ms:.1f} ms: {ratio:.1f} times as fast"
    print(line.format(**measure()))
