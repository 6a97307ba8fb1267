"""Tables of itemsets and association rules, in the frames that mlxtend uses."""
