"""The models. Every module here is imported, and offers its models as `MODELS`."""

from importlib import import_module
from pkgutil import iter_modules

from dustbench.models.model import Model

_found = [
    model
    for module in iter_modules(__path__)
    for model in getattr(import_module(f"{__name__}.{module.name}"), "MODELS", ())
]
MODELS: dict[str, Model] = {model.name: model for model in sorted(_found, key=lambda m: m.rank)}
