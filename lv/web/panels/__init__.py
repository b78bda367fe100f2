"""The panels that open beside the simulator. Each is imported when it is first opened."""
