"""The Open-PSA Model Exchange Format (https://open-psa.github.io/mef), in and out."""
