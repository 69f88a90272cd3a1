"""Models and node tables as files: YAML, workbooks and Open-PSA."""
