"""Which of the catalogue's models could explain the same columns."""

import itertools

from lv.analysis.ecology import feeding_pairs
from lv.models import load_model, model_ids
from lv.state.scenario import Scenario


def rival_models(scenario: Scenario) -> list[Scenario]:
    """The scenario, then every form of each model with as many species and the same eaters."""
    rivals = [scenario]
    for model in map(load_model, model_ids()):
        for options in itertools.product(*(choice.options for choice in model.choices)):
            rival = Scenario.of(model)
            for choice, option in zip(model.choices, options, strict=True):
                rival = rival.with_value(choice.name, option.id)
            alike = rival.system.size == scenario.system.size and not scenario.model.signed
            if (
                alike
                and rival.system != scenario.system
                and feeding_pairs(rival.problem) == feeding_pairs(scenario.problem)
            ):
                rivals.append(rival)
    return rivals
