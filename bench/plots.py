"""The two plots, as SVG."""

from html import escape
from math import log
from statistics import median

from ratios import Result, figure
from sizes import Point

OURS, OURS_TOO, THEIRS, PLAIN = "#1b6ca8", "#6aaed6", "#d9822b", "#9aa0a6"
WIDTH = 720


def text(x: float, y: float, words: str, anchor: str = "start", style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" {style}>{escape(words)}</text>'


def picture(height: float, title: str, parts: list[str]) -> str:
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height:.0f}" '
        f'width="{WIDTH}" font-family="sans-serif" font-size="13" fill="#222">',
        '<rect width="100%" height="100%" fill="white"/>',
        text(16, 26, title, style='font-size="15" font-weight="bold"'), *parts, "</svg>\n"])


def times(results: list[Result]) -> str:
    """A bar for each row of a table of ratios."""
    left, scale = 420, 240
    parts = []
    for x, colour, name in (16, OURS, "against another extension"), (
            230, PLAIN, "against PostgreSQL's exact answer"):
        parts += [f'<rect x="{x}" y="41" width="13" height="13" fill="{colour}"/>',
                  text(x + 19, 52, name)]
    y = 62
    for result in results:
        y += 22
        ratio, case = median(result.ratios), result.case
        parts += [text(16, y, case.work.label.replace("`", "")),
                  text(left - 8, y, case.baseline.label.replace("`", ""), "end"),
                  f'<rect x="{left}" y="{y - 12}" width="{ratio * scale:.1f}" height="15" '
                  f'fill="{OURS if case.baseline.peer else PLAIN}"/>',
                  text(left + ratio * scale + 6, y, figure(ratio))]
    parts += [f'<path d="M{left + scale} 68V{y + 8}" stroke="#222" stroke-dasharray="3"/>',
              text(left + scale, y + 24, "as slow", "middle")]
    return picture(y + 38, "The time of pds, as a share of the other's (shorter is better)", parts)


def errors(points: dict[str, list[Point]]) -> str:
    def x(stored: float) -> float:
        return 70 + log(stored / 200) / log(16000 / 200) * (WIDTH - 100)

    def y(error: float) -> float:
        return 350 - log(error / 0.004) / log(0.06 / 0.004) * 300

    grid = '<path d="M{:.0f} {:.0f}L{:.0f} {:.0f}" stroke="#e2e2e2"/>'
    parts = [text(WIDTH / 2, 392, "stored bytes", "middle")]
    for stored in (250, 500, 1000, 2000, 4000, 8000, 16000):
        parts += [grid.format(x(stored), 50, x(stored), 350),
                  text(x(stored), 370, f"{stored:,}", "middle")]
    for error in (0.005, 0.01, 0.02, 0.04):
        parts += [grid.format(70, y(error), WIDTH - 30, y(error)),
                  text(62, y(error) + 4, f"{error * 100:g}%", "end")]
    for row, (name, colour) in enumerate(zip(points, (OURS, OURS_TOO, THEIRS, PLAIN, "#555"))):
        places = [(x(point.stored), y(point.error)) for point in points[name]]
        line = " ".join(f"{across:.1f},{down:.1f}" for across, down in places)
        parts.append(f'<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="2"/>')
        parts += [f'<circle cx="{across:.1f}" cy="{down:.1f}" r="4" fill="{colour}"/>'
                  for across, down in [*places, (500, 70 + 20 * row)]]
        parts.append(text(512, 74 + 20 * row, name))
    return picture(406, "Measured error of a distinct count, by size (lower left is better)", parts)
