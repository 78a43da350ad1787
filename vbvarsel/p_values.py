"""How a p-value is written, in sentences and in figures."""


def p_equals(p_value: float) -> str:
    return "p < 0.0001" if p_value < 1e-4 else f"p = {p_value:.2g}"
