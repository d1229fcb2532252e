"""The process in which the tool runs the plugins of one Python file."""
