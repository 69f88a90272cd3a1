"""The script that `elicit serve` hands to Streamlit."""

from elicit.web.main import main

main()
