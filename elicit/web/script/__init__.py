"""Streamlit puts the folder of its script first on the import path, so this one holds nothing else."""
