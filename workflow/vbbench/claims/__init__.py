"""The paper's claims, each with what we measured and a verdict."""
