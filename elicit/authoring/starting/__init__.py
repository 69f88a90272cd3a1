"""The first files of a study: from the starter, from a bundled study, or drafted from a model."""
