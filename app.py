"""The app, for `streamlit run app.py`. `elicit serve` starts the same."""

from elicit.web.main import main

main()
