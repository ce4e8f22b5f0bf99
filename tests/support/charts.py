"""Reading what a chart shows."""


def traces(chart, name, kind="scatter"):
    return [trace for trace in chart.data if trace.name == name and trace.type == kind]


def points(trace):
    return [(round(x, 3), round(y, 3)) for x, y in zip(trace.x, trace.y, strict=True) if x == x]


def spans(trace):
    return [(x - width / 2, x + width / 2) for x, width in zip(trace.x, trace.width, strict=True)]
