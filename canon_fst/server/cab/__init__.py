"""DTA::CAB's web service: its `routes`, their `options`, the `analysis` and CAB's own `formats`."""
