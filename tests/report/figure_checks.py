"""What a referee would send a figure back for."""

from itertools import combinations


def faults(drawing):
    figure = drawing.figure
    figure.draw_without_rendering()
    if not figure.axes:
        return [] if drawing.notes else ["it is empty, and does not say why"]
    found = []
    page = figure.bbox.padded(1)
    legends = [*figure.legends, *(axes.get_legend() for axes in figure.axes if axes.get_legend())]
    for box in (legend.get_window_extent() for legend in legends):
        if any(box.overlaps(axes.bbox) for axes in figure.axes):
            found.append("a legend lies over a panel")
        if not (page.contains(*box.min) and page.contains(*box.max)):
            found.append("a legend is cut off")
    if not any(axes.get_xlabel() for axes in figure.axes) or not figure.axes[0].get_ylabel():
        found.append("an axis has no label")
    for axes in figure.axes:
        if not any(line.get_transform() is axes.transData for line in axes.lines):
            found.append("bare axes")
        for axis in (axes.xaxis, axes.yaxis):
            low, high = axis.get_view_interval()
            ticks = [tick for tick in axis.get_major_ticks() if low <= tick.get_loc() <= high]
            boxes = [tick.label1.get_window_extent() for tick in ticks if tick.label1.get_visible()]
            if len(ticks) < 2:
                found.append(f"{axis.get_label_text()!r} has no scale")
            if any(one.overlaps(other) for one, other in combinations(boxes, 2)):
                found.append(f"the numbers of {axis.get_label_text()!r} overlap")
    return found
