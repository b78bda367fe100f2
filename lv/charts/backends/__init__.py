"""Ways to draw a chart: on a canvas, as SVG, and with matplotlib."""
