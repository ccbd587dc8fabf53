"""A vehicle's stability against tipping about its wheel or outrigger line."""

from ..sheet import Sheet

Weight = tuple[float, float]  # a mass, and its distance from the vehicle's centre towards the line


def check_tipping(
    sheet: Sheet, value_id: str, line: float, vehicle: float, crane: Weight, load: Weight, required: float
) -> None:
    """The crane's own weight holds or tips, by its side of the line."""
    if max(load[1], crane[1] if crane[0] else 0) <= line:
        sheet.assumptions.append(
            "The load and the crane stay inside the tipping line, so there is no stability to check."
        )
        return
    sheet.given("kg", m_v=vehicle, m_c=crane[0], m=load[0])
    sheet.given("mm", a=line, x_c=crane[1], x=load[1])
    formula = "s = (m_v * a + m_c * max(a - x_c, 0)) / (m * max(x - a, 0) + m_c * max(x_c - a, 0))"
    sheet.step(value_id, "Stability against tipping", formula, "1", "holding moment over tipping moment")
    sheet.at_least(value_id, required)
