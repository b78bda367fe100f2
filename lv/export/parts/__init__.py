"""The parts of the exported script, which `lv.export.script` reads as text and puts in order.

The script takes what follows a part's last import from lv, since there the other parts define those
names. Parts that define the same name are alternatives.
"""
