"""The panels that open beside the simulator. Each is imported when it is first opened."""

from lv.i18n import N_

# By the name of its module, which holds a class called Panel.
TOOLS = {
    "analysis": N_("Analysis"),
    "methods": N_("Methods"),
    "equations": N_("Equations"),
}
