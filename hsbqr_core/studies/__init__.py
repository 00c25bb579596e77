"""The paper's two studies, run again: its application and its Monte Carlo designs."""
