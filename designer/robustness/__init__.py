"""From many cascades to scores, curves, intervals and a ranking. `evaluator.py` judges every plan."""
