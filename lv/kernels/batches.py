"""The cells of an outcome map, many in one call."""

from lv.kernels.attractors import Classifier, begin_pass, classify
from lv.kernels.events import undo_events
from lv.kernels.language import Integers, Record, Vector


class Cells(Record):
    """Runs that differ in some of their numbers, and what each was found to do."""

    classifier: Classifier
    slots: Integers  # which numbers differ, counting the parameters and then the starts
    settings: Vector  # for each cell: those numbers, and then its three times
    done: int
    begun: bool  # whether the next cell is under way
    results: Vector  # for each cell: its kind, whether it is isolated, `present`, and its state


def classify_cells(cells: Cells, budget: int) -> bool:
    """Classify one cell after another."""
    c, run, varied, n = cells.classifier, cells.classifier.run, len(cells.slots), cells.size
    for _step in range(budget):
        if cells.done * (varied + 3) == len(cells.settings):
            return True
        if not cells.begun:
            at = cells.done * (varied + 3) + varied
            c.first_beat, c.rhythm = cells.settings[at], cells.settings[at + 1]
            c.ready = cells.settings[at + 2]
            undo_events(run)
            for k in range(varied):
                slot, value = cells.slots[k], cells.settings[at - varied + k]
                if slot < run.parameters:
                    run.values[slot] = value
                else:
                    run.start[slot - run.parameters] = value
            begin_pass(c, False)
        cells.begun = not classify(c, 1)
        if not cells.begun:
            first, cells.done = cells.done * (2 + 2 * n), cells.done + 1
            cells.results[first], cells.results[first + 1] = c.kind, c.isolated
            for i in range(n):
                cells.results[first + 2 + i] = c.present[i]
                cells.results[first + 2 + n + i] = run.state[i]
    return False
