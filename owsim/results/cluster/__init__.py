"""A cluster's results: each farm is rolled up with its share of the costs, then all are added."""
