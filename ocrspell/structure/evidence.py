"""Weigh signs that speak for or against something, as points that add up."""

Sign = tuple[float, object]  # its points, and whether it holds


def total(*signs: Sign) -> float:
    return sum(points for points, holds in signs if holds)


def graded(value: float, *steps: tuple[float, float], otherwise: float = 0.0) -> Sign:
    """The points of the first step, given as (threshold, points), that the value exceeds."""
    return next((points for threshold, points in steps if value > threshold), otherwise), True
