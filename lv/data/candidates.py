"""Which of the catalogue's models could explain the same columns."""

import itertools

from lv.analysis.ecology import feeding_pairs
from lv.models import load_model, model_ids
from lv.state.scenario import Scenario


def candidate_models(scenario: Scenario) -> list[Scenario]:
    """The scenario, then every form of each model with as many species and the same eaters."""
    candidates = [scenario]
    for model in map(load_model, model_ids()):
        for options in itertools.product(*(choice.options for choice in model.choices)):
            candidate = Scenario.of(model)
            for choice, option in zip(model.choices, options, strict=True):
                candidate = candidate.with_value(choice.name, option.id)
            alike = candidate.system.size == scenario.system.size and not scenario.model.signed
            if (
                alike
                and candidate.system != scenario.system
                and feeding_pairs(candidate.problem) == feeding_pairs(scenario.problem)
            ):
                candidates.append(candidate)
    return candidates
