"""Which of the catalogue's models could explain the same columns."""

import itertools

from lv.analysis.ecology import feeding_pairs
from lv.models import load_model, model_ids
from lv.state.scenario import Scenario


def candidate_models(scenario: Scenario) -> list[Scenario]:
    """The scenario, then each form of each built-in model that could be fitted in its place.

    Those have as many species, and the same pairs of prey and predator.
    """
    candidates = [scenario]
    if scenario.model.signed:
        return candidates
    size, pairs = scenario.system.size, feeding_pairs(scenario.problem)
    for model in map(load_model, model_ids()):
        for options in itertools.product(*(choice.options for choice in model.choices)):
            candidate = Scenario.of(model)
            for choice, option in zip(model.choices, options, strict=True):
                candidate = candidate.with_value(choice.name, option.id)
            is_other = candidate.system.size == size and candidate.system != scenario.system
            if is_other and feeding_pairs(candidate.problem) == pairs:
                candidates.append(candidate)
    return candidates
