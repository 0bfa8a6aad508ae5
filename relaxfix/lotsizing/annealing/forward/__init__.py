"""The annealer for instances with plant rules: lots follow as in MRP, parents first."""
