"""Drawings as elements of a page."""

from collections.abc import Iterable
from html import escape

import numpy as np

from permqio.routing.report.shapes import PIN_HEIGHT, Drawing, Lines, Pin, Text


def as_svg(drawing: Drawing, *, is_stretched: bool = False) -> str:
    """A map's background is the element that has the id "background"."""
    fit = f' preserveAspectRatio="none" height="{drawing.height:g}"' if is_stretched else ""
    parts = [f'<svg viewBox="0 0 {drawing.width:g} {drawing.height:g}"{fit} aria-label="{escape(drawing.title)}">']
    if drawing.ground:
        scale, x, y = drawing.ground
        parts.append(f'<use href="#background" transform="translate({x:.1f} {y:.1f}) scale({scale:.7g})"/>')
    for layer in drawing.layers:
        parts.append(f'<g class="route route-{layer.route}">' if layer.route else "<g>")
        parts.append(f"{elements(layer.shapes)}</g>")
    return "".join([*parts, "</svg>"])


def elements(shapes: Iterable[Lines | Text | Pin], decimals: int = 1) -> str:
    return "".join(
        _path(shape, decimals) if isinstance(shape, Lines) else _text(shape) if isinstance(shape, Text) else _pin(shape)
        for shape in shapes
    )


def _path(lines: Lines, decimals: int) -> str:
    """Each point is given as the step from the one before, which is half as long to write."""
    course = ""
    for stroke in lines.strokes:
        points = np.round(stroke, decimals)
        points[1:] -= points[:-1].copy()
        x, y, *steps = (f"{value:z.{decimals}f}" for value in points.ravel().tolist())
        course += f"M{x} {y}l{' '.join(steps) or '0 0'}"
    paint = f'stroke="{lines.colour}" stroke-width="{lines.width:.2g}"' if lines.width else f'fill="{lines.colour}"'
    if lines.opacity < 1:
        paint += f' opacity="{lines.opacity}"'
    if lines.dashes:
        paint += f' stroke-dasharray="{" ".join(f"{dash * lines.width:.2g}" for dash in lines.dashes)}"'
    return course and f'<path d="{course}" {paint}/>'


def _text(text: Text) -> str:
    style = f'font-size="{text.size}" fill="{text.colour}"' + (' font-weight="bold"' if text.is_bold else "")
    return f'<text x="{text.x:.1f}" y="{text.y:.1f}" text-anchor="{text.anchor}" {style}>{escape(text.text)}</text>'


def _pin(pin: Pin) -> str:
    link = pin.target and f' href="#{pin.target}"'
    box = f'x="{-pin.width / 2:g}" y="{-PIN_HEIGHT / 2}" width="{pin.width:g}" height="{PIN_HEIGHT}"'
    return (
        f'<a class="pin"{link} transform="translate({pin.x:.1f} {pin.y:.1f})"><title>{escape(pin.title)}</title>'
        f'<rect {box} rx="{PIN_HEIGHT / 2}" fill="{pin.colour}"/><text y="3.4">{escape(pin.text)}</text></a>'
    )
