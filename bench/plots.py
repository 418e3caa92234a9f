"""The two plots, as SVG."""

from html import escape
from math import log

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


def times(title: str, groups: dict[str, list[tuple[str, float, str]]]) -> str:
    """Bars of (label, seconds, colour), in groups, all on one scale."""
    left = 220
    scale = (WIDTH - left - 80) / max(bar[1] for bars in groups.values() for bar in bars)
    parts = []
    y = 36.0
    for name, bars in groups.items():
        y += 22
        parts.append(text(16, y, name, style='font-weight="bold"'))
        for label, seconds, colour in bars:
            y += 21
            parts += [text(left - 8, y, label, "end"),
                      f'<rect x="{left}" y="{y - 12:.0f}" width="{seconds * scale:.1f}" '
                      f'height="15" fill="{colour}"/>',
                      text(left + seconds * scale + 6, y, f"{seconds * 1000:,.0f} ms")]
    return picture(y + 18, title, parts)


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
