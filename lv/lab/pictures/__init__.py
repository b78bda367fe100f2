"""Results as charts, tables and sentences. These need neither numpy nor matplotlib."""
