"""From YAML and plug-ins to stages, and from stages to a result."""
