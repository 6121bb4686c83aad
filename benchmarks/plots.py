"""The plot of the learning curve, drawn from its table."""

from pathlib import Path

Table = list[list[str]]


def draw(tables: list[Table], folder: Path) -> None:
    from matplotlib.figure import Figure

    for head, *rows in tables:
        if head[0] == "Pairs":
            figure = Figure(figsize=(5.5, 3), layout="constrained")
            axes = figure.subplots()
            axes.grid(alpha=0.3)
            axes.semilogx([int(row[0]) for row in rows], [float(row[1]) for row in rows], "o-")
            axes.set(xlabel="Training pairs", ylabel=f"Right words on {head[1]}, %")
            figure.savefig(folder / "curve.png", dpi=110)
