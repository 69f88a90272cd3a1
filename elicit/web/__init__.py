"""The pages of the app. They take input, call `elicit.workflow` and show what it returns."""
